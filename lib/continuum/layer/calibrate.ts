import { relaxWith } from "../../atomistics/relax.ts";
import { checkNumbers, checkPositive } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3, N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import { linearSolver } from "../../numerics/linear-fit.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Sublayer } from "../substrate/substrate.ts";
import { clampedPlate, strainOnArc, uniformBending } from "./bending-tests.ts";
import { describeCalibration, plotCalibration } from "./calibration-view.ts";
import { areaOf, relaxedSheet, type LayerDirection, type Sheet } from "./sheet.ts";

export interface CalibrateOptions {
  /** The direction of the stretch and of the bending: `"armchair"` (default) or `"zigzag"`, the shortest lattice vector. */
  direction?: Choice<LayerDirection>;
  /** The length of the clamped plate, with its clamps, in Å. Default 97. */
  plateLength?: number;
  /** The length of the strip on an arc, in Å. Default 153. */
  arcLength?: number;
  /** The length that is held at each end of both, in Å. Default 10. */
  clampLength?: number;
  /** The radii of the arcs, in Å. Default [50, 60, 75, 100]. */
  radii?: ArrayLike<number>;
}

export interface ShellCalibration {
  /** The layer and its potential. */
  readonly name: string;
  /** E = C (1 − ν²)/h, in GPa. */
  readonly youngModulus: number;
  readonly poissonRatio: number;
  /** h = √(12 D/C), in Å. It is a fitted number, not a distance between atoms. */
  readonly thickness: number;
  /** C, in N/m. */
  readonly stretchingStiffness: number;
  /** D of the clamped plate, in eV, from the shape of its deflection: D w⁗ = q. */
  readonly bendingStiffness: number;
  /** qL⁴/(384 w) of the same plate, in eV. It depends on where the span L is taken to end, and tends to D as that grows. */
  readonly midspanBendingStiffness: number;
  /** D from the energy of a wide tube, in eV, which no clamp or shear affects. */
  readonly uniformBendingStiffness: number;
  /** C_bend, in Å²: a curvature κ strains the middle plane by C_bend κ². */
  readonly bendingStrain: number;
  /** The relaxed primitive cell, with the direction of the tests along x. */
  readonly structure: Structure;
  /** Its shortest lattice vector, in Å, and its energy, in eV. */
  readonly latticeConstant: number;
  readonly energy: number;
  /** Its planes of like atoms, from the top down. */
  readonly sublayers: readonly Sublayer[];
  /** L, between the plate's innermost held atoms, in Å. */
  readonly span: number;
  /** A row an arc: `radius`, `squaredCurvature`, and the `strain` at its center. */
  readonly table: Table;
  readonly warnings: string[];
  /** The strain against 1/R², with the line whose slope is C_bend. */
  plot(): Chart;
}

const CALLER = "shell.calibrate";
const TEST_STRAIN = 1e-4;

/** ∂σ/∂ε along an axis, with no strain across it and the atoms relaxed: σxx and σyy in eV/Å². */
function stretch({ unit, lattice }: Sheet, model: Model, axis: number): number[] {
  const calculator = model.prepare(unit, { motion: true, shear: true });
  const [shorter, longer] = [-TEST_STRAIN, TEST_STRAIN].map((strain) => {
    const strained = unit.deform(
      [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i !== j ? 0 : i === axis ? 1 + strain : 1))),
    );
    const { structure, converged, warnings } = relaxWith(strained, calculator, "fixed", { forceTolerance: 1e-9 });
    if (!converged) throw new Error(`${CALLER}: the stretched layer does not relax. ${warnings.at(-1)}`);
    return calculator.compute(structure.data, "stress").strainDerivative.slice();
  });
  return [0, 1].map((k) => (longer[k] - shorter[k]) / (2 * TEST_STRAIN * areaOf(lattice)));
}

/**
 * The constants of a shell that stands for a monolayer under a potential, from three tests of its atoms (Choi, Pasetto,
 * Shen, Tadmor and Kamensky). A stretch with no contraction gives C and ν. A clamped plate under an even load gives D, and
 * with it the thickness and E. Strips held on arcs give C_bend.
 *
 * @example
 * shell.calibrate(monolayer("MoS2"), builtinPotential("rebo-mos2"));
 */
export function calibrate(monolayer: Structure, model: Model, options: CalibrateOptions = {}): ShellCalibration {
  checkOptions(CALLER, options, ["direction", "plateLength", "arcLength", "clampLength", "radii"]);
  const { direction = "armchair", plateLength = 97, arcLength = 153, clampLength = 10 } = options;
  for (const [name, value] of Object.entries({ plateLength, arcLength, clampLength }))
    checkPositive(CALLER, name, value);
  if (clampLength < 5 || Math.min(plateLength, arcLength) < 2 * clampLength + 20)
    throw new RangeError(
      `${CALLER}: clampLength must be at least 5 Å, and leave 20 Å of plateLength and of arcLength free.`,
    );
  const radii = Array.from(checkNumbers(CALLER, "radii", options.radii ?? [50, 60, 75, 100]));
  if (new Set(radii).size < 2 || Math.min(...radii) < arcLength / 5)
    throw new RangeError(`${CALLER}: radii must hold two or more different radii, each at least a fifth of arcLength.`);
  checkChoice(CALLER, "direction", direction, ["armchair", "zigzag"]);
  const sheet = relaxedSheet(CALLER, monolayer, model, direction);
  const [[along, across], [, sideways]] = [0, 1].map((axis) => stretch(sheet, model, axis));
  if (!(along * sideways > across ** 2 && along > 0))
    throw new RangeError(`${CALLER}: under ${model.name}, the layer is not stable against stretching.`);
  const uniformBendingStiffness = uniformBending(sheet, model);
  const { stiffness, midspan, span } = clampedPlate(sheet, model, plateLength, clampLength, uniformBendingStiffness);
  const strain = radii.map((radius) => strainOnArc(sheet, model, arcLength, clampLength, radius));
  const squaredCurvature = radii.map((radius) => radius ** -2);
  // The held ends compress each arc by about the same, so the line does not pass through zero.
  const line = linearSolver(squaredCurvature.map((squared) => [1, squared]))!.fit(strain).coefficients;
  const [poissonRatio, thickness] = [across / along, Math.sqrt((12 * stiffness) / along)];
  const warnings: string[] = [];
  if (Math.abs(sideways / along - 1) > 0.02)
    warnings.push(
      `The layer is ${(sideways / along).toPrecision(3)} times as stiff across the ${direction} direction as along it, but the shell is isotropic.`,
    );
  const calibration: ShellCalibration = {
    name: `${monolayer.formula} (${model.name})`,
    youngModulus: (GPA_PER_EV_PER_A3 * along * (1 - poissonRatio ** 2)) / thickness,
    poissonRatio,
    thickness,
    stretchingStiffness: N_PER_M_PER_EV_PER_A2 * along,
    bendingStiffness: stiffness,
    midspanBendingStiffness: midspan,
    uniformBendingStiffness,
    bendingStrain: line[1],
    structure: sheet.unit,
    latticeConstant: Math.hypot(...sheet.lattice[0]),
    energy: model.prepare(sheet.unit).compute(sheet.unit.data, "energy").energy,
    sublayers: sheet.sublayers,
    span,
    table: createTable(
      { radius: radii, squaredCurvature, strain },
      { units: { radius: "Å", squaredCurvature: "1/Å^2" } },
    ),
    warnings,
    plot: () => plotCalibration(calibration.table, line),
  };
  return asResult(calibration, () => describeCalibration(calibration, `${model.name}, ${direction}`));
}
