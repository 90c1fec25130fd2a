/** A Vega-Lite specification, or a part of one. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- free-form JSON
export type Spec = Record<string, any>;

export const SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json";

/**
 * Okabe and Ito's seven colors, then each time one that lies far from those before it. Any two are at least 14 apart in
 * CIELAB, also under the three kinds of color blindness as simulated by Machado et al. (2009, IEEE Trans. Vis. Comput. Graph.).
 */
export const PALETTE: readonly string[] = [
  ...["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"],
  ...["#772255", "#99bb66", "#9977ff", "#554422", "#442299", "#ddbbbb"],
  ...["#994411", "#dd1155", "#662277", "#885588", "#77dd55", "#6655cc", "#ee7788"],
];

/** For numbers. Viridis grows steadily lighter under color blindness too. With fewer ticks, Vega may label only the rounded ends. */
export const COLOR_SCALE: Spec = { scale: { scheme: "viridis" }, legend: { tickCount: 6 } };

export const CONFIG: Spec = {
  // Vega-Lite pastes titles into the expressions of its descriptions.
  aria: false,
  mark: { color: PALETTE[0] },
  range: { category: PALETTE },
  // A chart is a sheet of white paper, also where JupyterLab's dark theme would change some of these and not the others.
  background: "white",
  view: { stroke: "#dddddd" },
  style: { "guide-label": { fill: "black" }, "guide-title": { fill: "black" } },
  axis: {
    domainColor: "#888888",
    tickColor: "#888888",
    gridColor: "#eeeeee",
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: "normal",
    labelSeparation: 6,
    labelLimit: 400,
  },
  legend: {
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: "normal",
    titleLimit: 400,
    labelLimit: 400,
    symbolOpacity: 1,
  },
  title: { anchor: "start", fontSize: 14, color: "black", subtitleColor: "#666666" },
};

/** A heading, with the chart's remarks on itself beneath it. Under an empty heading they would not be drawn. */
export function titleOf(text: string | undefined, notes: readonly string[]): Spec {
  return text || notes.length > 0
    ? { title: { text: text || " ", ...(notes.length > 0 && { subtitle: [...new Set(notes)] }) } }
    : {};
}

/** Of a scale: keeps points off the edges. */
export const ROOM: Spec = { padding: 12, nice: false };

export const PAN_AND_ZOOM: Spec = { name: "view", select: "interval", bind: "scales" };

/** A position whose field is in pixels. */
export const asIs = (field: string): Spec => ({ field, type: "quantitative", scale: null, axis: null });
