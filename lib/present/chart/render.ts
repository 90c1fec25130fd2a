import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { onDemand } from "../../core/on-demand.ts";
import { withScriptSpans } from "./scripts.ts";
import type { Spec } from "./spec.ts";

interface SvgRenderer {
  initialize(element: null, width: number, height: number, origin: number[]): void;
  background(color: string): void;
  render(scene: object): void;
  svg(): string;
}

interface TextItem {
  fontSize?: number;
  fontWeight?: string;
  limit?: number;
}

/** What Vega exports without types. */
interface Untyped {
  SVGStringRenderer: new (loader: Vega.Loader) => SvgRenderer;
  textMetrics: { width: typeof widthOf };
}

const vega = onDemand<typeof Vega & Untyped>("vega");
const vegaLite = onDemand<typeof VegaLite>("vega-lite");

const PADDING = 8;

/** Drawing must not fetch anything. */
const refuse = (): Promise<never> => Promise.reject(new Error("no loading"));
const NO_LOADER: Vega.Loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };

/** Without a canvas, Vega takes every letter to be 0.8 em wide, which leaves wide margins. These suit the widest usual fonts. */
function widthOf({ fontSize = 11, fontWeight, limit }: TextItem, text: unknown): number {
  const emsOf = (letter: string): number =>
    /[ .,:;'|()/ijlrtf₀-₉²³-]/.test(letter)
      ? 0.42
      : /[\da-ln-vx-z]/.test(letter)
        ? 0.64
        : /[A-LN-VX-Z]/.test(letter)
          ? 0.78
          : 1;
  const ems = [...String(text ?? "")].reduce((sum, letter) => sum + emsOf(letter), 0);
  return Math.min(limit || Infinity, ems * fontSize * (fontWeight === "bold" ? 1.13 : 1));
}

/** The chart as SVG. It is synchronous, so that a chart can show in the middle of a computation. */
export function svgOf(spec: Spec): string {
  const { logger, Error: errorsOnly, parse, View, SVGStringRenderer, textMetrics } = vega();
  textMetrics.width = widthOf;
  const compiled = vegaLite().compile(spec as VegaLite.TopLevelSpec, { logger: logger(errorsOnly) }).spec;
  if (compiled.data?.some((data) => "url" in data))
    throw new Error("its data come from a URL. Put them in the spec, as data: { values }");
  const problems: unknown[] = [];
  const listener = Object.assign(logger(), {
    error: (problem: unknown) => (problems.push(problem), listener),
  }) as Vega.LoggerInterface;
  // With its data inline, a view lays itself out within `run`; only the resizing of its canvas would come later.
  const view = new View(parse(compiled), { renderer: "none", loader: NO_LOADER, logger: listener }).run();
  if (problems.length > 0) throw problems[0];
  const { root } = view.scenegraph() as unknown as { root: { bounds: Vega.Bounds } };
  const [left, top] = [Math.floor(root.bounds.x1) - PADDING, Math.floor(root.bounds.y1) - PADDING];
  const renderer = new SVGStringRenderer(NO_LOADER);
  renderer.initialize(null, Math.ceil(root.bounds.x2) + PADDING - left, Math.ceil(root.bounds.y2) + PADDING - top, [
    -left,
    -top,
  ]);
  renderer.background(typeof compiled.background === "string" ? compiled.background : "white");
  renderer.render(root);
  view.finalize();
  return withScriptSpans(renderer.svg());
}
