import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** A function that gives a CommonJS package, and loads it at its first call. It keeps the library quick to start. */
export function onDemand<T>(specifier: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= require(specifier) as T);
}

/** A function that gives what `make` makes at its first call. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
