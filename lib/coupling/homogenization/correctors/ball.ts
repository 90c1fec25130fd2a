import { checkFinite, checkPositive } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { ballVolume, sourceOf } from "../defect.ts";
import { constantsOf, isotropicPart, ROOT_UNIT, type Medium } from "../medium.ts";
import { checkDecay, withDecay, type DecayOptions } from "../screening.ts";
import { describeEnergies, FIELD_UNITS, fieldsChart } from "../view.ts";
import { solveBall } from "./ball-solution.ts";

export interface BallOptions extends DecayOptions {
  /** That of the ball of material, in Å. Default: infinite. */
  radius?: number;
}

/** The fields of a spherical corrector: of √ρ in Å^(−3/2), of the potential in eV, and the outward displacement in Å. */
export interface RadialFields {
  root: number;
  potential: number;
  displacement?: number;
}

export interface Ball {
  /** ½∫b φ, in eV. It is the energy of screening, not that of forming the defect. */
  readonly electronicEnergy: number;
  /** ½∫b B:∇y in eV, if the medium is elastic. */
  readonly elasticEnergy: number | undefined;
  /** The size of E(radius)/E(∞) − 1. The elastic one is (r₀/radius)³ in any medium. */
  readonly electronicError: number;
  readonly elasticError: number;
  /** `distance`, and the fields. */
  readonly table: Table;
  readonly warnings: string[];
  at(distance: number): RadialFields;
  plot(): Chart;
}

/** Returns a distance within a ball, in bohr. */
export function distanceWithin(distance: number, radius: number): number {
  const r = checkFinite("at", "distance", distance) / BOHR;
  if (r >= 0 && r <= radius * (1 + 1e-12)) return Math.min(r, radius);
  throw new RangeError(`at: distance must be from 0 to ${radius * BOHR} Å, but got ${distance}.`);
}

export const fieldsTable = (at: (distance: number) => RadialFields, reach: number): Table => {
  const rows = linspace(0, reach * BOHR, 200).map((distance) => ({ distance, ...at(distance) }));
  return createTable(rows, { units: { ...FIELD_UNITS, ...("displacement" in rows[0] && { displacement: "Å" }) } });
};

/**
 * An even ball of charge in a ball of material that is neutral and clamped at its wall, in closed form and in every regime. The elastic
 * part takes the medium as isotropic, by Voigt's averages.
 *
 * @example
 * homogenization.ball(homogenization.unitCell(bulk("Al"), ofdft()), { charge: 3, radius: 1.6 }, { radius: 6 });
 */
export function ball(medium: Medium, defect: { charge: number; radius: number }, options: BallOptions = {}): Ball {
  const caller = "homogenization.ball";
  checkOptions(caller, options, ["radius", "decay"]);
  const [constants, { radius: r0, ballCharge: charge }] = [
    withDecay(caller, constantsOf(caller, medium), options),
    sourceOf(caller, defect),
  ];
  if (charge === undefined || constants.pairs.length > 0)
    throw new RangeError(
      `${caller}: the closed form is for { charge, radius } and local terms. Use homogenization.radialCorrector.`,
    );
  const R =
    (options.radius ?? Infinity) === Infinity ? Infinity : checkPositive(caller, "radius", options.radius) / BOHR;
  if (R <= r0) throw new RangeError(`${caller}: radius must be larger than the defect's, ${defect.radius} Å.`);
  const { infinite, wall, fieldsAt } = solveBall(caller, constants, charge, r0, R);
  const moduli = constants.elastic && isotropicPart(constants.elastic);
  /** Eshelby's solution: y = strain · r (r₀³/R³ − min(1, r₀³/r³)). */
  const strain = moduli && (charge * moduli.sigma) / ballVolume(r0) / (4 * moduli.shear + 3 * moduli.bulk);
  const elasticError = (r0 / R) ** 3;
  const at = (distance: number): RadialFields => {
    const r = distanceWithin(distance, R);
    const [root, potential] = fieldsAt(r);
    const fields = { root: root * ROOT_UNIT, potential: potential * HARTREE };
    return moduli
      ? { ...fields, displacement: strain! * distance * (elasticError - Math.min(1, (r0 / r) ** 3)) }
      : fields;
  };
  const table = fieldsTable(at, R < Infinity ? R : 2 * r0 + 6 / checkDecay(caller, constants)[0][0]);
  const result: Ball = {
    electronicEnergy: (infinite + wall) * HARTREE,
    elasticEnergy: moduli && 1.5 * charge * moduli.sigma * strain! * (elasticError - 1) * HARTREE,
    ...{ electronicError: Math.abs(wall / infinite) || 0, elasticError, table, warnings: [], at },
    plot: () => fieldsChart(table, "Around a ball of charge"),
  };
  return asResult(result, () =>
    describeEnergies("A ball of charge, in closed form", result, [
      { label: "electronic error", value: result.electronicError },
      { label: "elastic error", value: elasticError },
    ]),
  );
}
