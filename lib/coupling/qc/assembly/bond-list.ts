// The bonds that sampled atoms need: those of the perfect lattice, or those found among the atoms where they are now.
import type { Curve } from "../../../model/central-forces.ts";
import { growingFloats, growingIntegers, type Growing } from "../../../numerics/key-index.ts";
import { invert3, multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { forEachPair } from "../../../structure/find-pairs.ts";
import type { Periodicity } from "../../../structure/structure-data.ts";
import type { Bond } from "../problem/interactions.ts";
import type { Site } from "../problem/lattice.ts";
import type { Points } from "./points.ts";

/** A bond is the vector of its kind, plus the displacement of its second point, less that of its first. */
export class BondList {
  readonly ends: Growing<Int32Array> = growingIntegers();
  readonly kinds: Growing<Int32Array> = growingIntegers();
  readonly weights: Growing<Float64Array> = growingFloats();
  /** By kind. Kinds past the last law have the first. */
  readonly vectors: Growing<Float64Array> = growingFloats();
  readonly laws: Curve[] = [];

  add(first: number, second: number, kind: number, weight: number): void {
    this.ends.push(first);
    this.ends.push(second);
    this.kinds.push(kind);
    this.weights.push(weight);
  }
}

/** Three numbers a bond: F r, or (F − I) r for a spring. */
export function deformedVectors(bonds: readonly Bond[], F: Float64Array): Float64Array {
  const vectors = multiplyRows(
    bonds.flatMap(({ vector }) => vector),
    transpose3(F),
  );
  bonds.forEach(({ isSpring, vector }, k) => isSpring && vector.forEach((x, axis) => (vectors[3 * k + axis] -= x)));
  return vectors;
}

/** The point at the far end of a bond of the perfect lattice, or at its start if `sign` is −1; −1 if there is no such bond. */
export function partnerOf(
  points: Points,
  site: Site,
  bond: Bond,
  sign: number,
  kind: number = points.mesh.problem.kindOf(site),
): number {
  const { problem } = points.mesh;
  if (kind !== (sign > 0 ? bond.from : bond.to)) return -1;
  const other = site + sign * bond.offset;
  if (
    problem.cracks.length > 0 &&
    !points.isPerfect &&
    problem.isCut(problem.body.positionOf(site), problem.body.positionOf(other))
  )
    return -1;
  return points.at(other);
}

export function latticeBondList({ mesh }: Points, F: Float64Array): BondList {
  const [list, [bonds]] = [new BondList(), mesh.problem.interactions.bonds];
  for (const x of deformedVectors(bonds, F)) list.vectors.push(x);
  list.laws.push(...bonds.map(({ law }) => law));
  return list;
}

/** The weight of a bond, from those of its ends, which are zero for atoms that are not sampled. */
export type Weighing = (first: number, second: number) => number;

/** Adds each bond of the perfect lattice that has a sampled end, once. */
export function addLatticeBonds(list: BondList, points: Points, weights: Float64Array, weigh: Weighing): void {
  const [bonds] = points.mesh.problem.interactions.bonds;
  weights.forEach((weight, point) => {
    if (weight === 0) return;
    const site = points.siteOf(point);
    const own = points.mesh.problem.kindOf(site);
    for (let kind = 0; kind < bonds.length; kind++) {
      const ahead = partnerOf(points, site, bonds[kind], 1, own);
      if (ahead >= 0) list.add(point, ahead, kind, weigh(weight, ahead < weights.length ? weights[ahead] : 0));
      const behind = partnerOf(points, site, bonds[kind], -1, own);
      if (behind >= 0 && !(behind < weights.length && weights[behind] !== 0))
        list.add(behind, point, kind, weigh(weight, 0));
    }
  });
}

/** Each bond within `radius` that has a sampled end, among the points as they are displaced. */
export function searchedBondList(
  points: Points,
  F: Float64Array,
  displaced: Float64Array,
  radius: number,
  weights: Float64Array,
  weigh: Weighing,
): BondList {
  const { problem } = points.mesh;
  const { body, components, cracks } = problem;
  const [list, reference, transposed] = [new BondList(), new Float64Array(displaced.length), transpose3(F)];
  for (let point = 0; point < points.count; point++) reference.set(body.positionOf(points.siteOf(point)), 3 * point);
  const positions = multiplyRows(reference, transposed).map((x, k) => x + displaced[k]);
  const undo = invert3(transposed);
  const pbc = [0, 1, 2].map((axis) => body.periodic[axis] ?? axis < components) as unknown as Periodicity;
  list.laws.push(problem.interactions.bonds[0][0].law);
  forEachPair({ positions, cell: multiplyRows(body.box, transposed) }, pbc, radius, (p, q, x, y, z) => {
    const first = p < weights.length ? weights[p] : 0;
    const second = q < weights.length ? weights[q] : 0;
    if ((first === 0 && second === 0) || !points.isAtom(p) || !points.isAtom(q)) return;
    x = x - displaced[3 * q] + displaced[3 * p];
    y = y - displaced[3 * q + 1] + displaced[3 * p + 1];
    z = z - displaced[3 * q + 2] + displaced[3 * p + 2];
    if (cracks.length > 0 && !points.isPerfect) {
      // The bond may end at a periodic image of q.
      const from = reference.subarray(3 * p, 3 * p + 3);
      if (problem.isCut(from, vec.add(from, multiplyRows([x, y, z], undo)))) return;
    }
    list.add(p, q, list.kinds.length, weigh(first, second));
    list.vectors.push(x);
    list.vectors.push(y);
    list.vectors.push(z);
  });
  return list;
}
