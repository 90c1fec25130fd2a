import { svgOf } from "./chart/render.ts";
import { retitled, type ChartTitles } from "./chart/retitle.ts";
import { saveChart, type SaveOptions } from "./chart/save.ts";
import type { Spec } from "./chart/spec.ts";
import { DISPLAY, type MimeBundle } from "./host.ts";
import { imageBundle } from "./image.ts";
import { INSPECT, printed } from "./showing.ts";
import { isTable } from "./table.ts";

/** A Vega-Lite chart. It shows itself when it ends a cell. */
export interface Chart {
  /** The Vega-Lite specification, with its data. A changed copy of it shows as a chart too. */
  readonly spec: Spec;
  /** Saves the chart as `.png`, `.svg`, `.pdf` or `.json` (its spec). For a paper: `save("figure.pdf", { width: 85 })`, in mm. */
  save(path: string, options?: SaveOptions): Promise<void>;
  /** The same chart with other words: `result.plot().with({ title: "Copper", yTitle: "E" })`. */
  with(titles: ChartTitles): Chart;
  [DISPLAY](): MimeBundle;
}

const VEGA_LITE = "application/vnd.vegalite.v5+json";
/** The most that a spec of the user's own may put into a notebook, in characters. */
const MOST_SPEC_LENGTH = 20e6;

export function isVegaLiteSpec(value: object): value is Spec {
  const { $schema, mark, data, datasets, layer, concat, hconcat, vconcat, spec } = value as Spec;
  if (typeof $schema === "string") return $schema.includes("/vega-lite/");
  const hasView = (view: Spec | undefined): boolean =>
    typeof view === "object" && view !== null && isVegaLiteSpec({ data, datasets, ...view });
  if (typeof (mark?.type ?? mark) === "string") return typeof (data ?? datasets) === "object";
  return (
    [layer, concat, hconcat, vconcat].some((views) => Array.isArray(views) && hasView(views[0])) ||
    (("facet" in value || "repeat" in value) && hasView(spec))
  );
}

const summaryOf = ({ title }: Spec): string =>
  ["Chart", [title?.text ?? title].flat().join(" ").trim()].filter(Boolean).join(": ");

function bundleOfSpec(spec: Spec): MimeBundle {
  const summary = [summaryOf(spec), ...[spec.title?.subtitle ?? []].flat()].join("\n");
  try {
    return { [VEGA_LITE]: spec, ...imageBundle(svgOf(spec)), "text/plain": summary };
  } catch (error) {
    return {
      [VEGA_LITE]: spec,
      "text/plain": `${summary}\nThe chart has no static image: ${(error as Error).message}`,
    };
  }
}

const charts = new WeakSet<object>();

export const isChart = (value: object): value is Chart => charts.has(value);

export function createChart(spec: Spec): Chart {
  const chart: Chart = {
    spec,
    save: (path, options = {}) => saveChart(spec, path, options),
    with: (titles) => createChart(retitled(spec, titles)),
    [DISPLAY]: () => bundleOfSpec(spec),
  };
  charts.add(chart);
  const brief = `[${summaryOf(spec)}]`;
  return Object.defineProperty(chart, INSPECT, {
    value: (depth: number | null) => printed(chart, depth, brief, () => brief),
  });
}

/** The chart of a spec that the user wrote. A table may stand for its `data`, or for the `values` in it. */
export function chartFromSpec(spec: Spec): Chart {
  const text = JSON.stringify(spec, function (this: Spec, key, value) {
    if (isTable(this[key])) return key === "data" ? { values: this[key].objects() } : this[key].objects();
    return typeof value === "bigint" ? Number(value) : value;
  });
  if (text.length > MOST_SPEC_LENGTH) {
    throw new RangeError(
      `This Vega-Lite spec holds ${Math.round(text.length / 1e6)} MB of data, too much for a notebook. Aggregate them first, or use plot, which does.`,
    );
  }
  return createChart(JSON.parse(text));
}
