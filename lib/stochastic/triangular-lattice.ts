import { checkFinite, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { Model } from "../model/model.ts";
import type { PairFunction, PairModel } from "../model/pair-model.ts";
import { bondFunction } from "./bond-function.ts";

/** A sheet's properties in the potential's own units, eV and Å. One eV/Å² is 16.02177 N/m. */
export interface TriangularLattice {
  /** The spacing at zero stress, in Å. */
  readonly latticeConstant: number;
  /** μ = C₁₁₂₂ = C₁₁₁₁/3, in eV/Å². */
  readonly shearModulus: number;
  /** γ of one unrelaxed edge along a close-packed row, in eV/Å. */
  readonly surfaceEnergy: number;
  /** Griffith's critical stress intensity factor in mode I, 4 √(γμ/3), in eV/Å^(3/2). */
  readonly griffithK: number;
}

/** The bonds of one length, in spacings: how many there are an atom, and how many cross a spacing of the edge. */
interface Shell {
  distance: number;
  count: number;
  cut: number;
}

/** The margin lets 1.732 stand for √3. */
export const RANGE_MARGIN = 1e-3;
const MOST_RANGE = 50;
let latest: { range: number; shells: Shell[] } | undefined;

function shellsWithin(range: number): Shell[] {
  if (latest?.range === range) return latest.shells;
  const shells = new Map<number, Shell>();
  const reach = Math.ceil(2 * range);
  for (let row = 0; row <= reach; row++) {
    for (let column = row === 0 ? 1 : -reach; column <= reach; column++) {
      const squared = column * column + column * row + row * row;
      if (Math.sqrt(squared) > range + RANGE_MARGIN) continue;
      const { count, cut } = shells.get(squared) ?? { count: 0, cut: 0 };
      shells.set(squared, { distance: Math.sqrt(squared), count: count + 1, cut: cut + row });
    }
  }
  latest = { range, shells: [...shells.values()] };
  return latest.shells;
}

/** The search for spacings shrinks them by this factor, until the energy is so many times the deepest well's. */
const [SHRINK, CORE] = [0.94, 30];

/** Of the spacings below ten cutoffs at which the tension vanishes, that of the lowest energy. A potential may have several wells. */
function stressFreeSpacing(pair: PairFunction, shells: Shell[], cutoff: number): number {
  const energy = (l: number): number =>
    shells.reduce((sum, { distance, count }) => sum + count * pair.energy(distance * l), 0);
  const tension = (l: number): number =>
    shells.reduce((sum, { distance, count }) => sum + count * distance * pair.slope(distance * l), 0);
  const stiffness = (l: number): number =>
    shells.reduce((sum, { distance, count }) => sum + count * distance ** 2 * pair.curvature(distance * l), 0);
  function rootBetween(low: number, high: number): number {
    let spacing = low;
    for (let step = 0; step < 100; step++) {
      const value = tension(spacing);
      if (value < 0) low = spacing;
      else high = spacing;
      const next = spacing - value / stiffness(spacing);
      if (Math.abs(next - spacing) < 1e-12 * spacing) return next;
      spacing = next > low && next < high ? next : (low + high) / 2;
    }
    return spacing;
  }
  let [high, best, lowest] = [cutoff, NaN, 0];
  while (tension(high) < 0 && high < 10 * cutoff) high /= SHRINK;
  for (let wasPulling = tension(high) >= 0; high > 1e-3 * cutoff; high *= SHRINK) {
    const isPulling = tension(SHRINK * high) >= 0;
    const root = wasPulling && !isPulling ? rootBetween(SHRINK * high, high) : undefined;
    if (root && energy(root) < lowest) [best, lowest] = [root, energy(root)];
    if (!wasPulling && !isPulling && lowest < 0 && energy(SHRINK * high) > -CORE * lowest) break;
    wasPulling = isPulling;
  }
  return best;
}

/**
 * The Cauchy-Born properties of the two-dimensional triangular lattice, for any pair potential (Buze, Woolley and Mihai,
 * 2022, SIAM J. Appl. Math.). That paper counts each bond twice, so its a₁ = 1 is `epsilon: 2`.
 *
 * @param options.rangeInSpacings Atoms interact up to this many spacings apart, whatever the potential's cutoff: 1 (the
 * default) for nearest neighbors, √3 for second, 2 for third.
 * @example
 * triangularLattice(lennardJones({ epsilon: 2, sigma: 2 ** (-1 / 6) }), { rangeInSpacings: 2 }).griffithK;
 */
export function triangularLattice(
  potential: PairModel | Model,
  options: { rangeInSpacings?: number } = {},
): TriangularLattice {
  checkOptions("triangularLattice", options, ["rangeInSpacings"]);
  return latticeOf("triangularLattice", potential, options.rangeInSpacings ?? 1);
}

export function latticeOf(caller: string, potential: PairModel | Model, range: number): TriangularLattice {
  if (typeof (potential as PairModel | undefined)?.pairFunction !== "function") {
    throw new TypeError(
      `${caller}: potential must be a pair potential such as lennardJones(…), but got ${describeValue(potential?.name ?? potential)}.`,
    );
  }
  if (Object.keys((potential.recipe.args[0] as { pairs?: object }).pairs ?? {}).length > 1)
    throw new RangeError(
      `${caller}: the lattice has one element, but ${potential.name} has several pairs. Give one alone.`,
    );
  checkFinite(caller, "rangeInSpacings", range);
  if (range < 1 || range > MOST_RANGE)
    throw new RangeError(`${caller}: rangeInSpacings must be from 1 to ${MOST_RANGE}, but got ${range}.`);
  const { cutoff, name } = potential as PairModel;
  const [{ pair }, shells] = [bondFunction(potential as PairModel), shellsWithin(range)];
  const spacing = stressFreeSpacing(pair, shells, cutoff);
  let [shear, broken] = [0, 0];
  for (const { distance, count, cut } of shells) {
    const r = distance * spacing;
    // Over the six-fold symmetric bonds of a shell, cos²θ sin²θ averages to 1/8.
    shear += (count * r * (r * pair.curvature(r) - pair.slope(r))) / 8;
    broken -= cut * pair.energy(r);
  }
  const shearModulus = shear / ((Math.sqrt(3) / 2) * spacing ** 2);
  const surfaceEnergy = broken / (2 * spacing);
  if (!(shearModulus > 0 && surfaceEnergy > 0))
    throw new RangeError(`${caller}: ${name} does not bind a stable triangular lattice.`);
  return {
    latticeConstant: spacing,
    shearModulus,
    surfaceEnergy,
    griffithK: 4 * Math.sqrt((surfaceEnergy * shearModulus) / 3),
  };
}
