import { checkNumbers, checkPositive, checkInteger, checkText, describeValue } from "../../core/checks.ts";
import { BOLTZMANN, HBAR_SQUARED } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import type { PairFunction, PairModel } from "../../model/pair-model.ts";
import { inner } from "../../numerics/linear-fit.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { findElement } from "../../structure/elements.ts";
import { pairCurves, primitiveCurves, termsOf, type ActionCurves } from "./action-curves.ts";
import { weightChart } from "./pair-action-view.ts";

export const ACTIONS = ["pair", "primitive"] as const;
export const MOST_SLICES = 4096;
/** The misfit of the expansion above which a warning is given. */
const GOOD_FIT = 0.02;

export interface Species {
  readonly element: string;
  /** In amu. */
  readonly mass: number;
}

export interface ActionSettings {
  /** τ, in 1/eV. */
  readonly timeStep: number;
  readonly cutoff: number;
  readonly action: (typeof ACTIONS)[number];
}

export function checkPairModel(caller: string, model: Model): asserts model is PairModel {
  checkModel(caller, model);
  if (!("pairFunction" in model))
    throw new TypeError(
      `${caller}: ${model.name} is no pair potential. Use lennardJones, pairPotential or builtinPotential("aziz-1995").`,
    );
}

const tabulated = new WeakMap<PairFunction, Map<string, ActionCurves>>();

/** The curves of two species. The latest few are kept, since all strains of a crystal share them. */
export function curvesOf(
  caller: string,
  model: PairModel,
  [a, b]: readonly Species[],
  settings: ActionSettings,
): ActionCurves {
  const { timeStep, cutoff, action } = settings;
  const pair = model.pairFunction(a.element, b.element);
  const spread = Math.sqrt(HBAR_SQUARED * timeStep * (1 / a.mass + 1 / b.mass));
  const known = tabulated.get(pair) ?? tabulated.set(pair, new Map()).get(pair)!;
  const key = [spread, timeStep, cutoff, action].join();
  if (!known.has(key)) {
    if (known.size >= 16) known.clear();
    const motion = { spread, potential: (r: number) => timeStep * pair.energy(r) };
    known.set(key, (action === "pair" ? pairCurves : primitiveCurves)(caller, motion, cutoff));
  }
  return known.get(key)!;
}

export const misfitWarnings = ({ misfit }: ActionCurves): string[] =>
  misfit > GOOD_FIT
    ? [`The expansion misses the pair action by ${misfit.toPrecision(2)} a step. Use more slices.`]
    : [];

export interface PairActionOptions {
  /** The element of both atoms, or one for each. */
  element: string | readonly [string, string];
  /** In amu, for both atoms or for each. Default: that of the element. */
  mass?: number | readonly [number, number];
  /** In K. */
  temperature: number;
  /** The time step is 1/(slices · kT). Default 1. */
  slices?: number;
  /** The end of the table, in Å. Default: that of the model. */
  cutoff?: number;
  /** `"pair"` (default) or `"primitive"`. */
  action?: Choice<(typeof ACTIONS)[number]>;
}

export interface PairAction {
  /** Against `r`: the `primitive` action τV, the `diagonal` u₀, and the coefficients `a1` to `a5`. */
  readonly table: Table;
  /** From here on, in Å, u is the primitive action. */
  readonly reach: number;
  /** The root mean square of what the expansion misses, at the worst distance that atoms come to. */
  readonly misfit: number;
  readonly warnings: string[];
  /** u₀ at a distance in Å. */
  diagonal(distance: number): number;
  /** u of a step in which the vector between the atoms goes from one value to another, in Å. */
  value(from: ArrayLike<number>, to: ArrayLike<number>): number;
  plot(): Chart;
}

/**
 * The action u = −ln(ρ/ρ_free) of two atoms over one step of imaginary time, from their exact density matrix:
 * u = [u₀(r) + u₀(r′)]/2 + a₁t² + a₂z² + a₃t⁴ + a₄t²z² + a₅z⁴, with z = r − r′, t the length of the step, and each aᵢ at
 * (r + r′)/2 (Ceperley, 1995, Rev. Mod. Phys. 67, 279). `pathIntegral` makes its own; this one is for looking at.
 *
 * @example
 * quantum.pairAction(builtinPotential("aziz-1995"), { element: "He", temperature: 1, slices: 40, cutoff: 8 });
 */
export function pairAction(model: Model, options: PairActionOptions): PairAction {
  const caller = "quantum.pairAction";
  checkPairModel(caller, model);
  checkOptions(caller, options, ["element", "mass", "temperature", "slices", "cutoff", "action"]);
  const both = <T>(value: T | readonly T[]): readonly T[] => (Array.isArray(value) ? value : [value as T, value as T]);
  const species = [0, 1].map((k): Species => {
    const element = checkText(caller, "element", both(options.element)[k]);
    const mass = both(options.mass)[k] ?? findElement(element)?.mass;
    if (mass === undefined) throw new RangeError(`${caller}: ${describeValue(element)} is no element. Give its mass.`);
    return { element, mass: checkPositive(caller, "mass", mass) };
  });
  const slices = checkInteger(caller, "slices", options.slices ?? 1, 1, MOST_SLICES);
  const timeStep = 1 / (slices * BOLTZMANN * checkPositive(caller, "temperature", options.temperature));
  const cutoff = checkPositive(caller, "cutoff", options.cutoff ?? model.cutoff);
  const kind = checkChoice(caller, "action", options.action ?? "pair", ACTIONS);
  const curves = curvesOf(caller, model, species, { timeStep, cutoff, action: kind });
  const { action, reach, longestSquare, misfit } = curves;
  const pair = model.pairFunction(species[0].element, species[1].element);

  const r = Array.from({ length: 200 }, (_, k) => ((k + 1) * cutoff) / 200).filter((at) => action.diagonal(at) < 10);
  const table = createTable(
    r.map((at) => {
      const [a1, a2, a3, a4, a5] = action.offDiagonal(at);
      return { r: at, primitive: timeStep * pair.energy(at), diagonal: action.diagonal(at), a1, a2, a3, a4, a5 };
    }),
    { units: { r: "Å", a1: "1/Å^2", a2: "1/Å^2", a3: "1/Å^4", a4: "1/Å^4", a5: "1/Å^4" } },
  );
  const result: PairAction = {
    table,
    reach,
    misfit,
    warnings: misfitWarnings(curves),
    diagonal: (distance) => action.diagonal(checkPositive("diagonal", "distance", distance)),
    value(from, to) {
      const [a, b] = [checkNumbers("value", "from", from, 3), checkNumbers("value", "to", to, 3)].map((v) =>
        Array.from(v),
      );
      const [first, second] = [a, b].map((v) => Math.hypot(...v));
      const [tt, zz] = [vec.norm(vec.subtract(a, b)), first - second].map((x) => Math.min(x * x, longestSquare));
      const ends = (action.diagonal(first) + action.diagonal(second)) / 2;
      return ends + inner(action.offDiagonal((first + second) / 2), termsOf(tt, zz));
    },
    plot: () => weightChart(table),
  };
  return asResult(result, () => ({
    title: `The ${kind} action of ${species[0].element}-${species[1].element} with ${model.name}`,
    facts: [
      { label: "1/(kτ)", value: 1 / (BOLTZMANN * timeStep), unit: "K" },
      { label: "primitive beyond", value: reach, unit: "Å" },
      { label: "misfit of the expansion", value: misfit },
    ],
    chart: result.plot(),
  }));
}
