// What all pair potentials share: parameters by pair of elements, the ways to end at the cutoff, and the tables.
import { checkPositive, describeValue } from "../core/checks.ts";
import { checkChoice, type Choice } from "../core/options.ts";
import type { Recipe } from "../core/recipe.ts";
import { curveOf, type CentralForces } from "../model/central-forces.ts";
import { defineModel } from "../model/model.ts";
import type { PairFunction, PairModel } from "../model/pair-model.ts";
import { pass, type Kernel } from "./engine/engine.ts";
import { kernelModel } from "./engine/kernel-model.ts";

/**
 * How a pair potential ends at its cutoff r_c. `"plain"`: it drops to zero, as in LAMMPS. `"shifted"`: φ(r_c) is
 * subtracted, as in ASE. `"smooth"`: it is multiplied by 1 − 10t³ + 15t⁴ − 6t⁵, where t runs from 0 at 0.8 r_c to 1 at
 * r_c, so that forces and stiffness are continuous too.
 */
export type Truncation = "plain" | "shifted" | "smooth";

export interface CutoffOptions {
  /** In Å. */
  cutoff?: number;
  /** How the potential ends. Default: `"shifted"` if you give a cutoff, else `"smooth"`. */
  truncation?: Choice<Truncation>;
}

/** One set of parameters for all atoms, or a set for each pair of elements, as in `pairs: { "Na-Cl": … }`. */
export type ByPair<Parameters> = (Parameters | { pairs: Readonly<Record<string, Parameters & { cutoff?: number }>> }) &
  CutoffOptions;

export interface Bond {
  readonly pair: PairFunction;
  readonly cutoff: number;
  /** Below this distance the function is not to be asked. */
  readonly start?: number;
}

export const TAPER_START = 0.8;
export const ANY_PAIR = "*-*";

const TABLE_PASSES = [pass("tabulatedPair")];
/** The tables have a knot at every 1/2000 of the cutoff, so one lies where the taper starts. */
const KNOTS = 2000;
const FIRST_KNOT = 40;

export function truncationOf(caller: string, options: CutoffOptions & { pairs?: object }): Truncation {
  const hasCutoff = [options, ...Object.values(options.pairs ?? {})].some((part) => part?.cutoff !== undefined);
  return checkChoice(caller, "truncation", options.truncation ?? (hasCutoff ? "shifted" : "smooth"), [
    "plain",
    "shifted",
    "smooth",
  ]);
}

/** The parameters by pair, each with the common cutoff unless it has its own. Those for all atoms stand under `ANY_PAIR`. */
export function parametersByPair<P extends object>(
  caller: string,
  options: ByPair<P>,
): Map<string, P & { cutoff?: number }> {
  const { pairs, cutoff, ...own } = options as CutoffOptions & { pairs?: Record<string, P> };
  delete own.truncation;
  if (cutoff !== undefined) checkPositive(caller, "cutoff", cutoff);
  if (pairs === undefined) return new Map([[ANY_PAIR, { ...(own as P), cutoff }]]);
  if (Object.keys(own).length > 0)
    throw new TypeError(`${caller}: give ${Object.keys(own)[0]} within each of the pairs, not beside them.`);
  const entries = Object.entries(pairs ?? {});
  const wrong = entries.find(([key]) => !/^[^\s-]+-[^\s-]+$/.test(key));
  if (wrong || entries.length === 0)
    throw new TypeError(
      `${caller}: the keys of pairs must look like "Na-Cl", but got ${describeValue(wrong?.[0] ?? pairs)}.`,
    );
  return new Map(entries.map(([key, parameters]) => [key, { cutoff, ...parameters }]));
}

/** φ, φ′ and φ″ with the truncation applied. */
function truncated({ pair, cutoff }: Bond, truncation: Truncation, r: number): number[] {
  const [energy, slope, curvature] = [pair.energy(r), pair.slope(r), pair.curvature(r)];
  if (truncation === "shifted") return [energy - pair.energy(cutoff * (1 - 1e-14)), slope, curvature];
  const width = (1 - TAPER_START) * cutoff;
  const t = (r - TAPER_START * cutoff) / width;
  if (truncation === "plain" || t <= 0) return [energy, slope, curvature];
  const taper = 1 - t ** 3 * (10 - t * (15 - 6 * t));
  const [fall, bend] = [(-30 * (t * (1 - t)) ** 2) / width, (-60 * t * (1 - t) * (1 - 2 * t)) / width ** 2];
  return [energy * taper, slope * taper + energy * fall, curvature * taper + 2 * slope * fall + energy * bend];
}

function centralForcesOf(bond: Bond, truncation: Truncation): CentralForces {
  const { pair, cutoff } = bond;
  const plain = curveOf(pair, truncation === "shifted" ? pair.energy(cutoff * (1 - 1e-14)) : 0);
  if (truncation !== "smooth") return { cutoff, endsSmoothly: false, pair: plain };
  return {
    ...{ cutoff, endsSmoothly: true },
    pair: (r, out, order) =>
      r > TAPER_START * cutoff ? out.set(truncated(bond, truncation, r)) : plain(r, out, order),
  };
}

