import { checkFinite, checkNumbers, checkPositive, describeValue } from "../core/checks.ts";
import { mathjs } from "../core/mathjs.ts";
import { checkOptions } from "../core/options.ts";
import type { PairFunction, PairModel } from "../model/pair-model.ts";
import { splineThrough } from "../numerics/spline-through.ts";
import { tabulatedPairModel, type Bond, type ByPair } from "./pair-model.ts";

export interface PairPotentialParameters {
  /**
   * φ in eV against r in Å: a function, a formula such as `"D * exp(-r / a)"`, or the values at the points `distance`.
   */
  energy: ((r: number, parameters: Readonly<Record<string, number>>) => number) | string | ArrayLike<number>;
  /** The values of the other names in a formula. A function gets them too, also on the workers of a sweep. */
  parameters?: Readonly<Record<string, number>>;
  /** The rising distances of a table, in Å. The last is the cutoff, unless you give one. */
  distance?: ArrayLike<number>;
}

const MOST_FORMULA_LENGTH = 2000;

/** Five-point differences, with a step that leaves about ten digits of the slope, and that does not cross the cutoff. */
function differentiated(energy: (r: number) => number, cutoff: number): PairFunction {
  const stencil = (r: number, wanted: number): number[] => {
    const h = r < cutoff ? Math.min(wanted * r, (cutoff - r) / 2.5) : wanted * r;
    return [h, ...[-2, -1, 1, 2].map((k) => energy(r + k * h))];
  };
  return {
    energy,
    slope(r) {
      const [h, a, b, c, d] = stencil(r, 1e-4);
      return (a - d + 8 * (c - b)) / (12 * h);
    },
    curvature(r) {
      const [h, a, b, c, d] = stencil(r, 5e-4);
      return (16 * (b + c) - a - d - 30 * energy(r)) / (12 * h * h);
    },
  };
}

function ofFormula(
  caller: string,
  formula: string,
  parameters: Readonly<Record<string, number>>,
  cutoff: number,
): PairFunction {
  if (formula.length > MOST_FORMULA_LENGTH)
    throw new RangeError(`${caller}: a formula may have ${MOST_FORMULA_LENGTH} characters. Give a function instead.`);
  const math = mathjs();
  try {
    const parsed = math.parse(formula.replaceAll("**", "^"));
    parsed.traverse((node, path) => {
      const { name } = node as { name?: string };
      if (!/^(Operator|Constant|Symbol|Function|Parenthesis)Node$/.test(node.type))
        throw new Error("it may hold only numbers, names, operators and functions");
      if (
        node.type === "SymbolNode" &&
        path !== "fn" &&
        !["r", "pi", "e", ...Object.keys(parameters)].includes(name!)
      ) {
        throw new Error(`${name} is not known. The distance is r; give other names in parameters`);
      }
    });
    const first = math.derivative(parsed, "r", { simplify: false });
    const scope = new Map(Object.entries(parameters));
    const [energy, slope] = [parsed, first].map((node) => {
      const compiled = node.compile();
      return (r: number): number => {
        const value: unknown = compiled.evaluate(scope.set("r", r));
        return typeof value === "number" ? value : NaN;
      };
    });
    return { energy, slope, curvature: differentiated(slope, cutoff).slope };
  } catch (error) {
    throw new SyntaxError(
      `${caller}: in the formula ${describeValue(formula)}: ${(error as Error).message}. What a formula cannot say, give as a function.`,
      {
        cause: error,
      },
    );
  }
}

function ofTable(caller: string, set: PairPotentialParameters & { cutoff?: number }): Bond {
  const distance = Array.from(checkNumbers(caller, "distance", set.distance));
  const energy = Array.from(checkNumbers(caller, "energy", set.energy, distance.length));
  if (distance.length < 4 || distance.some((r, k) => r <= (distance[k - 1] ?? -1e-300))) {
    throw new RangeError(`${caller}: distance must be at least four rising numbers.`);
  }
  const cutoff = checkPositive(caller, "cutoff", set.cutoff ?? distance.at(-1));
  if (cutoff > distance.at(-1)! || cutoff < 1.01 * distance[0])
    throw new RangeError(
      `${caller}: the cutoff must lie within the table, from ${distance[0]} to ${distance.at(-1)} Å.`,
    );
  const spline = splineThrough(distance, energy);
  return {
    pair: { energy: (r) => spline(r, 0), slope: (r) => spline(r, 1), curvature: (r) => spline(r, 2) },
    cutoff,
    start: distance[0],
  };
}

/**
 * Your own pair potential, from a function, a formula or a table. It is splined once, and then runs as fast as a built-in
 * one. A table without a `cutoff` is used as it is, with no shift.
 *
 * @example
 * pairPotential({ energy: "4 * eps * ((s / r)^9 - (s / r)^6)", parameters: { eps: 0.02, s: 3.3 }, cutoff: 10 });
 */
export function pairPotential(potential: ByPair<PairPotentialParameters>): PairModel {
  const sets = [potential, ...Object.values((potential as { pairs?: object } | undefined)?.pairs ?? {})];
  const isUncut = typeof potential === "object" && sets.every((set) => set?.cutoff === undefined);
  const options = isUncut ? { truncation: "plain" as const, ...potential } : potential;
  return tabulatedPairModel("pairPotential", "a pair potential", options, (set, caller) => {
    checkOptions(caller, set, ["energy", "parameters", "distance", "cutoff"]);
    const { energy } = set;
    const parameters = Object.fromEntries(
      Object.entries(set.parameters ?? {}).map(([name, value]) => [
        name,
        checkFinite(caller, `parameters.${name}`, value),
      ]),
    );
    if (typeof energy !== "function" && typeof energy !== "string") return ofTable(caller, set);
    const cutoff = checkPositive(caller, "cutoff", set.cutoff);
    const pair =
      typeof energy === "string"
        ? ofFormula(caller, energy, parameters, cutoff)
        : differentiated((r) => energy(r, parameters), cutoff);
    return { pair, cutoff };
  });
}
