// A piece of a layer for a surface. A period that the relaxed lattice does not fill would strain the layer about as much as
// the draping does, so the surface is fitted to the lattice.
import type { Structure } from "../../structure/structure.ts";
import { defineHeightMap, holeArray, trench, type HeightMap, type Vector2 } from "../substrate/height-map.ts";
import { combined, cut, indicesOf, widestGap, type Lattice, type Sheet } from "./sheet.ts";

export interface FittedLayer {
  readonly flat: Structure;
  readonly surface: HeightMap;
}

const CENTERED: Vector2 = [-0.5, -0.5];

/** The surface, stretched in its plane to have another period. */
function stretched(surface: HeightMap, period: Lattice): HeightMap {
  const back = (x: number, y: number): Vector2 => combined(surface.period!, ...indicesOf(period, [x, y]));
  const [alongX, alongY] = [back(1, 0), back(0, 1)];
  return defineHeightMap({
    ...surface,
    warnings: [],
    period,
    symmetry: "none",
    heightAt: (x, y) => surface.heightAt(x * alongX[0] + y * alongY[0], x * alongX[1] + y * alongY[1]),
    slopeAt(x, y) {
      const [p, q] = surface.slopeAt(x * alongX[0] + y * alongY[0], x * alongX[1] + y * alongY[1]);
      return [p * alongX[0] + q * alongX[1], p * alongY[0] + q * alongY[1]];
    },
  });
}

/** One period. Trenches and holes keep their shape and change only their spacing. */
export function periodicLayer(sheet: Sheet, surface: HeightMap): FittedLayer {
  const { rectangle, lattice } = sheet;
  const whole = (cell: Lattice, fitted: HeightMap, start = CENTERED): FittedLayer => ({
    flat: cut(sheet, cell, start, [true, true]),
    surface: fitted,
  });
  if (surface.symmetry === "flat") return whole(rectangle, surface);
  const period = surface.period!;
  const first = combined(rectangle, Math.max(1, Math.round(period[0][0] / rectangle[0][0])), 0);
  const dip = { ...(surface.recipe.args[0] as { depth: number; radius: number }), spacing: first[0] };
  if (surface.symmetry === "profile") return whole([first, rectangle[1]], trench(dip));
  const nearest = (vector: Vector2): Vector2 => {
    const [i, j] = indicesOf(lattice, vector).map(Math.round);
    return combined(lattice, i, j);
  };
  if (surface.symmetry === "holes") {
    const turned: Vector2 = [-first[0] / 2, (first[0] * Math.sqrt(3)) / 2];
    const second = nearest(turned);
    const isHexagonal = Math.hypot(second[0] - turned[0], second[1] - turned[1]) < 1e-3;
    return whole([first, second], isHexagonal ? holeArray(dip) : stretched(surface, [first, second]));
  }
  const cell: Lattice = [first, combined(rectangle, 0, Math.max(1, Math.round(period[1][1] / rectangle[1][1])))];
  return whole(cell, stretched(surface, cell), indicesOf(period, [surface.extent.x[0], surface.extent.y[0]]));
}

/** A rectangular flake that is about as large as `extent`, and centered on it. */
export function flake(sheet: Sheet, { x, y }: HeightMap["extent"]): Structure {
  const { rectangle } = sheet;
  const counts = [x, y].map(([from, to], axis) => Math.max(1, Math.round((to - from) / rectangle[axis][axis])));
  const cell: Lattice = [combined(rectangle, counts[0], 0), combined(rectangle, 0, counts[1])];
  const corner = [widestGap(sheet, 0), widestGap(sheet, 1)];
  const shift = [x, y].map(([from, to], axis) => (from + to - cell[axis][axis]) / 2 - corner[axis]);
  return cut(sheet, cell, indicesOf(cell, corner), [false, false]).translate([...shift, 0]);
}
