// What the atoms do to each other, in the one form that the assembler takes.
import { checkFinite, checkInteger, checkNumbers, describeValue } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { curveOf, type Curve } from "../../../model/central-forces.ts";
import { checkModel, type Model } from "../../../model/model.ts";
import type { PairFunction, PairModel } from "../../../model/pair-model.ts";
import type { Lattice, Step } from "./lattice.ts";

/** One bond of the pattern that repeats through the lattice. It counts once. */
export interface Bond extends Step {
  /** The kind of site that it leaves, and the kind that it reaches. */
  readonly from: number;
  readonly to: number;
  /** Its energy against its length; for a spring, against the length of its ends' relative displacement. */
  readonly law: Curve;
  readonly isSpring: boolean;
}

export interface Interactions {
  readonly name: string;
  /** The longest bond, in Å. */
  readonly range: number;
  /** Bonds that are stretched beyond this have no energy. */
  readonly cutoff: number;
  /** By grain. */
  readonly bonds: readonly (readonly Bond[])[];
  readonly density?: Curve;
  readonly embedding?: Curve;
  /** The kinds of site repeat after so many steps along each basis vector. */
  readonly period: readonly number[];
  readonly kindCount: number;
}

export interface NetworkBond {
  /** The site that the bond leaves, within the period. Default: every site. */
  from?: ArrayLike<number>;
  /** To its other end, in sites along each cell vector. */
  step: ArrayLike<number>;
  /** Its energy against its length: a pair model, whose cutoff does not count, or its functions. */
  potential?: PairModel | PairFunction;
  /** In place of `potential`: k in ½ k |u(end) − u(start)|², in eV/Å². */
  spring?: number;
}

export interface BondNetwork {
  readonly period: readonly number[];
  readonly bonds: readonly NetworkBond[];
}

const MOST_KINDS = 64;
/** Bonds are listed to this multiple of the cutoff, since a strain brings some within it. */
const [SMALL_STRAINS, LARGE_STRAINS] = [1.1, 1.35];

export function kindAt(period: readonly number[], coordinates: ArrayLike<number>): number {
  let kind = 0;
  for (let axis = period.length - 1; axis >= 0; axis--)
    kind = kind * period[axis] + coordinates[axis] - period[axis] * Math.floor(coordinates[axis] / period[axis]);
  return kind;
}

/**
 * A periodic pattern of bonds, each with its own potential, which `qc.problem` takes in place of a model. The crystal's cell
 * must have one atom.
 *
 * @param options.period After how many sites the pattern repeats along each cell vector. Default 1.
 * @example
 * qc.bondNetwork([{ from: [0], step: [1], spring: 1 }, { from: [1], step: [1], spring: 3 }], { period: [2] });
 */
export function bondNetwork(bonds: readonly NetworkBond[], options: { period?: ArrayLike<number> } = {}): BondNetwork {
  const caller = "qc.bondNetwork";
  checkOptions(caller, options, ["period"]);
  if (!Array.isArray(bonds) || bonds.length === 0)
    throw new TypeError(
      `${caller}: give a list of bonds such as { step: [1], spring: 1 }, but got ${describeValue(bonds)}.`,
    );
  const wholes = (name: string, values: unknown, least: number, length?: number): number[] =>
    Array.from(checkNumbers(caller, name, values, length), (value) => checkInteger(caller, name, value, least, 1000));
  const { length } = checkNumbers(caller, "bonds[0].step", bonds[0]?.step);
  const period = wholes("period", options.period ?? new Array(length).fill(1), 1, length);
  if (period.reduce((a, b) => a * b) > MOST_KINDS)
    throw new RangeError(`${caller}: a period may hold up to ${MOST_KINDS} sites.`);
  (bonds as NetworkBond[]).forEach((bond, k) => {
    checkOptions(caller, bond, ["from", "step", "potential", "spring"]);
    if (wholes(`bonds[${k}].step`, bond.step, -1000, length).every((value) => value === 0))
      throw new RangeError(`${caller}: bonds[${k}].step leads nowhere.`);
    if (bond.from) wholes(`bonds[${k}].from`, bond.from, 0, length);
    const potential = bond.potential as Partial<PairModel & PairFunction> | undefined;
    if (bond.spring !== undefined) checkFinite(caller, `bonds[${k}].spring`, bond.spring);
    if ((bond.spring === undefined) === !(potential?.pairFunction ?? potential?.curvature))
      throw new TypeError(`${caller}: bonds[${k}] needs either a pair potential or a spring.`);
  });
  return Object.freeze({ period, bonds: [...bonds] });
}

function lawOf({ potential, spring = 0 }: NetworkBond): Curve {
  if (potential) return curveOf("pairFunction" in potential ? potential.pairFunction() : potential);
  return (stretch, out) => {
    out[0] = (spring * stretch * stretch) / 2;
    out[1] = spring * stretch;
    out[2] = spring;
  };
}

export function networkInteractions({ period, bonds: given }: BondNetwork, lattice: Lattice): Interactions {
  const kindCount = period.reduce((a, b) => a * b);
  const startOf = (kind: number): number[] =>
    period.map((count, axis) => Math.floor(kind / period.slice(0, axis).reduce((a, b) => a * b, 1)) % count);
  const bonds = given.flatMap((bond) => {
    const [step, law] = [lattice.stepOf(Array.from(bond.step)), lawOf(bond)];
    return (bond.from ? [kindAt(period, bond.from)] : [...new Array(kindCount).keys()]).map((from) => {
      const to = kindAt(
        period,
        startOf(from).map((value, axis) => value + step.coordinates[axis]),
      );
      return { ...step, from, to, law, isSpring: !bond.potential };
    });
  });
  const range = Math.max(...bonds.map(({ vector }) => Math.hypot(...vector)));
  return { name: "a network of bonds", range, cutoff: Infinity, bonds: [bonds], period, kindCount };
}

/** @param maySlip Whether atoms may change their neighbors. */
export function modelInteractions(
  caller: string,
  model: Model,
  element: string,
  lattices: readonly Lattice[],
  maySlip: boolean,
  given: number | undefined,
): Interactions {
  checkModel(caller, model);
  const forces = model.centralForces?.(element);
  if (!forces)
    throw new TypeError(`${caller}: the model must be a pair or embedded-atom potential, which ${model.name} is not.`);
  const { cutoff, endsSmoothly, pair: law, density, embedding } = forces;
  const range = given ?? cutoff * (maySlip ? LARGE_STRAINS : endsSmoothly ? SMALL_STRAINS : 1);
  const [{ rank, volume }] = lattices;
  if ((2 * range) ** rank / volume > 1e5)
    throw new RangeError(`${caller}: a range of ${range} Å holds too many neighbors. Give a shorter cutoff or range.`);
  const bonds = lattices.map((lattice) =>
    lattice.stepsWithin(range).map((step) => ({ ...step, from: 0, to: 0, law, isSpring: false })),
  );
  if (bonds[0].length === 0) throw new RangeError(`${caller}: the crystal has no neighbors within ${range} Å.`);
  const ending = endsSmoothly || maySlip ? cutoff : Infinity;
  return { name: model.name, range, cutoff: ending, bonds, density, embedding, period: [], kindCount: 1 };
}
