import { checkBoolean, checkInteger, checkText, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { chartFromSpec, createChart, isVegaLiteSpec, type Chart } from "../chart.ts";
import type { PanelOptions } from "../plot-options.ts";
import { splitUnit } from "../unit-names.ts";
import { withScriptLetters } from "./scripts.ts";
import { CONFIG, PALETTE, PAN_AND_ZOOM, ROOM, SCHEMA, titleOf, type Spec } from "./spec.ts";

/** Copies of the specs, without what only the outermost one may hold. */
function viewsOf(caller: string, charts: readonly unknown[]): Spec[] {
  if (charts.length === 0) throw new RangeError(`${caller}: give at least one chart.`);
  return charts.map((chart) => {
    const isChart = typeof (chart as Chart | undefined)?.save === "function";
    if (!isChart && !(typeof chart === "object" && chart !== null && isVegaLiteSpec(chart))) {
      throw new TypeError(
        `${caller}: expected charts or Vega-Lite specs, but got ${describeValue(chart)}. For a result, pass its .plot().`,
      );
    }
    const view = structuredClone((isChart ? (chart as Chart) : chartFromSpec(chart as Spec)).spec);
    delete view.$schema;
    delete view.config;
    return view;
  });
}

const unitsIn = (view: Spec): Spec[] =>
  view.mark ? [view] : [view.layer ?? view.concat ?? view.spec ?? []].flat().flatMap(unitsIn);

function isByName(value: unknown): value is Record<string, Chart> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  const members = Object.values(value);
  return members.length > 0 && members.every((member) => typeof member?.save === "function");
}

/** Gives all marks of each view the color of its name. What the view's own colors told apart stays in separate lines. */
function colorByName(views: readonly Spec[], names: readonly string[]): void {
  const domain = names.map(withScriptLetters);
  views.forEach((view, k) => {
    for (const unit of unitsIn(view).filter(({ encoding }) => encoding?.x && encoding.y)) {
      const { field, type } = unit.encoding.color ?? {};
      if (field && !unit.encoding.detail) unit.encoding.detail = { field, type };
      unit.encoding.color = { datum: domain[k], type: "nominal", title: null, scale: { domain } };
    }
  });
}

/**
 * Draws charts over each other on the same axes, the first at the bottom. To get a legend, give each a `label`, or
 * pass the charts by name, as in `layer({ EAM: first.plot(), DFT: second.plot() })`; each then has one color.
 *
 * @example
 * const [measured, theory] = [{ t: [1, 2, 3], v: [9.7, 19.9, 29] }, { t: [0, 3], v: [0, 29.4] }];
 * layer(plot(measured, { x: "t", y: "v", mark: "point", label: "data" }), plot(theory, { x: "t", y: "v", label: "theory" }));
 */
export function layer(...charts: (Chart | Spec | readonly Chart[] | Readonly<Record<string, Chart>>)[]): Chart {
  const named = charts.length === 1 && isByName(charts[0]) ? charts[0] : undefined;
  const views = viewsOf("layer", named ? Object.values(named) : charts.flat());
  if (views.some((view) => !view.mark && !view.layer))
    throw new RangeError("layer: charts with facets or panels cannot be layered. Layer first, then use panels.");
  if (named) colorByName(views, Object.keys(named));
  const units = views.flatMap(unitsIn);
  const colorTypes = new Set(
    units.flatMap(({ encoding }) => (encoding?.color?.field ? (encoding.color.type ?? "nominal") : [])),
  );
  views.forEach((view, k) => {
    for (const unit of unitsIn(view).filter(({ encoding }) => !encoding?.color)) {
      const value = unit.mark.color ?? (colorTypes.size > 0 ? "#444444" : PALETTE[k % PALETTE.length]);
      unit.encoding = { ...unit.encoding, color: { value } };
    }
  });
  for (const axis of ["x", "y"]) {
    const encodings = units.flatMap(({ encoding }) => encoding?.[axis] ?? []);
    const unitsOfAxis = new Set(encodings.flatMap(({ title }) => splitUnit(String(title))[1] ?? []));
    if (unitsOfAxis.size > 1) {
      throw new RangeError(
        `layer: the ${axis} axis is in ${[...unitsOfAxis].join(" and in ")}. Use convert to give the tables one unit.`,
      );
    }
    const scales = encodings.map(({ scale }) => scale);
    const room = units[0].mark.type === "line" && !scales[0]?.domain && scales.some((own) => own?.padding) && ROOM;
    const scale = scales.find((own) => own?.type === "log") ?? (room ? { ...scales[0], ...room } : scales[0]);
    // The first chart names the axes, and one log axis makes it so for all.
    for (const encoding of encodings)
      Object.assign(encoding, { title: encodings[0].title, scale, axis: encodings[0].axis });
  }
  const zooming = units.filter(({ params }) => params?.[0]?.name === PAN_AND_ZOOM.name);
  for (const unit of zooming.slice(1)) delete unit.params;
  const { width, height } = views[0];
  const text = views.map(({ title }) => title?.text ?? title).find((heading) => heading && heading !== " ");
  const notes = views.flatMap(({ title }) => title?.subtitle ?? []);
  for (const view of views) for (const key of ["title", "width", "height"]) delete view[key];
  const resolve = colorTypes.size > 1 ? { resolve: { scale: { color: "independent" } } } : {};
  return createChart(
    JSON.parse(
      JSON.stringify({
        $schema: SCHEMA,
        ...titleOf(text, notes),
        width,
        height,
        layer: views,
        ...resolve,
        config: CONFIG,
      }),
    ),
  );
}

/**
 * Sets charts side by side, each with its own axes and legend.
 *
 * @example
 * const fit = equationOfState(bulk("Al"), builtinPotential("ercolessi-adams"));
 * panels([fit.plot(), fit.plotResiduals()], { columns: 1 });
 */
export function panels(charts: readonly (Chart | Spec)[], options: PanelOptions = {}): Chart {
  if (!Array.isArray(charts)) throw new TypeError("panels: give the charts as a list, panels([a, b]).");
  checkOptions("panels", options, ["columns", "title", "letters"]);
  const columns = checkInteger("panels", "columns", options.columns ?? 2, 1);
  if (options.title !== undefined) checkText("panels", "title", options.title);
  const concat = viewsOf("panels", charts);
  if (checkBoolean("panels", "letters", options.letters ?? false))
    concat.forEach((view, k) => {
      const { text, subtitle = [] } =
        typeof view.title === "object" && !Array.isArray(view.title) ? view.title : { text: view.title };
      Object.assign(view, titleOf(`(${String.fromCharCode(97 + (k % 26))}) ${text ?? ""}`.trim(), [subtitle].flat()));
    });
  // Each panel pans and zooms by itself.
  concat.flatMap(unitsIn).forEach(({ params }, k) => params?.[0]?.bind === "scales" && (params[0].name = `view${k}`));
  const resolve = { scale: { color: "independent", stroke: "independent", fill: "independent", size: "independent" } };
  return createChart({
    $schema: SCHEMA,
    ...titleOf(options.title && withScriptLetters(options.title), []),
    columns,
    concat,
    resolve,
    config: CONFIG,
  });
}
