import { checkFinite, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import type { PairModel } from "../../model/pair-model.ts";
import { Corrector, followBranch } from "../../numerics/continuation.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress, type Progress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { createStructure, type Structure } from "../../structure/structure.ts";
import { bondFunction } from "../bond-function.ts";
import { latticeOf, type TriangularLattice } from "../triangular-lattice.ts";
import { crackDomain } from "./crack-domain.ts";
import { configurationChart, describeTrapping, K_UNIT, snakingChart } from "./crack-view.ts";
import { firstPoint } from "./first-point.ts";
import { FlexibleBoundary } from "./flexible-boundary.ts";
import { SnakingCurve, type Sample } from "./snaking-curve.ts";

export interface CrackOptions {
  /** R*: atoms interact with those that were up to this many spacings away in the perfect lattice. Default 1. */
  rangeInSpacings?: number;
  /** R: atoms within R + R* spacings of the middle relax. Default 32. The error of K falls about as 1/√R. */
  radiusInSpacings?: number;
  /** How far the tip is followed, half of it to each side of the middle. Default 1. */
  lengthInSpacings?: number;
}

/** A crack's range of lattice trapping. Each K is a stress intensity factor, in eV/Å^(3/2). */
export interface CrackTrapping extends TriangularLattice {
  /** The crack recedes below `kMinus`, and runs above `kPlus`. They are the extremes of K while the tip crosses the middle spacing. */
  readonly kMinus: number;
  readonly kPlus: number;
  /** 1 − K−/K+. */
  readonly trappingStrength: number;
  /** The atoms of the whole disk. */
  readonly atomCount: number;
  /** The snaking curve: `tip`, `K`, and `stable`, which says that K rises along it. */
  readonly table: Table;
  readonly warnings: string[];
  /** The atoms where the curve first has its tip at this position, in Å. They have the columns `displacement` and `free`. */
  configurationAt(tip: number): Structure;
  /**
   * The energy barriers in eV for the tip to break or to heal one bond, at a K within the range. In a finite disk the curve
   * tilts, so near either end of the range the state on one side of the saddle, and its barrier, may be missing.
   */
  barrierAt(K: number): { advance: number | undefined; retreat: number | undefined };
  plot(): Chart;
  /** The bonds around the tip, colored by their stretch. @param options.radius In Å. Default: six spacings. */
  plotConfiguration(tip: number, options?: { radius?: number }): Chart;
}

/** Along the curve, in spacings. A bond breaks every half spacing. */
const STEP = 0.065;
const TOLERANCE = 1e-5;
const MOST_POINTS_A_SPACING = 1000;
/** The share of the range of K by which the curve may drift over a spacing. */
const MOST_TILT = 0.5;
/** The share of a bond's energy that may lie in a tail that was made up. */
const MOST_TAIL = 0.01;
const MOST_BONDS = 4e6;

function followTip(boundary: FlexibleBoundary, length: number, name: string, progress: Progress): SnakingCurve {
  const { tip } = boundary;
  const corrector = new Corrector(boundary, new Float64Array(tip + 2).fill(1), TOLERANCE);
  progress.update(0, "seeking a first solution");
  const start = firstPoint(boundary, corrector, -length / 2);
  const remedy =
    "Try a larger radiusInSpacings. A potential may also blunt the crack, or its curvature may jump, as at an abrupt cutoff";
  if (!start) throw new Error(`crackTrapping: no crack is in balance with ${name}. ${remedy}.`);
  const { points, outcome } = followBranch(corrector, start, {
    towards: new Float64Array(tip + 2).with(tip, 1),
    step: STEP,
    maxPoints: MOST_POINTS_A_SPACING * length,
    isDone(found) {
      progress.update(0.5 + found.at(-1)!.x[tip] / length);
      return found.at(-1)!.x[tip] > length / 2;
    },
  });
  if (outcome === "done") return new SnakingCurve(boundary, points);
  throw new Error(
    `crackTrapping: with ${name} the curve could not be followed beyond a tip at ${points.at(-1)!.x[tip].toFixed(3)} spacings. ${remedy}.`,
  );
}

function doubtsAbout(central: readonly Sample[]): string[] {
  const Ks = central.map(({ K }) => K);
  const tilt = Math.abs(Ks.at(-1)! - Ks[0]) / (Math.max(...Ks) - Math.min(...Ks));
  return tilt < MOST_TILT
    ? []
    : [
        `The tilt of the curve in this finite disk makes up ${Math.round(100 * tilt)}% of the range, which so overstates the trapping. Give a larger radiusInSpacings.`,
      ];
}

const doubtsAboutTail = (share: number): string[] =>
  share < MOST_TAIL
    ? []
    : [
        `The potential still pulls at its cutoff. Its force was continued by an exponential, which holds ${Math.round(100 * share)}% of a bond's energy. Give the potential to a longer distance.`,
      ];

function checkSizes(caller: string, options: CrackOptions, range: number): { radius: number; length: number } {
  const radius = checkFinite(caller, "radiusInSpacings", options.radiusInSpacings ?? 32);
  const length = checkFinite(caller, "lengthInSpacings", options.lengthInSpacings ?? 1);
  if (radius < 4) throw new RangeError(`${caller}: radiusInSpacings must be at least 4, but got ${radius}.`);
  if (length < 1 || length > radius / 2)
    throw new RangeError(`${caller}: lengthInSpacings must be from 1 to half the radius, but got ${length}.`);
  const bonds = (2 / 3) * (Math.PI * (radius + 3 * range) * range) ** 2;
  if (bonds > MOST_BONDS)
    throw new RangeError(
      `${caller}: this disk has about ${bonds.toPrecision(2)} bonds, and the limit is ${MOST_BONDS}. Give a smaller radius or range.`,
    );
  return { radius, length };
}

/**
 * Lattice trapping of a mode I crack in the two-dimensional triangular lattice, for any pair potential (Buze, Woolley and
 * Mihai, 2022, SIAM J. Appl. Math.). The far field follows the tip, and numerical continuation traces the stress
 * intensity factor K as the tip advances. That paper counts each bond twice, so its a₁ = 1 is `epsilon: 2`.
 *
 * @example
 * crackTrapping(lennardJones({ epsilon: 2, sigma: 2 ** (-1 / 6) }), { rangeInSpacings: 1, radiusInSpacings: 32 }).kPlus;
 */
export function crackTrapping(potential: PairModel | Model, options: CrackOptions = {}): CrackTrapping {
  const caller = "crackTrapping";
  checkOptions(caller, options, ["rangeInSpacings", "radiusInSpacings", "lengthInSpacings"]);
  const range = options.rangeInSpacings ?? 1;
  const lattice = latticeOf(caller, potential, range);
  const [{ radius, length }, { latticeConstant: spacing, griffithK }] = [checkSizes(caller, options, range), lattice];
  const domain = crackDomain(radius, range);
  const { pair, tailEnergy } = bondFunction(potential as PairModel);
  const boundary = new FlexibleBoundary(domain, pair, lattice);
  const curve = withProgress("Crack", (progress) => followTip(boundary, length, potential.name, progress));
  const { samples } = curve;
  const central = samples.slice(
    samples.findIndex(({ tip }) => tip >= -0.5),
    samples.findIndex(({ tip }) => tip > 0.5),
  );
  const [kMinus, kPlus] = [Math.min, Math.max].map((pick) => griffithK * pick(...central.map(({ K }) => K)));
  const rows = samples
    .map(({ tip, K }, k) => ({
      tip: tip * spacing,
      K: K * griffithK,
      stable: k === 0 ? samples[1].K > K : K > samples[k - 1].K,
    }))
    .filter((_, k) => k % 8 === 0);

  function positionsAt(who: string, position: number): Float64Array {
    const [first, last] = [samples[0], samples.at(-1)!];
    // The ends of the length asked for count as inside, whatever the rounding.
    const level = checkFinite(who, "tip", position) / spacing;
    const found = Math.abs(level - first.tip) < TOLERANCE ? first : curve.crossings("tip", level)[0];
    if (!found)
      throw new RangeError(
        `${who}: tip must be from ${(first.tip * spacing).toPrecision(4)} to ${(last.tip * spacing).toPrecision(4)} Å, but got ${position}. Give a larger lengthInSpacings.`,
      );
    boundary.place(curve.stateAt(found.arclength));
    return boundary.positions;
  }

  const trapping: CrackTrapping = {
    ...{ kMinus, kPlus, trappingStrength: 1 - kMinus / kPlus, ...lattice, atomCount: domain.sites.length / 2 },
    table: createTable(rows, { units: { tip: "Å", K: K_UNIT } }),
    warnings: [...doubtsAbout(central), ...doubtsAboutTail(Math.abs(tailEnergy / pair.energy(spacing)))],
    configurationAt(position) {
      const positions = positionsAt("configurationAt", position);
      const rowsOf = (flat: Float64Array): number[][] =>
        Array.from({ length: trapping.atomCount }, (_, k) => [spacing * flat[2 * k], spacing * flat[2 * k + 1], 0]);
      const displacement = rowsOf(positions.map((value, k) => value - domain.sites[k]));
      const free = displacement.map((_, site) => site < domain.freeCount);
      return createStructure({ species: "atom", positions: rowsOf(positions), columns: { displacement, free } });
    },
    barrierAt(K) {
      const states = curve.crossings("K", checkFinite("barrierAt", "K", K) / griffithK);
      const rankOf = (k: number): number => Math.abs(states[k].tip) + (states[k - 1] && states[k + 1] ? 0 : length);
      const [saddle] = [...states.keys()].filter((k) => !states[k].isRising).sort((a, b) => rankOf(a) - rankOf(b));
      if (!(K > kMinus && K < kPlus))
        throw new RangeError(`barrierAt: the crack is trapped only from K = ${kMinus} to ${kPlus}, but got ${K}.`);
      if (saddle === undefined) return { advance: undefined, retreat: undefined };
      const [advance, retreat] = [states[saddle - 1], states[saddle + 1]].map(
        (state) => state && curve.energyBetween(state.arclength, states[saddle].arclength, K / griffithK),
      );
      return { advance, retreat };
    },
    plot: () => snakingChart(trapping),
    plotConfiguration(position, own = {}) {
      const who = "plotConfiguration";
      checkOptions(who, own, ["radius"]);
      const shown = checkPositive(who, "radius", own.radius ?? 6 * spacing) / spacing;
      return configurationChart(domain, positionsAt(who, position), Math.max(2, shown), position);
    },
  };
  return asResult(trapping, () => describeTrapping(trapping, potential.name));
}
