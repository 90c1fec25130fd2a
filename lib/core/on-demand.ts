import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** A function that gives a CommonJS package, and loads it at its first call. It keeps the library quick to start. */
export function onDemand<T>(specifier: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= require(specifier) as T);
}
