import { inspect } from "node:util";
import { checkBoolean, checkFinite, checkInteger, checkPositive, checkText, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { compileFormula } from "../../numerics/formula.ts";

export interface ChainOptions {
  /** How many, and the length A of each. */
  bonds: number;
  bondLength: number;
  /** A ring, which starts as a regular polygon with its first atom at the origin and at the bottom. Default false: along x. */
  closed?: boolean;
  /** Of one bond, as a formula in its length `a`. Default `"EA * (a - A)^2 / (2 A)"`. */
  bondEnergy?: string;
  /** Of one atom, as a formula in `gamma`, the angle in radians by which the chain turns there. Default `"EI * gamma^2 / (2 A)"`. */
  angleEnergy?: string;
  /** The values of the other names, such as `EA` and `EI`. */
  parameters?: Readonly<Record<string, number>>;
}

/** A chain of atoms in a plane. */
export interface Chain {
  readonly bonds: number;
  readonly bondLength: number;
  readonly closed: boolean;
  readonly recipe: Recipe;
  /** @internal */
  readonly bondEnergy: Differentiable;
  /** @internal */
  readonly angleEnergy: Differentiable;
}

export function checkChain(caller: string, given: unknown): asserts given is Chain {
  if (typeof (given as Chain | undefined)?.bondEnergy !== "function")
    throw new TypeError(`${caller}: expected a chain from cauchyBorn.chain, but got ${describeValue(given)}.`);
}

/**
 * A planar chain with an energy for each bond and each angle, in any consistent units. A ring is prestressed, since its angles keep
 * their energy. Solve it with `cauchyBorn.solveChain`.
 *
 * @example
 * cauchyBorn.chain({ bonds: 64, bondLength: 1.3, closed: true, parameters: { EA: 95, EI: 3.6 } });
 */
export function chain(options: ChainOptions): Chain {
  const caller = "cauchyBorn.chain";
  checkOptions(caller, options, ["bonds", "bondLength", "closed", "bondEnergy", "angleEnergy", "parameters"]);
  const closed = checkBoolean(caller, "closed", options.closed ?? false);
  const bonds = checkInteger(caller, "bonds", options.bonds, closed ? 3 : 2, 5000);
  const A = checkPositive(caller, "bondLength", options.bondLength);
  for (const [name, value] of Object.entries(options.parameters ?? {}))
    checkFinite(caller, `parameters.${name}`, value);
  if ((options.parameters?.A ?? A) !== A)
    throw new RangeError(`${caller}: in the formulas A is the bondLength, so give parameters.A another name.`);
  const energyOf = (
    name: "bondEnergy" | "angleEnergy",
    usual: string,
    variable: string,
    start: number,
  ): Differentiable => {
    const formula = checkText(caller, name, options[name] ?? usual);
    const energy = compileFormula(caller, formula, { inputs: [variable], parameters: { ...options.parameters, A } });
    const [slope, curvature] = [new Float64Array(1), new Float64Array(1)];
    if (Number.isFinite(energy([start], slope, curvature) + slope[0] + curvature[0])) return energy;
    throw new RangeError(`${caller}: ${name} or one of its derivatives is not finite at ${variable} = ${start}.`);
  };
  const made = {
    ...{ bonds, bondLength: A, closed, recipe: { make: caller, args: [options] } },
    bondEnergy: energyOf("bondEnergy", "EA * (a - A)^2 / (2 A)", "a", A),
    angleEnergy: energyOf("angleEnergy", "EI * gamma^2 / (2 A)", "gamma", closed ? (2 * Math.PI) / bonds : 0),
  };
  return Object.freeze(
    Object.defineProperty(made, inspect.custom, { value: () => `${closed ? "Ring" : "Chain"} of ${bonds} bonds` }),
  );
}
