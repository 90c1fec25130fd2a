// Loads the WebAssembly that `npm run build` makes from each NAME.as.ts, and manages its memory.
import { readFileSync } from "node:fs";
import { packageFile } from "../core/package-files.ts";

export interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** Node has this global, but only the browser's type declarations describe it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => Memory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65536;
/** Pointers have 32 bits. */
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
/** The collector starts when this much has been added outside its heap. */
const MOST_BALLAST = 64 << 20;

const modules = new Map<string, object>();

/** @param name The source's path within lib/, without `.as.ts`. */
export function compiledModule(name: string): object {
  if (!modules.has(name)) modules.set(name, new WebAssembly.Module(readFileSync(packageFile(`dist/lib/${name}.wasm`))));
  return modules.get(name)!;
}

export const instantiate = <Exports>(module: object, memory: Memory): Exports =>
  new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;

/**
 * The garbage collector does not count shared memory, so dead ones would pile up in a loop of solves. It does count a buffer,
 * which takes no room while it is not written. That hangs on the memory, since an arena may be collected long before it.
 */
function addBallast(memory: Memory & { ballast?: Buffer }): void {
  const bytes = Math.min(MOST_BALLAST, memory.buffer.byteLength);
  if (bytes !== memory.ballast?.length) memory.ballast = Buffer.allocUnsafeSlow(bytes);
}

/** A memory that threads can share, handed out from its start upwards. The modules have no data of their own in it. */
export class Arena {
  readonly memory: Memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  /** The whole memory; the pointer p is at index p/8 or p/4. They are replaced when the memory grows. */
  numbers: Float64Array = new Float64Array(this.memory.buffer);
  integers: Int32Array = new Int32Array(this.memory.buffer);
  /** The first free byte. Lowering it frees what lies above. */
  top = 0;
  /** Whose data the memory holds. */
  owner: object | undefined;
  readonly #instances = new Map<string, unknown>();

  constructor() {
    addBallast(this.memory);
  }

  /** The pointer to new room, with whatever was there before in it. */
  allocate(bytes: number): number {
    const start = this.top;
    const end = start + CACHE_LINE * Math.ceil(bytes / CACHE_LINE);
    if (end > this.numbers.byteLength) {
      const [has, needs] = [this.numbers.byteLength / PAGE_BYTES, Math.ceil(end / PAGE_BYTES)];
      if (needs >= MOST_PAGES) {
        throw new RangeError(
          `This needs ${(end / 2 ** 30).toFixed(1)} GiB in WebAssembly, which has 4 GiB. Use fewer atoms, or a shorter cutoff.`,
        );
      }
      this.memory.grow(Math.min(MOST_PAGES - 1, Math.max(needs, Math.ceil(1.5 * has))) - has);
      this.numbers = new Float64Array(this.memory.buffer);
      this.integers = new Int32Array(this.memory.buffer);
      addBallast(this.memory);
    }
    this.top = end;
    return start;
  }

  exportsOf<Exports>(name: string): Exports {
    if (!this.#instances.has(name)) this.#instances.set(name, instantiate(compiledModule(name), this.memory));
    return this.#instances.get(name) as Exports;
  }
}

/** Gives a function that lends one arena to all its callers. That is held weakly, so it is freed after the work or an interrupt. */
export function scratchArena(): () => Arena {
  let latest: WeakRef<Arena> | undefined;
  return () => latest?.deref() ?? (latest = new WeakRef(new Arena())).deref()!;
}
