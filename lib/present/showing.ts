import { currentHost, DISPLAY, type Host, type MimeBundle } from "./host.ts";
import { isTslabPrintingCellValue, tslabHost } from "./tslab.ts";

export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** The unitcell kernel, else tslab, else `undefined` in a script. */
export function activeHost(): Host | undefined {
  return currentHost() ?? tslabHost();
}

/**
 * What `console.log` prints for a value that shows itself: `text()`, or `brief` deep within another value. As the last
 * value of a tslab cell, the value shows itself instead.
 */
export function printed(value: object, depth: number | null, brief: string, text: () => string): string {
  if (currentHost() || !isTslabPrintingCellValue()) return depth !== null && depth < 1 ? brief : text();
  tslabHost()!.display((value as { [DISPLAY](): MimeBundle })[DISPLAY]());
  return "";
}
