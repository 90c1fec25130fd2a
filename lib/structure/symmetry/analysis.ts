// A crystal in the terms of the International Tables: its group, its conventional cell, and one site of each orbit.
import type { MoyoSpaceGroupType } from "@spglib/moyo-wasm";
import { conjugate3, invert3, multiplyRows, rowsOf3, transpose3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { cellOfParameters, frameOfCell } from "../cell.ts";
import { findElement } from "../elements.ts";
import type { Structure } from "../structure.ts";
import { findGroup, toleranceWarnings, type SymmetryOptions } from "./find-group.ts";
import type { Folded } from "./fold.ts";
import { moyo } from "./moyo.ts";
import { apply, lengthIn, meanOfSteps, operationsOfSetting, stepBetween, type Operation } from "./operations.ts";
import { equivalentSettings, imagesOf, leastBy, metricOf, type Change } from "./standard-setting.ts";
import { wyckoffPositions, type WyckoffPosition } from "./wyckoff.ts";

export interface Orbit {
  /** The first atom of the structure that belongs to it. */
  atom: number;
  /** Its exact place in the conventional cell. */
  site: number[];
  position: WyckoffPosition;
}

export interface Analysis {
  type: MoyoSpaceGroupType;
  hallNumber: number;
  tolerance: number;
  warnings: string[];
  /** The primitive cell in the frame of the structure, and the operations on it. */
  folded: Folded;
  primitiveOperations: Operation[];
  /** The conventional cell as it lies in the structure. */
  axes: Float64Array;
  /** The conventional cell with its exact shape, with a along x and b in the xy plane, and the operations on it. */
  cell: Float64Array;
  operations: Operation[];
  orbits: Orbit[];
  /** For each atom of the structure. */
  orbitOf(atom: number): Orbit;
}

/** The cell with the mean of the shapes that the operations give `axes`. */
export function idealCell(axes: Float64Array, operations: readonly Operation[]): Float64Array {
  const g = new Float64Array(9);
  for (const { matrix } of operations)
    metricOf(axes, matrix).forEach((value, k) => (g[k] += value / operations.length));
  const lengths = [g[0], g[4], g[8]].map(Math.sqrt);
  const angle = (i: number, j: number): number => (Math.acos(g[3 * i + j] / (lengths[i] * lengths[j])) * 180) / Math.PI;
  return cellOfParameters([...lengths, angle(1, 2), angle(0, 2), angle(0, 1)])!;
}

/** The special position of the given multiplicity that is nearest to `site`. */
function exactSite(
  site: number[],
  multiplicity: number,
  operations: readonly Operation[],
  cell: Float64Array,
): number[] {
  const steps = imagesOf(operations, site)
    .map((image) => stepBetween(site, image))
    .sort((a, b) => lengthIn(cell, a) - lengthIn(cell, b));
  return meanOfSteps(site, steps.slice(0, operations.length / multiplicity));
}

/** What a change of setting makes of each Wyckoff position that the orbits have. */
function positionsAfter(
  change: Change,
  samples: Map<WyckoffPosition, number[][]>,
  all: WyckoffPosition[],
): Map<WyckoffPosition, WyckoffPosition> {
  return new Map(
    Array.from(samples, ([old, images]) => {
      const alike = all.filter(({ multiplicity }) => multiplicity === old.multiplicity);
      const found = alike.length > 1 && alike.find(({ fits }) => images.some((image) => fits(apply(change, image))));
      return [old, found || old];
    }),
  );
}

export function analyzeSymmetry(
  caller: string,
  structure: Structure,
  options: SymmetryOptions,
  { folded, dataset, tolerance } = findGroup(caller, structure, options),
): Analysis {
  const [operations, positions] = [operationsOfSetting(dataset.hall_number), wyckoffPositions(dataset.hall_number)];
  const foundAxes = multiplyRows(dataset.std_linear, folded.cell);
  const [foundCell, toFound] = [idealCell(foundAxes, operations), invert3(dataset.std_linear)];

  const sites = rowsOf3(folded.fractional);
  const orbits = new Map<number, Orbit>();
  folded.siteOf.forEach((index, atom) => {
    if (orbits.has(dataset.orbits[index])) return;
    const position = positions.find(({ letter }) => letter === dataset.wyckoffs[index])!;
    const rough = [...multiplyRows(vec.subtract(sites[index], dataset.std_origin_shift), toFound)];
    orbits.set(dataset.orbits[index], {
      atom,
      position,
      site: exactSite(rough, position.multiplicity, operations, foundCell),
    });
  });

  const list = [...orbits.values()];
  const samples = new Map(
    [...new Map(list.map(({ position, site }) => [position, site]))].map(([position, site]) => [
      position,
      imagesOf(operations, site),
    ]),
  );
  const symbols = [...new Set(structure.species)].sort();
  const weightOf = (symbol: string): number => findElement(symbol)?.atomicNumber ?? 200 + symbols.indexOf(symbol);
  const groups = new Map<string, { weight: number; position: WyckoffPosition; count: number }>();
  for (const { atom, position } of list) {
    const weight = weightOf(structure.species[atom]);
    const key = `${weight} ${position.letter}`;
    groups.set(key, { weight, position, count: (groups.get(key)?.count ?? 0) + 1 });
  }
  const choices = equivalentSettings(dataset.number, operations, foundCell).map((change) => ({
    change,
    after: positionsAfter(change, samples, positions),
  }));
  const [{ change, after }] = leastBy(choices, ({ change, after }) => {
    const entries = [...groups.values()].map(({ weight, position, count }) => [
      positions.indexOf(after.get(position)!),
      weight,
      count,
    ]);
    const counts = positions.map(
      (_, rank) => -entries.reduce((sum, entry) => sum + (entry[0] === rank ? entry[2] : 0), 0),
    );
    const frame = frameOfCell(multiplyRows(change.axes, foundAxes));
    const origin = apply(change, [...multiplyRows(vec.scale(dataset.std_origin_shift, -1), toFound)]);
    // Among equals, the setting nearest to the frame and the origin of the structure.
    const byElement = entries.sort((a, b) => a[1] - b[1] || a[0] - b[0]).flatMap(([rank, , count]) => [rank, -count]);
    return [...counts, ...byElement, -(frame[0] + frame[4] + frame[8]), vec.norm(stepBetween([0, 0, 0], origin))];
  });
  for (const orbit of list)
    Object.assign(orbit, { site: apply(change, orbit.site), position: after.get(orbit.position) });

  const axes = multiplyRows(change.axes, foundAxes);
  return {
    type: moyo().space_group_type(dataset.number),
    hallNumber: dataset.hall_number,
    tolerance,
    warnings: toleranceWarnings(tolerance, options),
    folded,
    primitiveOperations: dataset.operations.map(({ rotation, translation }) => ({
      matrix: rotation,
      shift: translation,
    })),
    axes,
    cell: idealCell(axes, operations),
    operations,
    orbits: list,
    orbitOf: (atom) => orbits.get(dataset.orbits[folded.siteOf[atom]])!,
  };
}

/** The point group as exact Cartesian rotations in the frame of the structure, acting on rows. */
export function cartesianRotations({ axes, cell, operations }: Analysis): Float64Array[] {
  const toFractional = invert3(multiplyRows(cell, transpose3(frameOfCell(axes))));
  const matrices = new Map(operations.map(({ matrix }) => [Array.from(matrix).join(), matrix]));
  return Array.from(matrices.values(), (matrix) => conjugate3(toFractional, matrix));
}
