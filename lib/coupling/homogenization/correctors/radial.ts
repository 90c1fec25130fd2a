import { checkPositive } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import type { Table } from "../../../present/table.ts";
import { sourceOf, type Defect, type Source } from "../defect.ts";
import { ROOT_UNIT, type Constants } from "../medium.ts";
import { decayConstantsOf } from "../screening.ts";
import { describeEnergies, fieldsChart } from "../view.ts";
import { distanceWithin, fieldsTable, type RadialFields } from "./ball.ts";
import { solveRadial } from "./radial-elements.ts";
import { constantsField, type VaryingMedium } from "./varying.ts";

export interface RadialOptions {
  /** That of the ball of material, in Å. */
  radius: number;
  /** In Å. By default it resolves the fastest decay and the defect. */
  elementSize?: number;
}

export interface RadialCorrector {
  /** ½∫b φ, in eV. */
  readonly electronicEnergy: number;
  /** ½∫b B:∇y in eV, if the medium is elastic. */
  readonly elasticEnergy: number | undefined;
  /** ∫b, and the electrons ∫2αu that cancel it. */
  readonly charge: number;
  readonly screeningCharge: number;
  /** `distance`, and the fields. */
  readonly table: Table;
  readonly warnings: string[];
  at(distance: number): RadialFields;
  plot(): Chart;
}

const MOST_ELEMENTS = 5000;

/** The ends of the elements, of which one is where the charge ends. Those beyond it start as small as those within. */
export function radialEdges(
  caller: string,
  constants: Constants,
  { radius: r0 }: Source,
  R: number,
  given?: number,
): number[] {
  const size = given ?? 3 / Math.max(...decayConstantsOf(constants).map((k) => Math.hypot(...k)));
  if (R / size > MOST_ELEMENTS)
    throw new RangeError(
      `${caller}: the ball would need over ${MOST_ELEMENTS} elements. Give a smaller radius or a larger elementSize.`,
    );
  const edges = linspace(0, Math.min(r0, R), Math.max(4, Math.ceil(Math.min(r0, R) / size)) + 1);
  for (let r = edges.at(-1)!; r < R * (1 - 1e-12); edges.push(r)) {
    const step = Math.min(size, r / 2);
    r = R - r < 1.3 * step ? R : r + step;
  }
  return edges;
}

/**
 * The homogenized corrector of a spherical defect in a neutral, clamped ball, by finite elements. A medium that varies, and a defect's
 * own density, are read along x. A kernel enters in its local form, as Helmholtz equations.
 *
 * @example
 * const cell = homogenization.unitCell(bulk("Al"), ofdft({ kinetic: "wang-teter" }));
 * homogenization.radialCorrector(cell, { charge: 1, width: 0.5 }, { radius: 12 });
 */
export function radialCorrector(medium: VaryingMedium, defect: Defect, options: RadialOptions): RadialCorrector {
  const caller = "homogenization.radialCorrector";
  checkOptions(caller, options, ["radius", "elementSize"]);
  const [constantsAt, source, R] = [
    constantsField(caller, medium),
    sourceOf(caller, defect),
    checkPositive(caller, "radius", options.radius) / BOHR,
  ];
  const size =
    options.elementSize === undefined ? undefined : checkPositive(caller, "elementSize", options.elementSize) / BOHR;
  const found = solveRadial(
    (r) => constantsAt(r, 0, 0),
    source,
    radialEdges(caller, constantsAt(0, 0, 0), source, R, size),
  );
  const at = (distance: number): RadialFields => {
    const [root, potential, displacement] = found.fieldsAt(distanceWithin(distance, R));
    return {
      root: root * ROOT_UNIT,
      potential: potential * HARTREE,
      ...(displacement !== undefined && { displacement: displacement * BOHR }),
    };
  };
  const table = fieldsTable(at, R);
  const result: RadialCorrector = {
    electronicEnergy: found.electronic * HARTREE,
    elasticEnergy: found.elastic && found.elastic * HARTREE,
    ...{ charge: found.charge, screeningCharge: found.screened, table, at },
    warnings: source.radius > R ? ["The defect reaches beyond the wall, and is cut off there."] : [],
    plot: () => fieldsChart(table, "Around a spherical defect"),
  };
  return asResult(result, () =>
    describeEnergies("A spherical defect, by finite elements", result, [{ label: "charge", value: found.charge }]),
  );
}
