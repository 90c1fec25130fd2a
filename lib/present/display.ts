import { inspect } from "node:util";
import { checkBoolean, checkInteger } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { chartFromSpec, isVegaLiteSpec } from "./chart.ts";
import { DISPLAY, type Displayable, type MimeBundle } from "./host.ts";
import { activeHost } from "./showing.ts";
import { tableBundle } from "./table-view.ts";
import { isTable } from "./table.ts";

/** The rich forms of a value that shows itself, of any arquero table, or of a Vega-Lite spec; else `undefined`. */
export function bundleOf(value: unknown): MimeBundle | Promise<MimeBundle> | undefined {
  if ((typeof value !== "object" && typeof value !== "function") || value === null) return undefined;
  if (typeof (value as Displayable)[DISPLAY] === "function") return (value as Displayable)[DISPLAY]();
  if (isTable(value)) return tableBundle(value);
  return isVegaLiteSpec(value) ? chartFromSpec(value)[DISPLAY]() : undefined;
}

export interface DisplayOptions {
  /** The most rows of a table to show; `Infinity` shows them all. By default a table of over 40 rows shows its ends. */
  rows?: number;
}

/** An output that can be replaced. */
export interface DisplayHandle {
  /** Shows `value` in place of what the output holds, also from a later cell. */
  update(value: unknown): void;
}

const plainText = (value: unknown): string => (typeof value === "string" ? value : inspect(value));

/**
 * Shows a value now, as if it ended the cell: a table, a chart, a structure, a result, a Vega-Lite spec, or anything
 * else as text. In a script it prints the text form.
 *
 * @example
 * const output = display("starting");
 * output.update(plot({ step: [0, 1, 2], energy: [3, 1, 0.5] }, { x: "step", y: "energy" }));
 */
export function display(value: unknown, options: DisplayOptions = {}): DisplayHandle {
  checkOptions("display", options, ["rows"]);
  const { rows } = options;
  if (rows !== undefined && rows !== Infinity) checkInteger("display", "rows", rows, 1);
  const id = crypto.randomUUID();
  let isShown = false;
  let latest = 0;

  const update = (shown: unknown): void => {
    const host = activeHost();
    const table = rows !== undefined && isTable(shown) ? tableBundle(shown, rows) : undefined;
    if (!host) return console.log(table?.["text/plain"] ?? plainText(shown));
    const send = (bundle: MimeBundle): void => {
      host[isShown ? "update" : "display"](bundle, id);
      isShown = true;
    };
    const turn = ++latest;
    const bundle = table ?? bundleOf(shown) ?? { "text/plain": plainText(shown) };
    if (typeof bundle.then !== "function") return send(bundle as MimeBundle);
    // The output keeps its place among the others until the value is ready.
    if (!isShown) send({ "text/plain": "…" });
    void Promise.resolve(bundle)
      .catch((error: unknown) => ({ "text/plain": plainText(error) }))
      .then((ready) => turn === latest && send(ready));
  };

  update(value);
  // As a cell's last value, the handle adds nothing to what was shown.
  return Object.defineProperties({ update }, SILENT);
}

const SILENT: PropertyDescriptorMap = {
  [DISPLAY]: { value: () => ({}) },
  [inspect.custom]: { value: () => "" },
};

/**
 * Clears the outputs of the running cell. It does nothing in a script or in tslab.
 *
 * @param options.wait Clear only when the next output arrives, so that an animation does not flicker.
 *
 * @example
 * display("working");
 * clearOutput();
 */
export function clearOutput(options: { wait?: boolean } = {}): void {
  checkOptions("clearOutput", options, ["wait"]);
  const wait = checkBoolean("clearOutput", "wait", options.wait ?? false);
  activeHost()?.clear(wait);
}
