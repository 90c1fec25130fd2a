import { createRequire } from "node:module";
import { packageFile } from "./package-files.ts";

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

/** The names of a folder of the built library, which is loaded when the first of them is asked for. */
export function lazyNamespace<T extends object>(folder: string): T {
  const names = {};
  const load = once(() => Object.freeze(Object.assign(names, require(packageFile(`dist/lib/${folder}/index.js`)))));
  return new Proxy(names as T, {
    get: (_, name) => Reflect.get(load(), name),
    has: (_, name) => name in load(),
    ownKeys: () => Reflect.ownKeys(load()),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(load(), name),
    set: () => false,
  });
}
