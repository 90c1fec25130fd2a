// What every figure of a notebook must have, as far as its spec tells.
import { PALETTE } from "../../lib/present/chart/spec.ts";

const VEGA_LITE = "application/vnd.vegalite.v5+json";
const HAS_UNIT = /\(.+\)$|, in | per /;
/** Counts, ratios, and what the papers give in reduced units. Shape functions have none either. */
const PURE_NUMBERS = [
  /^(count|samples|atoms|1 \/ ∛atoms|nodes|sites|step|sweep|order|index|atom|free nodes|sampled atoms|broken bonds|cell|electrons|pass|iteration|subdivisions)$/,
  /\b(share|relative|ratio|strain|stretch|shear|probability|reflectivity|transmittance|crystalline|weight)\b/,
  /^(n and κ|energy loss|(Re|Im) σ \/ σ₀|velocity autocorrelation)$/,
  /^(n|N|g|g\(r\)|ε₁|ε₂|η|γ[₁₂₃]|R₀\/r₀|kernel|m|AF|coercivity|energy norm|norm of the inverse|cond\(V\).*|derivative|leave-one-out error|1 − K−\/K\+|Cauchy deviation δ|anisotropy)$/,
];

/** Each panel, with the nearest heading over it. */
const panelsOf = (view, outer = "") =>
  view.concat?.flatMap((panel) => panelsOf(panel, headingOf(view) || outer)) ?? [[view, headingOf(view) || outer]];
const marksOf = (view) => (view.mark ? [view] : [view.layer ?? view.spec].flat().flatMap(marksOf));
const headingOf = ({ title }) =>
  String(title?.text ?? title ?? "")
    .replace(/^\(\w\)/, "")
    .trim();
const hasTitle = (view) => headingOf(view) !== "" || (view.concat?.every(hasTitle) ?? false);
const isGray = (color) => /^(black|white|#(\w)\2\2|#(\w\w)\3\3(\w\w)?)$/.test(color);
const isScaled = (channel) => channel?.field !== undefined && channel.scale !== null;

function* flawsOfPanel([panel, heading], isMatrix) {
  const marks = marksOf(panel);
  for (const name of ["x", "y", "color", "fill"]) {
    const [channel] = marks.map(({ encoding }) => encoding?.[name]).filter(isScaled);
    const isAxis = name.length === 1;
    if (!channel || channel.axis === null) continue;
    const isNameless = channel.scale?.domain?.join?.("") === "";
    if (!isAxis && channel.legend === null && !isNameless) yield "has colors without a legend";
    const scheme = channel.scale?.scheme;
    if (scheme && (scheme.name ?? scheme) !== "viridis") yield `has the colors ${scheme}`;
    if (channel.type !== "quantitative") continue;
    // A scatter matrix names its axes at its edges, and a heading may name a color bar.
    const title = channel.title ?? (isAxis ? "" : heading);
    if (!title && !isMatrix) yield `has no title for ${name}`;
    if (
      title &&
      !heading.startsWith("The function of node") &&
      ![HAS_UNIT, ...PURE_NUMBERS].some((pattern) => pattern.test(title))
    )
      yield `has no unit in "${title}", which is not among the pure numbers`;
    if (/[a-z]{2}[A-Z][a-z]{2}/.test(title)) yield `has a name from the code in "${title}"`;
  }
  const colors = marks.flatMap(({ mark, encoding }) =>
    encoding?.color?.field || mark.type === "geoshape" ? [] : (encoding?.color?.value ?? mark.color ?? []),
  );
  for (const color of colors) if (!PALETTE.includes(color) && !isGray(color)) yield `has the color ${color}`;
  const isPlot = marks.some(({ encoding }) => isScaled(encoding?.x));
  if (isPlot && new Set(colors.filter((color) => !isGray(color))).size > 1) yield "has several series without a legend";
}

/** What the figures of a notebook that has just run lack: an image, a title, units, a legend, or safe colors. */
export function flawsOfFigures({ cells }): string[] {
  return cells.flatMap(({ outputs = [] }, k) =>
    outputs.flatMap(({ data }) => {
      const spec = data?.[VEGA_LITE];
      if (!spec) return [];
      const flaws = [
        ...(data["image/png"] ? [] : ["has no image"]),
        ...(hasTitle(spec) ? [] : ["has no title"]),
        ...panelsOf(spec).flatMap((panel) => [...flawsOfPanel(panel, spec.concat && spec.data)]),
      ];
      // Marks that a heading tells apart need no legend.
      const isExplained = (flaw) => flaw.includes("series") && headingOf(spec).includes("(points)");
      return [...new Set(flaws)]
        .filter((flaw) => !isExplained(flaw))
        .map((flaw) => `The figure of cell ${k + 1} ${flaw}.`);
    }),
  );
}
