import { checkFinite, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { createTable, type Table } from "../../present/table.ts";
import { checkLaw, drawFrom, type Law } from "../laws/law.ts";
import { SAMPLING_OPTIONS, unitPoints, type SamplingOptions } from "./unit-points.ts";

/** The law of each parameter, or a number for one that is fixed. Any object with a `quantile` function serves as a law. */
export type ParameterLaws = Readonly<Record<string, Law | Pick<Law, "quantile"> | number>>;

/** The column that says which samples depend on each other. */
export const REPLICATE = "replicate";

/** The names of the parameters that have a law. */
export function randomNames(caller: string, laws: ParameterLaws): string[] {
  if (typeof laws !== "object" || laws === null || Array.isArray(laws) || typeof laws.quantile === "function")
    throw new TypeError(
      `${caller}: laws must name each parameter, as in { epsilon: normalLaw(…) }, but got ${describeValue(laws)}.`,
    );
  if (REPLICATE in laws) throw new RangeError(`${caller}: "${REPLICATE}" is kept for the sets of samples. Rename it.`);
  for (const [name, law] of Object.entries(laws))
    if (typeof law === "number") checkFinite(caller, name, law);
    else checkLaw(caller, name, law, "quantile");
  const names = Object.keys(laws).filter((name) => typeof laws[name] !== "number");
  if (names.length === 0) throw new RangeError(`${caller}: give a law for at least one parameter.`);
  return names;
}

/** The parameters at points of the unit cube, which has a dimension for each that has a law. */
export function parametersAt(laws: ParameterLaws, coordinates: readonly Float64Array[], replicate?: Int32Array): Table {
  let dimension = 0;
  const columns = Object.entries(laws).map(([name, law]) => [
    name,
    typeof law === "number"
      ? new Float64Array(coordinates[0].length).fill(law)
      : coordinates[dimension++].map(drawFrom(law)),
  ]);
  const units = Object.fromEntries(Object.entries(laws).map(([name, law]) => [name, (law as Law).unit]));
  return createTable({ ...Object.fromEntries(columns), ...(replicate && { [REPLICATE]: replicate }) }, { units });
}

export function sampleFor(caller: string, laws: ParameterLaws, options: SamplingOptions): Table {
  const { coordinates, replicate } = unitPoints(caller, randomNames(caller, laws).length, options);
  return parametersAt(laws, coordinates, replicate);
}

/**
 * A table of independent random parameters, for `sweep`. The even methods add the column `replicate`, from which
 * `summarizeSamples` gets its error bars. With `"plain"` and `"sobol"`, a larger `count` keeps the earlier rows.
 *
 * @example
 * sampleParameters(
 *   { depth: logNormalLaw({ mean: 0.343, deviation: 0.02 }), alpha: uniformLaw({ min: 1.3, max: 1.4 }), r0: 2.866 },
 *   { count: 256, method: "sobol" },
 * );
 */
export function sampleParameters(laws: ParameterLaws, options: SamplingOptions): Table {
  checkOptions("sampleParameters", options, SAMPLING_OPTIONS);
  return sampleFor("sampleParameters", laws, options);
}
