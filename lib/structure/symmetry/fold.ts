// Folds a supercell into a primitive cell. Moyo can do that too, but its time grows with the fourth power of the copies.
import { maxRowNorm } from "../../numerics/arrays.ts";
import { gcd, triangularBasis } from "../../numerics/integer-lattice.ts";
import { invert3, multiplyRows, rowsOf3, scaling3 } from "../../numerics/matrix3.ts";
import { rightHanded } from "../cell.ts";
import { picked } from "../edits.ts";
import { reducingMatrix } from "../reduce-cell.ts";
import { withoutForces } from "../structure-data.ts";
import { Structure } from "../structure.ts";
import { SiteFinder } from "./site-finder.ts";

/** A periodic cell of sites, each of which stands for some atoms of a structure. */
export interface Folded {
  cell: Float64Array;
  fractional: Float64Array;
  /** Only sites of one kind can be equivalent. */
  kinds: number[];
  /** For each atom of the structure, its site. */
  siteOf: Int32Array;
}

/** The same sites in a short, right-handed cell of the lattice `cell`. */
function inReducedCell(positions: Float64Array, lattice: Float64Array): Pick<Folded, "cell" | "fractional"> {
  const cell = rightHanded(multiplyRows(reducingMatrix(lattice, [true, true, true]), lattice));
  return { cell, fractional: multiplyRows(positions, invert3(cell)).map((value) => value - Math.floor(value)) };
}

/** The sites folded by a translation that takes each to `targets`, or `undefined` if they do not meet within the tolerance. */
function foldedBy(old: Folded, rough: number[], targets: Int32Array, tolerance: number): Folded | undefined {
  let order = 1;
  for (let site = targets[0]; site !== 0; site = targets[site]) if (++order > targets.length) return undefined;
  if (order === 1) return undefined;
  const whole = rough.map((value) => Math.round(order * value));
  if (gcd(whole.reduce(gcd), order) !== 1) return undefined;
  const [classOf, kinds, means]: [Int32Array, number[], number[]] = [new Int32Array(targets.length).fill(-1), [], []];
  const offsets = new Float64Array(3 * order);
  for (let first = 0; first < targets.length; first++) {
    if (classOf[first] >= 0) continue;
    const mean = [0, 0, 0];
    for (let copy = 0, site = first; copy < order; copy++, site = targets[site]) {
      if (classOf[site] >= 0) return undefined;
      classOf[site] = kinds.length;
      for (let k = 0; k < 3; k++) {
        const offset = old.fractional[3 * site + k] - old.fractional[3 * first + k] - (copy * whole[k]) / order;
        mean[k] += (offsets[3 * copy + k] = offset - Math.round(offset)) / order;
      }
    }
    if (
      maxRowNorm(
        multiplyRows(
          offsets.map((offset, k) => offset - mean[k % 3]),
          old.cell,
        ),
      ) > tolerance
    )
      return undefined;
    kinds.push(old.kinds[first]);
    means.push(...mean.map((offset, k) => offset + old.fractional[3 * first + k]));
  }
  const basis = triangularBasis([...rowsOf3(scaling3(order)), whole]).map((entry) => entry / order);
  return {
    ...inReducedCell(multiplyRows(means, old.cell), multiplyRows(basis, old.cell)),
    kinds,
    siteOf: old.siteOf.map((site) => classOf[site]),
  };
}

/** The sites folded by their shortest translation, if they have one. */
function foldedOnce(old: Folded, tolerance: number): Folded | undefined {
  const { cell, fractional, kinds } = old;
  const counts = new Map<number, number>();
  for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  if ([...counts.values()].reduce(gcd) === 1) return undefined;
  const [rarest] = [...counts].reduce((a, b) => (b[1] < a[1] ? b : a));
  const [pivot, ...others] = [...kinds.keys()].filter((site) => kinds[site] === rarest);
  const steps = Float64Array.from({ length: 3 * others.length }, (_, k) => {
    const step = fractional[3 * others[Math.floor(k / 3)] + (k % 3)] - fractional[3 * pivot + (k % 3)];
    return step - Math.round(step);
  });
  const vectors = multiplyRows(steps, cell);
  const lengths = others.map((_, k) => Math.hypot(vectors[3 * k], vectors[3 * k + 1], vectors[3 * k + 2]));
  const [finder, wideFinder] = [2, 4].map((times) => new SiteFinder(fractional, cell, times * tolerance));
  const targets = new Int32Array(kinds.length);
  // A place that one translation found empty, such as a vacancy, refutes most others at once.
  let hole: { place: number[]; kind: number } | undefined;
  for (const candidate of [...others.keys()].sort((a, b) => lengths[a] - lengths[b])) {
    const [u, v, w] = steps.subarray(3 * candidate, 3 * candidate + 3);
    if (hole && finder.find(hole.place[0] - u, hole.place[1] - v, hole.place[2] - w, kinds, hole.kind) >= 0) continue;
    const mean = [u, v, w];
    const isTranslation = kinds.every((kind, site) => {
      const place = [fractional[3 * site] + u, fractional[3 * site + 1] + v, fractional[3 * site + 2] + w];
      targets[site] = finder.find(place[0], place[1], place[2], kinds, kind);
      for (let k = 0; k < 3; k++) mean[k] += finder.step[k] / kinds.length;
      if (targets[site] < 0 && wideFinder.find(place[0], place[1], place[2], kinds, kind) < 0) hole = { place, kind };
      return targets[site] >= 0;
    });
    const folded = isTranslation && foldedBy(old, mean, targets, tolerance);
    if (folded) return folded;
  }
  return undefined;
}

/** The primitive cell, in the frame of the atoms. Each atom is within `tolerance` Å of the mean of its copies. */
export function foldToPrimitive(
  positions: Float64Array,
  cell: Float64Array,
  kinds: number[],
  tolerance: number,
): Folded {
  let folded: Folded = { ...inReducedCell(positions, cell), kinds, siteOf: Int32Array.from(kinds.keys()) };
  for (let next: Folded | undefined = folded; next; next = foldedOnce(folded, tolerance)) folded = next;
  return folded;
}

/** The primitive cell as a structure: the first atom of each site, with its columns, at the site's image nearest to it. */
export function foldedStructure(
  { data, atomCount }: Structure,
  { cell, fractional, kinds, siteOf }: Folded,
): Structure {
  const atoms = new Int32Array(kinds.length);
  for (let atom = atomCount - 1; atom >= 0; atom--) atoms[siteOf[atom]] = atom;
  const few = picked(data, atoms);
  const places = multiplyRows(few.positions, invert3(cell)).map(
    (value, k) => fractional[k] + Math.round(value - fractional[k]),
  );
  const charge = (data.charge * atoms.length) / atomCount;
  return new Structure({
    ...few,
    cell,
    positions: multiplyRows(places, cell),
    charge,
    columns: withoutForces(few.columns),
  });
}