/** Quintics that match φ, φ′ and φ″ at each knot, from the cutoff down to where the function stops being finite. */
function tableOf(name: string, bond: Bond, truncation: Truncation): { start: number; coefficients: number[] } {
  const h = bond.cutoff / KNOTS;
  const knots: number[][] = [];
  for (let k = KNOTS; k >= Math.max(FIRST_KNOT, (bond.start ?? 0) / h); k--) {
    // A function may jump or be undefined at its cutoff, so the last knot is extrapolated from just inside.
    const gap = k === KNOTS ? h / 100 : 0;
    const [energy, slope, curvature] = truncated(bond, truncation, k * h - gap);
    const values = [energy + gap * (slope + (gap * curvature) / 2), slope + gap * curvature, curvature];
    if (values.every(Number.isFinite)) knots.push(values);
    else if (k < KNOTS / 4) break;
    else
      throw new RangeError(
        `${name}: the energy or its slope is ${values.find((value) => !Number.isFinite(value))} at r = ${Number((k * h).toPrecision(5))} Å.`,
      );
  }
  knots.reverse();
  const coefficients = knots.slice(1).flatMap(([y1, s1, c1], k) => {
    const [c0, linear, quadratic] = [knots[k][0], knots[k][1] * h, (knots[k][2] * h * h) / 2];
    const [rise, turn, bend] = [
      y1 - c0 - linear - quadratic,
      s1 * h - linear - 2 * quadratic,
      c1 * h * h - 2 * quadratic,
    ];
    return [
      c0,
      linear,
      quadratic,
      10 * rise - 4 * turn + bend / 2,
      -15 * rise + 7 * turn - bend,
      6 * rise - 3 * turn + bend / 2,
    ];
  });
  const start = bond.cutoff - (knots.length - 1) * h;
  for (let k = 0; k < knots.length - 1; k++) {
    const middle = coefficients.slice(6 * k, 6 * k + 6).reduceRight((sum, coefficient) => sum / 2 + coefficient);
    const [r, size] = [start + (k + 0.5) * h, Math.abs(knots[k][0]) + Math.abs(knots[k + 1][0])];
    if (Math.abs(middle - truncated(bond, truncation, r)[0]) > 1e-3 * (1 + size)) {
      throw new RangeError(
        `${name}: the energy jumps near r = ${Number(r.toPrecision(4))} Å. It must be smooth up to the cutoff.`,
      );
    }
  }
  return { start, coefficients };
}

/** @param bonds One for each ordered pair of types. */
function tabulatedKernel(
  name: string,
  bonds: readonly Bond[],
  truncation: Truncation,
): Pick<Kernel, "passes" | "parameters"> {
  let length = 8 * bonds.length;
  const tables = new Map(
    [...new Set(bonds)].map((bond) => {
      const table = { ...tableOf(name, bond, truncation), offset: length };
      length += table.coefficients.length;
      return [bond, table];
    }),
  );
  const parameters = new Float64Array(length);
  bonds.forEach((bond, row) => {
    const { start, coefficients, offset } = tables.get(bond)!;
    parameters.set([8 * offset, start, KNOTS / bond.cutoff, coefficients.length / 6, bond.cutoff ** 2], 8 * row);
    parameters.set(coefficients, offset);
  });
  return { passes: TABLE_PASSES, parameters };
}

/** The model Σ φ(r) over all bonds within their cutoffs. */
export function pairModel<B extends Bond>(
  name: string,
  recipe: Recipe,
  bonds: ReadonlyMap<string, B>,
  truncation: Truncation,
  layOut: (bonds: B[]) => Pick<Kernel, "passes" | "parameters">,
): PairModel {
  const covered = bonds.has(ANY_PAIR) ? undefined : [...new Set([...bonds.keys()].flatMap((key) => key.split("-")))];
  const bondOf = (a: string, b: string): B => {
    const bond = bonds.get(ANY_PAIR) ?? bonds.get(`${a}-${b}`) ?? bonds.get(`${b}-${a}`);
    if (!bond) throw new RangeError(`${name} has no parameters for the pair ${a}-${b}. Add them to pairs.`);
    return bond;
  };
  const model = kernelModel(name, recipe, covered, (elements) => {
    const used = elements.flatMap((a) => elements.map((b) => bondOf(...([a, b].sort() as [string, string]))));
    return {
      ...layOut(used),
      cutoff: Math.max(...used.map(({ cutoff }) => cutoff)),
      typeCount: elements.length,
      isThreeBody: false,
    };
  });
  return defineModel<PairModel>({
    ...model,
    cutoff: Math.max(...Array.from(bonds.values(), ({ cutoff }) => cutoff)),
    centralForces: (element) => centralForcesOf(bondOf(element, element), truncation),
    pairFunction(first, second = first) {
      if (first !== undefined) return bondOf(first, second!).pair;
      if (bonds.size > 1)
        throw new RangeError(
          `${name} has several pairs. Name one, as in pairFunction("${covered![0]}", "${covered!.at(-1)}").`,
        );
      return [...bonds.values()][0].pair;
    },
  });
}

/** A pair potential on the tabulated path. `bondOf` checks one set of parameters. */
export function tabulatedPairModel<P extends object>(
  caller: string,
  name: string,
  options: ByPair<P>,
  bondOf: (parameters: P & { cutoff?: number }, caller: string) => Bond,
): PairModel {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`${caller}: expected an object of parameters, but got ${describeValue(options)}.`);
  const truncation = truncationOf(caller, options);
  const sets = parametersByPair(caller, options);
  const bonds = new Map(
    [...sets].map(([key, parameters]) => [key, bondOf(parameters, key === ANY_PAIR ? caller : `${caller}: ${key}`)]),
  );
  const args = [
    sets.has(ANY_PAIR) ? { ...sets.get(ANY_PAIR), truncation } : { pairs: Object.fromEntries(sets), truncation },
  ];
  return pairModel(name, { make: caller, args }, bonds, truncation, (used) => tabulatedKernel(name, used, truncation));
}
