// Loads the WebAssembly that `npm run build` makes from each NAME.as.ts.
import { readFileSync } from "node:fs";
import { packageFile } from "../core/package-files.ts";

interface Memory {
  readonly buffer: ArrayBuffer;
}

/** Node has this global, but only the browser's type declarations describe it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65536;
/** Pointers have 32 bits. */
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;

/** A module's functions, with the memory that their pointers refer to. */
export interface Workspace<Exports> {
  readonly exports: Exports;
  /** The whole memory; entry i is at the pointer 8 i. */
  readonly numbers: Float64Array;
}

/**
 * Gives a function that lends a workspace of at least `count` numbers. Its contents last only until the next call.
 * The memory is held weakly, so it is freed after the work, also after an interrupt.
 *
 * @param name The source's path within lib/, without `.as.ts`.
 */
export function wasmWorkspace<Exports>(name: string): (count: number) => Workspace<Exports> {
  let module: object | undefined;
  let latest: WeakRef<Workspace<Exports>> | undefined;
  return (count) => {
    const kept = latest?.deref();
    if (kept && kept.numbers.length >= count) return kept;
    if (8 * count > MOST_BYTES) {
      throw new RangeError(`This needs ${((8 * count) / 2 ** 30).toFixed(1)} GiB in WebAssembly, which has 4 GiB.`);
    }
    module ??= new WebAssembly.Module(readFileSync(packageFile(`dist/lib/${name}.wasm`)));
    // Each size is a power of two, since the smaller workspaces stay until the running cell ends.
    const bytes = Math.min(MOST_BYTES, 2 ** Math.ceil(Math.log2(Math.max(8 * count, 16 * PAGE_BYTES))));
    const memory = new WebAssembly.Memory({ initial: bytes / PAGE_BYTES });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    const workspace = { exports: exports as Exports, numbers: new Float64Array(memory.buffer) };
    latest = new WeakRef(workspace);
    return workspace;
  };
}
