import { animate, projectScene, type Scene } from "./atoms-scene.ts";
import { escapeMarkup, scriptJson } from "./format.ts";
import type { MimeBundle } from "./host.ts";
import { imageBundle } from "./image.ts";
import { NOT_MATH } from "./table-view.ts";

export interface AtomsFrame extends Pick<Scene, "positions" | "kinds" | "imagesFrom" | "bonds"> {
  cell?: readonly (readonly number[])[];
}

export interface AtomsViewData extends Pick<Scene, "styles" | "surface"> {
  frames: readonly AtomsFrame[];
  legend: readonly { label: string; color: string }[];
  caption: string;
}

const [SIZE, LINE, MOST_KEYS] = [340, 16, 20];
/** Yaw, pitch and zoom: a view along no axis of symmetry. */
const START = [-0.42, 0.33, 1];

function edgesOf(cell: readonly (readonly number[])[]): number[] {
  const corner = (bits: number): number[] =>
    [0, 1, 2].map((k) => cell.reduce((sum, vector, axis) => sum + ((bits >> axis) & 1) * vector[k], 0));
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) =>
    [1, 2, 4].flatMap((axis) => (bits & axis ? [] : [...corner(bits), ...corner(bits | axis)])),
  );
}

/** The scenes share their middle and their scale. */
function scenesOf({ frames, styles, surface }: AtomsViewData): Scene[] {
  const edges = frames.map(({ cell }) => (cell ? edgesOf(cell) : []));
  const points = [...frames.map(({ positions }) => positions), ...edges, surface?.corners ?? []].flat();
  const middle = [0, 1, 2].map((axis) => {
    const values = Float64Array.from(points.filter((_, k) => k % 3 === axis)).sort();
    return (values[0] + values.at(-1)!) / 2;
  });
  const centered = (values: readonly number[]): number[] =>
    values.map((value, k) => Number((value - middle[k % 3]).toFixed(2)));
  let reach = 0;
  for (let k = 0; k < points.length; k += 3)
    reach = Math.max(reach, Math.hypot(points[k] - middle[0], points[k + 1] - middle[1], points[k + 2] - middle[2]));
  reach = Math.max(1.5, reach + Math.max(0, ...styles.map(({ radius }) => radius)));
  // In a large box, atoms stay large enough to be seen.
  const visible = styles.map((style) => ({ ...style, radius: Math.max(style.radius, reach / 100) }));
  return frames.map(({ positions, kinds, imagesFrom, bonds }, k) => ({
    size: SIZE,
    reach,
    positions: centered(positions),
    kinds,
    styles: visible,
    imagesFrom,
    bonds,
    edges: centered(edges[k]),
    ...(surface && { surface: { corners: centered(surface.corners), faces: surface.faces } }),
  }));
}

function svgOf(scene: Scene): string {
  const gradients = scene.styles.map(
    ({ color }, kind) =>
      `<radialGradient id="k${kind}" fx=".34" fy=".31"><stop stop-color="white"/><stop offset=".6" stop-color="${escapeMarkup(color)}"/></radialGradient>`,
  );
  const shapes = projectScene(scene, START[0], START[1], START[2]).map(
    ({ x, y, x2, y2, width, opacity, kind, color, outline }) =>
      outline
        ? `<polygon points="${outline.map((value) => value.toFixed(1)).join(" ")}" fill="${color}" fill-opacity="${opacity}" shape-rendering="crispEdges"/>`
        : kind === undefined
          ? `<path d="M${x.toFixed(1)} ${y.toFixed(1)}L${x2.toFixed(1)} ${y2.toFixed(1)}" stroke="${color}" stroke-width="${width.toFixed(1)}"/>`
          : `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${(width / 2).toFixed(1)}" fill="url(#k${kind})" stroke="#444" stroke-width="${(width / 42).toFixed(2)}" fill-opacity="${opacity}" stroke-opacity="${opacity}"/>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE}" height="${SIZE}"><defs>${gradients.join("")}</defs>${shapes.join("")}</svg>`;
}

/** The image over its legend and its caption, for where it stands alone. */
function labeledSvg(source: string, { legend, caption }: AtomsViewData): string {
  const keys = legend.slice(0, MOST_KEYS).map(({ label, color }, k) => {
    const y = 20 + LINE * k;
    return `<circle cx="${SIZE + 8}" cy="${y - 4}" r="6" fill="${escapeMarkup(color)}" stroke="#444" stroke-width=".5"/><text x="${SIZE + 20}" y="${y}">${escapeMarkup(label.slice(0, 16))}</text>`;
  });
  const lines = (caption.slice(0, 240).match(/\S.{0,68}(?=\s|$)|\S{69}/g) ?? []).map(
    (line, k) => `<text x="8" y="${SIZE + LINE * (k + 0.7)}">${escapeMarkup(line)}</text>`,
  );
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE + 130}" height="${SIZE + LINE * lines.length + 6}" font-family="sans-serif" font-size="12">` +
    `<rect width="100%" height="100%" fill="white"/><image href="data:${source}" width="${SIZE}" height="${SIZE}"/>${keys.join("")}${lines.join("")}</svg>`
  );
}

/** Balls and sticks in their cell. Where scripts may run the view can be turned, and elsewhere its image stays. */
export function atomsView(data: AtomsViewData): MimeBundle {
  const scenes = scenesOf(data);
  const image = imageBundle(svgOf(scenes[0]));
  const source = image["image/png"]
    ? `image/png;base64,${image["image/png"]}`
    : `image/svg+xml;base64,${btoa(image["image/svg+xml"])}`;
  const legend = data.legend
    .slice(0, MOST_KEYS)
    .map(
      ({ label, color }) =>
        `<span style="color:${escapeMarkup(color)};text-shadow:0 0 1px #000">●</span> ${escapeMarkup(label)}`,
    );
  const holder = `document.currentScript?.parentElement ?? document.querySelector(".unitcell-atoms img").parentElement`;
  const script = `(${animate})(${holder}, ${scriptJson(scenes)}, ${projectScene}, ${scriptJson(START)})`;
  const html =
    `<div class="unitcell-atoms"><img src="data:${source}" width="${SIZE}" alt="${escapeMarkup(data.caption)}">` +
    `<div ${NOT_MATH}>${legend.join(" ")}<br>${escapeMarkup(data.caption)}</div><script>${script}</script></div>`;
  return { "text/html": html, ...imageBundle(labeledSvg(source, data)), "text/plain": data.caption };
}
