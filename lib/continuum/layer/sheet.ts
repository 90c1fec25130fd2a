// A monolayer's relaxed lattice, turned as asked, and pieces cut from it.
import { relaxWith } from "../../atomistics/relax.ts";
import { checkChoice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { reducingMatrix } from "../../structure/reduce-cell.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { checkStructure, createStructure, type Structure } from "../../structure/structure.ts";
import { foldToPrimitive } from "../../structure/symmetry/fold.ts";
import type { Vector2 } from "../substrate/height-map.ts";
import type { Sublayer } from "../substrate/substrate.ts";

/** `"zigzag"` is the shortest lattice vector, and `"armchair"` is at a right angle to it. */
export type LayerDirection = "armchair" | "zigzag";

export type Lattice = readonly [Vector2, Vector2];

export interface Sheet {
  /** The primitive cell. Its mean z is zero, and an atom of its middle plane is at x = y = 0. */
  readonly unit: Structure;
  readonly lattice: Lattice;
  /** The shortest lattice vectors along x and along y. */
  readonly rectangle: Lattice;
  /** From the top down. */
  readonly sublayers: Sublayer[];
}

/** In Å. Atoms whose heights differ by less are in one plane. */
const PLANE_TOLERANCE = 0.2;
/** The room above and below that the cell gives, in Å. That direction is not periodic. */
const CELL_HEIGHT = 20;
const MOST_ATOMS = 500_000;

export const areaOf = ([[ax, ay], [bx, by]]: Lattice): number => Math.abs(ax * by - ay * bx);

export const combined = ([a, b]: Lattice, i: number, j: number): Vector2 => [i * a[0] + j * b[0], i * a[1] + j * b[1]];

/** A point in units of the lattice vectors. */
export function indicesOf([[ax, ay], [bx, by]]: Lattice, [x, y]: readonly number[]): Vector2 {
  const determinant = ax * by - ay * bx;
  return [(x * by - y * bx) / determinant, (y * ax - x * ay) / determinant];
}

const cellOf = ([a, b]: Lattice): number[][] => [
  [...a, 0],
  [...b, 0],
  [0, 0, CELL_HEIGHT],
];

/** The atoms of the plane that is nearest to the mean height of a flat layer, or the upper of two. */
export function middleAtoms({ positions }: Structure, candidates: number[] = [...positions.keys()]): number[] {
  const middle = meanOf(positions.map(([, , z]) => z)) + 0.01;
  const plane = candidates
    .map((atom) => positions[atom][2])
    .reduce((best, z) => (Math.abs(z - middle) < Math.abs(best - middle) ? z : best), Infinity);
  return candidates.filter((atom) => Math.abs(positions[atom][2] - plane) < PLANE_TOLERANCE);
}

function primitiveLayer(caller: string, { pbc, cell, positions, species }: Structure): Structure {
  if (!pbc[0] || !pbc[1] || Math.abs(cell![0][2]) + Math.abs(cell![1][2]) > 1e-6)
    throw new RangeError(
      `${caller}: the monolayer must repeat along its first two cell vectors, and those must lie in the xy plane, as those of monolayer("MoS2") do.`,
    );
  const whole = positions.map((position) => {
    const away = pbc[2] ? Math.round((position[2] - positions[0][2]) / cell![2][2]) : 0;
    return position.map((part, k) => part - away * cell![2][k]);
  });
  const thickness = whole.reduce((most, [, , z]) => Math.max(most, Math.abs(z - whole[0][2])), 0);
  if (pbc[2] && Math.abs(cell![2][2]) < thickness + 6)
    throw new RangeError(`${caller}: the structure has no vacuum along z, so it is not a monolayer.`);
  const tall = Float64Array.of(...cell![0], ...cell![1], 0, 0, 4 * thickness + 100);
  const kinds = species.map((element) => species.indexOf(element));
  const folded = foldToPrimitive(Float64Array.from(whole.flat()), tall, kinds, 1e-3);
  const [a, b] = [0, 3, 6]
    .filter((row) => Math.abs(folded.cell[row + 2]) < 1)
    .map((row): Vector2 => [folded.cell[row], folded.cell[row + 1]]);
  const atoms = folded.kinds.map((_, site) => folded.siteOf.indexOf(site));
  return createStructure({
    species: atoms.map((atom) => species[atom]),
    positions: atoms.map((atom) => whole[atom]),
    cell: cellOf([a, b]),
    pbc: [true, true, false],
  });
}

function sublayersOf({ positions, species }: Structure, area: number): Sublayer[] {
  const planes: { element: string; heights: number[] }[] = [];
  positions.forEach(([, , z], atom) => {
    const plane = planes.find(({ element, heights }) => element === species[atom] && Math.abs(heights[0] - z) < 0.02);
    if (plane) plane.heights.push(z);
    else planes.push({ element: species[atom], heights: [z] });
  });
  return planes
    .map(({ element, heights }) => ({
      element,
      offset: Math.round(1e8 * meanOf(heights)) / 1e8 + 0,
      density: heights.length / area,
    }))
    .sort((a, b) => b.offset - a.offset);
}

/** Relaxes the free layer and its cell, and lays `xAxis` along x. */
export function relaxedSheet(caller: string, monolayer: Structure, model: Model, xAxis: string): Sheet {
  checkStructure(caller, monolayer);
  checkModel(caller, model);
  checkChoice(caller, "xAxis", xAxis, ["armchair", "zigzag"]);
  const primitive = primitiveLayer(caller, monolayer);
  const tolerances = { forceTolerance: 1e-8, stressTolerance: 1e-7 };
  const calculator = model.prepare(primitive, { motion: true, shear: true });
  const { structure, converged, warnings } = relaxWith(primitive, calculator, "free", tolerances);
  if (!converged) throw new Error(`${caller}: the free layer does not relax under ${model.name}. ${warnings.at(-1)}`);
  const reduced = multiplyRows(reducingMatrix(structure.data.cell!, structure.pbc), structure.data.cell!);
  const [short, long] = [0, 3]
    .map((row): Vector2 => [reduced[row], reduced[row + 1]])
    .sort((a, b) => Math.round(1e4 * (Math.hypot(...a) - Math.hypot(...b))));
  const angle = (xAxis === "zigzag" ? 0 : Math.PI / 2) - Math.atan2(short[1], short[0]);
  const turned = ([x, y]: readonly number[]): Vector2 => [
    x * Math.cos(angle) - y * Math.sin(angle),
    x * Math.sin(angle) + y * Math.cos(angle),
  ];
  const lattice: Lattice = [turned(short), turned(long)];
  const shear = (short[0] * long[0] + short[1] * long[1]) / Math.hypot(...short) ** 2;
  const rows = [1, 2, 3, 4, 5, 6].find((count) => Math.abs(count * shear - Math.round(count * shear)) < 1e-4);
  if (!rows)
    throw new RangeError(`${caller}: the relaxed lattice is oblique, so no strip of it repeats across its width.`);
  const normal = combined(lattice, -Math.round(rows * shear), rows);
  const across: Vector2 = normal[0] + normal[1] > 0 ? normal : [-normal[0], -normal[1]];
  const [originX, originY] = structure.positions[middleAtoms(structure)[0]];
  const middle = meanOf(structure.positions.map(([, , z]) => z));
  const unit = structure.with({
    positions: structure.positions.map(([x, y, z]) => [...turned([x - originX, y - originY]), z - middle]),
    cell: cellOf(lattice),
  });
  return {
    unit,
    lattice,
    rectangle: xAxis === "zigzag" ? [lattice[0], across] : [across, lattice[0]],
    sublayers: sublayersOf(unit, areaOf(lattice)),
  };
}

/**
 * The atoms in a cell of lattice vectors.
 * @param start The corner of the cell, in units of its vectors.
 */
export function cut(
  { unit, lattice }: Sheet,
  cell: Lattice,
  start: Vector2,
  periodic: readonly [boolean, boolean],
): Structure {
  const count = Math.round((unit.atomCount * areaOf(cell)) / areaOf(lattice));
  if (count > MOST_ATOMS)
    throw new RangeError(
      `The layer would have ${count} atoms, and the limit is ${MOST_ATOMS}. Take a smaller one, or use the shell.`,
    );
  const [species, positions]: [string[], number[][]] = [[], []];
  unit.positions.forEach(([x, y, z], atom) => {
    const corners = [0, 1, 2, 3].map((k) => {
      const corner = combined(cell, start[0] + (k & 1), start[1] + (k >> 1));
      return indicesOf(lattice, [corner[0] - x, corner[1] - y]);
    });
    const [lowI, lowJ] = [0, 1].map((axis) => Math.floor(Math.min(...corners.map((corner) => corner[axis]))));
    const [highI, highJ] = [0, 1].map((axis) => Math.ceil(Math.max(...corners.map((corner) => corner[axis]))));
    for (let i = lowI; i <= highI; i++) {
      for (let j = lowJ; j <= highJ; j++) {
        const [dx, dy] = combined(lattice, i, j);
        const position = [x + dx, y + dy, z];
        if (indicesOf(cell, position).some((share, axis) => Math.floor(share - start[axis] + 1e-6) !== 0)) continue;
        species.push(unit.species[atom]);
        positions.push(position);
      }
    }
  });
  const order = [...positions.keys()].sort(
    (a, b) => Math.round(1e3 * (positions[a][0] - positions[b][0])) || positions[a][1] - positions[b][1],
  );
  return createStructure({
    species: order.map((atom) => species[atom]),
    positions: order.map((atom) => positions[atom]),
    cell: cellOf(cell),
    pbc: [...periodic, false],
  });
}

/** The middle of the widest gap between rows of atoms along an axis, in Å. An edge there breaks the fewest bonds. */
export function widestGap(sheet: Sheet, axis: number): number {
  const period = sheet.rectangle[axis][axis];
  const rows = cut(sheet, sheet.rectangle, [0, 0], [true, true])
    .positions.map((position) => position[axis] - period)
    .sort((a, b) => a - b);
  const gaps = rows.map((row, k) => (rows[k + 1] ?? rows[0] + period) - row);
  const widest = gaps.findLastIndex((gap) => gap > Math.max(...gaps) - 1e-4);
  return rows[widest] + gaps[widest] / 2;
}

/** A strip along x, about `length` Å long and one cell wide, that starts near x = 0 and repeats along y. */
export function strip(sheet: Sheet, length: number, isPeriodic: boolean): Structure {
  const [along, across] = sheet.rectangle;
  const whole = combined(sheet.rectangle, Math.max(1, Math.round(length / along[0])), 0);
  return cut(sheet, [whole, across], [widestGap(sheet, 0) / whole[0], 0], [isPeriodic, true]);
}
