import { checkFinite } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import type { Chart } from "../../present/chart.ts";
import { camera, drawing, type Stroke } from "../../present/chart/drawing.ts";
import { PALETTE } from "../../present/chart/spec.ts";
import type { KPath } from "./k-path.ts";

/** From where a zone is seen, in degrees. By default from the side of its path. */
export interface ZoneView {
  /** From the x axis towards y. */
  azimuth?: number;
  /** Above the xy plane. */
  elevation?: number;
}

/** The azimuth that keeps the points farthest apart, among those from which they are in front. */
function clearestAzimuth(places: number[][], elevation: number): number {
  const scoreOf = (azimuth: number): number => {
    const [right, up, eye] = camera(azimuth, elevation);
    const steps = places
      .flatMap((a, k) => places.slice(0, k).map((b) => vec.subtract(a, b)))
      .filter((step) => vec.norm(step) > 1e-6);
    const apart = Math.min(
      ...steps.map((step) => Math.hypot(vec.dot(step, right), vec.dot(step, up)) / vec.norm(step)),
    );
    return (
      apart +
      (0.5 * places.reduce((sum, place) => sum + vec.dot(place, eye), 0)) /
        places.reduce((sum, place) => sum + vec.norm(place), 0)
    );
  };
  // No multiple of 15°, along which edges would hide each other.
  const choices = Array.from({ length: 24 }, (_, k) => 15 * k + 7);
  return choices.reduce((best, azimuth) => (scoreOf(azimuth) > scoreOf(best) ? azimuth : best));
}

export function zoneChart(
  { zone, points, segments, reciprocal, structure, lattice, path }: KPath,
  view: ZoneView,
): Chart {
  checkOptions("plot", view, ["azimuth", "elevation"]);
  const placeOf = (label: string): number[] => [...multiplyRows(points[label], reciprocal.flat())];
  const [labels, isFlat] = [[...new Set(segments.flat())], lattice !== "line" && zone.faces.length === 1];
  const elevation = checkFinite("plot", "elevation", view.elevation ?? (isFlat ? 90 : 20));
  const azimuth = checkFinite(
    "plot",
    "azimuth",
    view.azimuth ?? (isFlat ? -90 : clearestAzimuth(labels.map(placeOf), elevation)),
  );
  const [right, up, eye] = camera(azimuth, elevation);
  const project = (point: readonly number[]): [number, number] => [vec.dot(point, right), vec.dot(point, up)];

  const edges = new Map<string, Stroke>();
  for (const face of zone.faces) {
    const corners = face.map((index) => zone.corners[index]);
    const area = corners.reduce(
      (sum, corner, k) => sum + vec.dot(vec.cross(corner, corners[(k + 1) % face.length]), eye),
      0,
    );
    face.forEach((from, k) => {
      const ends = [from, face[(k + 1) % face.length]].sort();
      const isHidden = zone.faces.length > 1 && area < 0 && edges.get(ends.join())?.isDashed !== false;
      const [start, end] = ends.map((index) => project(zone.corners[index]));
      edges.set(ends.join(), {
        from: start,
        to: end,
        color: isHidden ? "#aaaaaa" : "#333333",
        width: 1.2,
        isDashed: isHidden,
      });
    });
  }
  const radius = Math.max(...zone.corners.map(vec.norm));
  const axes = reciprocal.flatMap((vector, axis) =>
    structure.pbc[axis]
      ? [{ text: `b${"₁₂₃"[axis]}`, at: project(vec.scale(vec.normalize(vector), 1.25 * radius)), color: "#777777" }]
      : [],
  );
  return drawing(
    [
      ...axes.map(({ at }): Stroke => ({ from: [0, 0], to: at, color: "#bbbbbb", width: 1 })),
      ...edges.values(),
      ...segments.map(([from, to]) => ({
        from: project(placeOf(from)),
        to: project(placeOf(to)),
        color: PALETTE[1],
        width: 2.2,
      })),
    ],
    [...axes, ...labels.map((text) => ({ text, at: project(placeOf(text)), color: PALETTE[0], hasDot: true }))],
    `Brillouin zone of ${withSubscripts(structure.formula)} (${lattice})`,
    [path],
  );
}
