import { checkFinite, checkNumbers } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import { cutMesh } from "../../../numerics/mesh/simplex-mesh.ts";
import { clipSegment } from "../../../numerics/polyhedron.ts";
import { drawing, type Caption, type Point, type Stroke } from "../../../present/chart/drawing.ts";
import { PALETTE } from "../../../present/chart/spec.ts";
import { formatCount } from "../../../present/format.ts";
import { plot, type Chart } from "../../../present/plot.ts";
import { createTable } from "../../../present/table.ts";
import { cornersOfBox } from "../problem/body.ts";
import type { Site } from "../problem/lattice.ts";
import type { Field } from "../solve/field.ts";
import type { Mesh } from "./mesh.ts";

export interface ViewOptions {
  /** What is shown: `[[x0, x1], [y0, y1]]` in Å. Default: all. */
  window?: readonly ArrayLike<number>[];
  /** In three dimensions: the z of the plane that is shown. Default 0. */
  z?: number;
}

interface Marks {
  sampled: Site[];
  name: string;
  /** Moves the nodes. */
  field: Field | undefined;
}

const MOST_MARKS = 30_000;

export function windowOf(
  caller: string,
  mesh: Mesh,
  { window, z = 0 }: ViewOptions,
): { ranges: number[][]; z: number } {
  const { body, dimension } = mesh.problem;
  const corners = cornersOfBox(body.low, body.high).map((corner) => body.positionOfCell(corner));
  const ranges = [0, 1]
    .slice(0, dimension)
    .map((axis) =>
      window
        ? Array.from(checkNumbers(caller, `window[${axis}]`, window[axis], 2))
        : [Math.min, Math.max].map((pick) => pick(...corners.map((corner) => corner[axis]))),
    );
  if (ranges.some(([from, to]) => from >= to)) throw new RangeError(`${caller}: each range of window must rise.`);
  return { ranges, z: checkFinite(caller, "z", z) };
}

function edgesOf(mesh: Mesh, z: number, placeOf: (site: Site) => number[]): [Point, Point][] {
  const places = Array.from(mesh.cornerSites, placeOf);
  if (mesh.size === 4) {
    const cut = cutMesh({ nodes: Float64Array.from(places.flat()), cells: Int32Array.from(places.keys()) }, 2, z);
    const lines = Array.from({ length: cut.length / 6 }, (_, k): [Point, Point] => [
      [cut[6 * k], cut[6 * k + 1]],
      [cut[6 * k + 3], cut[6 * k + 4]],
    ]);
    return [
      ...new Map(
        lines.map((line) => [
          line
            .map((end) => end.map((x) => x.toFixed(3)).join())
            .sort()
            .join(),
          line,
        ]),
      ).values(),
    ];
  }
  const edges = new Map<string, [Point, Point]>();
  places.forEach((place, corner) => {
    const next = corner - (corner % 3) + ((corner + 1) % 3);
    edges.set([mesh.cornerSites[corner], mesh.cornerSites[next]].sort().join(), [
      [place[0], place[1]],
      [places[next][0], places[next][1]],
    ]);
  });
  return [...edges.values()];
}

function chainChart(mesh: Mesh, [from, to]: number[], title: string, marks: Marks | undefined): Chart {
  const rows = Object.entries({ nodes: [...mesh.nodes.keys.used], sampled: marks?.sampled ?? [] }).flatMap(
    ([kind, sites]) =>
      sites.map((site) => ({ x: mesh.positionOf(site)[0], kind })).filter(({ x }) => x >= from && x <= to),
  );
  return plot(createTable(rows, { units: { x: "Å" } }), {
    x: "x",
    y: "kind",
    mark: "point",
    yTitle: "",
    title,
    height: 70,
  });
}

export function meshChart(mesh: Mesh, options: ViewOptions, marks?: Marks): Chart {
  checkOptions("plot", options, ["window", "z"]);
  const [{ ranges, z }, { body, dimension }] = [windowOf("plot", mesh, options), mesh.problem];
  const title = `${formatCount(mesh.nodeCount)} nodes for ${formatCount(mesh.atomCount)} atoms${marks ? `, ${marks.name}` : ""}`;
  if (dimension === 1) return chainChart(mesh, ranges[0], title, marks);
  const field = marks?.field;
  const placeOf = (site: Site): number[] =>
    field
      ? Array.from(multiplyRows(body.positionOf(site), transpose3(field.F)), (x, a) => x + field.at(site)![a])
      : body.positionOf(site);
  const frame = field && !options.window ? ranges.map(() => [-Infinity, Infinity]) : ranges;
  const strokes = (mesh.elementCount > 20 * MOST_MARKS ? [] : edgesOf(mesh, z, placeOf)).flatMap(([a, b]): Stroke[] => {
    const [from, to] = clipSegment(
      a,
      b,
      frame.map(([low, high]) => [low - 1e-6, high + 1e-6]),
    );
    return from && to ? [{ from, to, color: "#aaaaaa", width: 0.6 }] : [];
  });
  const dots = (marks?.sampled ?? (mesh.elementCount === 0 ? [...mesh.nodes.keys.used] : [])).flatMap(
    (site): Caption[] => {
      const [x, y, own] = placeOf(site);
      const isShown =
        [x, y].every((value, axis) => value >= frame[axis][0] - 1e-6 && value <= frame[axis][1] + 1e-6) &&
        (dimension < 3 || Math.abs(own - z) < 0.3 * body.spacing);
      return isShown ? [{ text: "", at: [x, y], color: PALETTE[Number(mesh.nodeAt(site) < 0)], hasDot: true }] : [];
    },
  );
  if (strokes.length + dots.length === 0)
    throw new RangeError("plot: nothing of the mesh lies in this window, or it is too large to draw.");
  const notes = [
    ...(dimension === 3 ? [`The plane z = ${z} Å`] : []),
    ...(marks ? ["Sampled nodes are blue, and other sampled atoms orange"] : []),
    ...(Math.max(strokes.length, dots.length) > MOST_MARKS ? ["Only a part is drawn. Give a window."] : []),
  ];
  const longest = Math.max(...ranges.map(([from, to]) => to - from));
  const dotArea = Math.max(4, Math.min(40, (200 * (body.spacing / longest)) ** 2));
  return drawing(strokes.slice(0, MOST_MARKS), dots.slice(0, MOST_MARKS), title, notes, dotArea);
}
