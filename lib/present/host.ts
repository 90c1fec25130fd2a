/** One output in several forms, by MIME type, as Jupyter takes it. */
export type MimeBundle = Record<string, unknown>;

/** The key of the method by which a value shows itself; Deno's Jupyter kernel uses the same one. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

/** A value that shows itself when it ends a cell. */
export interface Displayable {
  [DISPLAY](): MimeBundle | Promise<MimeBundle>;
}

/** The notebook program in which the library runs. Its methods deliver at once, even during synchronous work. */
export interface Host {
  /** Shows a new output; with an `id`, `update` can replace it later. */
  display(bundle: MimeBundle, id?: string): void;
  update(bundle: MimeBundle, id: string): void;
  /** Clears the running cell's outputs; with `wait`, only when the next one arrives. */
  clear(wait: boolean): void;
}

/** Kept on the global object, so that every loaded copy of the library finds it. */
const HOST = Symbol.for("unitcell.host");
const holder = globalThis as { [HOST]?: Host };

/** Called by the kernel before the first cell. */
export function setHost(host: Host | undefined): void {
  holder[HOST] = host;
}

/** The notebook program, or `undefined` in a plain script. */
export function currentHost(): Host | undefined {
  return holder[HOST];
}
