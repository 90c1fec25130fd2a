import type { Host, MimeBundle } from "./host.ts";

interface TslabDisplay {
  raw(type: string, content: unknown): void;
}

interface Tslab {
  display: TslabDisplay;
  newDisplay(): TslabDisplay;
}

const holder = globalThis as { __tslab__?: { require(name: "tslab"): Tslab } };
const displays = new Map<string, TslabDisplay>();

/** tslab sends one form of each output, so it gets the richest. */
function send(target: TslabDisplay, bundle: MimeBundle): void {
  const types = Object.keys(bundle);
  const type =
    types.find((name) => name.startsWith("application/vnd.")) ??
    types.find((name) => name === "text/html") ??
    types.find((name) => name !== "text/plain") ??
    "text/plain";
  target.raw(type, bundle[type] ?? "");
}

/** The host made of tslab's public `display`, or `undefined` outside tslab. */
export function tslabHost(): Host | undefined {
  const tslab = holder.__tslab__?.require("tslab");
  if (!tslab) return undefined;
  const show = (bundle: MimeBundle, id?: string): void => {
    if (id === undefined) return send(tslab.display, bundle);
    if (!displays.has(id)) displays.set(id, tslab.newDisplay());
    send(displays.get(id)!, bundle);
  };
  // tslab has no message for clearing.
  return { display: show, update: show, clear: () => {} };
}

/** tslab has no hook for a cell's last value, but passes it to `console.log`. Whether that call is the one running. */
export function isTslabPrintingCellValue(): boolean {
  if (!holder.__tslab__) return false;
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 16;
  const stack = new Error().stack ?? "";
  Error.stackTraceLimit = limit;
  return /console\.log .*\n.*tslab[\\/]dist[\\/]executor\.js/.test(stack) && stack.split("at formatValue").length === 2;
}
