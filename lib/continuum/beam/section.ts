import { checkFinite, checkPositive, checkText, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { symmetricEigen } from "../../numerics/dense.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { compileFormula } from "../../numerics/formula.ts";
import { named, STIFFNESSES, STRAINS, type Stiffnesses } from "./strains.ts";

/** What a wall and a picture need to know of a cross section. */
export interface SectionShape {
  /** Of the disk or the annulus over which the atoms are spread, in Å. */
  readonly radius?: number;
  readonly innerRadius?: number;
  /** In 1/Å. */
  readonly atomsPerLength?: number;
}

export interface EnergyForm {
  /** ψ in eV/Å, as a formula in `gamma1` to `gamma3` and `omega1` to `omega3`. */
  readonly energy?: string;
  /** The values of the formula's other names. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** A beam's cross section, as plain data. With an `energy`, the stiffnesses are its second derivatives at rest. */
export type Section = Stiffnesses & SectionShape & EnergyForm;

export interface SectionOptions extends Partial<Stiffnesses>, SectionShape, EnergyForm {
  /** For both directions. */
  GA?: number;
  EI?: number;
}

/** A section, the options of one, or a result of `beam.calibrate` or `beam.fit`. */
export type SectionSource = SectionOptions | { readonly section: Section | undefined };

const SHAPE_OPTIONS = ["radius", "innerRadius", "atomsPerLength"] as const;

export function checkParameters(caller: string, { parameters = {} }: EnergyForm): Record<string, number> {
  if (typeof parameters !== "object" || parameters === null || Array.isArray(parameters))
    throw new TypeError(`${caller}: parameters must be numbers by name, but got ${describeValue(parameters)}.`);
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [name, checkFinite(caller, `parameters.${name}`, value)]),
  );
}

/** ψ of the six strains. */
export function lawOf(caller: string, given: SectionOptions): Differentiable {
  if (given.energy !== undefined) {
    const names = { inputs: STRAINS, parameters: checkParameters(caller, given) };
    return compileFormula(caller, checkText(caller, "energy", given.energy), names);
  }
  const stiffnesses = STIFFNESSES.map((name) => given[name]!);
  return (strains, gradient, hessian) => {
    let energy = 0;
    hessian?.fill(0);
    for (let k = 0; k < 6; k++) {
      energy += (stiffnesses[k] * strains[k] * strains[k]) / 2;
      if (gradient) gradient[k] = stiffnesses[k] * strains[k];
      if (hessian) hessian[7 * k] = stiffnesses[k];
    }
    return energy;
  };
}

function stiffnessesOfFormula(caller: string, given: SectionOptions): number[] {
  const hessian = new Float64Array(36);
  lawOf(caller, given)(new Float64Array(6), new Float64Array(6), hessian);
  const diagonal = STRAINS.map((_, k) => hessian[7 * k]);
  const scaled = diagonal.map((a, i) => diagonal.map((b, j) => hessian[6 * i + j] / Math.sqrt(a * b)));
  if (diagonal.every((own) => own > 0) && scaled.flat().every(Number.isFinite) && symmetricEigen(scaled).values[0] > 0)
    return diagonal;
  throw new RangeError(
    `${caller}: this energy is unstable at rest. It must rise with each of ${STRAINS.join(", ")}, and with any mix of them.`,
  );
}

/** A checked section, from its options or from a result that has one. */
export function sectionOf(caller: string, source: SectionSource): Section {
  const given = (
    typeof source === "object" && source && "section" in source ? source.section : source
  ) as SectionOptions;
  if (given === undefined && source !== undefined)
    throw new RangeError(`${caller}: a section needs all six stiffnesses, and this result has only some.`);
  checkOptions(caller, given, ["GA", "EI", ...STIFFNESSES, ...SHAPE_OPTIONS, "energy", "parameters"]);
  const stiffnesses =
    given.energy === undefined
      ? STIFFNESSES.map((name) => checkPositive(caller, name, given[name] ?? given[name.slice(0, 2) as "GA" | "EI"]))
      : stiffnessesOfFormula(caller, given);
  const shape = SHAPE_OPTIONS.filter((name) => given[name] !== undefined).map((name) => [
    name,
    name === "innerRadius" && given[name] === 0 ? 0 : checkPositive(caller, name, given[name]),
  ]);
  if (given.innerRadius && !(given.innerRadius < given.radius!))
    throw new RangeError(`${caller}: innerRadius needs a radius that is larger.`);
  const form = given.energy !== undefined && { energy: given.energy, parameters: checkParameters(caller, given) };
  return Object.freeze({ ...named(STIFFNESSES, stiffnesses), ...Object.fromEntries(shape), ...form });
}

/**
 * A cross section with the energy ψ = ½ Γ·diag(GA1, GA2, EA) Γ + ½ Ω·diag(EI1, EI2, GJ) Ω for each length, or with your own
 * `energy`. GA and EA are in eV/Å, and EI and GJ in eV Å. EI1 resists bending about the section's axis 1.
 *
 * @example
 * beam.section({ GA: 291, EA: 581, EI: 47400, GJ: 56300, radius: 21.1, atomsPerLength: 56.3 });
 */
export const section = (options: SectionOptions): Section => sectionOf("beam.section", options);
