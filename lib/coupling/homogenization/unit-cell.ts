import { checkBoolean, checkPositive, describeValue } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { ScalarField } from "../../fields/scalar-field.ts";
import { maxAbs, meanOf } from "../../numerics/arrays.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import { determinant3, rowsOf3, scaling3, voigtOfStress, type Vector3 } from "../../numerics/matrix3.ts";
import { gridMethod, type GridSolution } from "../../ofdft/grid/grid-method.ts";
import type { OfdftModel } from "../../ofdft/ofdft.ts";
import { thomasFermi } from "../../ofdft/terms/thomas-fermi.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { flattenRows } from "../../structure/structure-data.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { fieldOn, inBohr, periodicProblem } from "../periodic-electrons.ts";
import { fitKernel } from "./kernel-fit.ts";
import { ROOT_UNIT, STRESS_UNIT, type Medium } from "./medium.ts";
import { predictorOf, type Predictor } from "./predictor.ts";
import { byDeformation, strainResponse } from "./strain-response.ts";
import { describeUnitCell } from "./view.ts";

export interface UnitCellOptions {
  /** The deformation gradient F, as three rows. The atoms follow it. */
  deformation?: ArrayLike<ArrayLike<number>>;
  /** The terms in f″ of γ: `"consistent"` (default) has all that the cell was solved with; `"thomas-fermi"` is the paper's choice. */
  curvature?: Choice<"consistent" | "thomas-fermi">;
  /** False leaves out the stiffness and the eigenstress, which take twelve more solves. */
  elastic?: boolean;
  /** With a kernel: the conjugate pairs of its local form, as in `fitKernel`. Default 3. */
  kernelPairs?: number;
}

export interface UnitCell extends Medium {
  /** W, the energy over the deformed volume, in eV/Å³. */
  readonly energyDensity: number;
  /** β = ⟨φ_p⟩, in eV. */
  readonly beta: number;
  /** In 1/Å³. */
  readonly meanDensity: number;
  /** The same in hartree and bohr, as papers print them. */
  readonly atomic: {
    readonly energyDensity: number;
    readonly alpha: number;
    readonly beta: number;
    readonly gamma: number;
  };
  /** The true stress, in GPa. `stiffness` and `eigenstress` are by the Lagrangian strain from this deformed state. */
  readonly stress: readonly number[];
  /** ∂²(JW)/∂F∂F in GPa, 9 × 9 by the rows of F. */
  readonly tangent: Rows | undefined;
  /** ∂(Jβ)/∂F in eV, 3 × 3. */
  readonly potentialSlope: Rows | undefined;
  /** With a kernel: the cell's energy in eV by the exact one and by its local form, and the error of the fit. */
  readonly kernelCheck: { readonly exact: number; readonly local: number; readonly fitError: number } | undefined;
  /** The predictors: ρ = u_p², and φ_p = Hartree + pseudopotential − μ. */
  readonly density: ScalarField;
  readonly potential: ScalarField;
  readonly warnings: string[];
  plot(): Chart;
}

/** In hartree/bohr: about 0.01 eV/Å. */
const MOST_FORCE = 2e-4;

function kernelOf(
  { kernel }: Predictor,
  pairs: number | undefined,
): Pick<UnitCell, "kernel" | "kernelCheck" | "warnings"> {
  if (!kernel) return { kernel, kernelCheck: undefined, warnings: [] };
  const fit = fitKernel({ kernel: kernel.shape, pairs });
  return {
    kernel: {
      strength: 2 * meanOf(kernel.slope) ** 2 * kernel.strength * HARTREE,
      wavenumber: kernel.wavenumber / BOHR,
      pairs: fit.pairs,
    },
    kernelCheck: {
      exact: kernel.energyWith(kernel.shape) * HARTREE,
      local: kernel.energyWith(fit.at) * HARTREE,
      fitError: fit.error,
    },
    warnings: fit.warnings,
  };
}

/**
 * Solves a crystal's cell under a deformation, and averages it into the constants of the corrector equations: W, α = ⟨√ρ⟩, β = ⟨φ_p⟩,
 * γ = ⟨f″⟩/2 + β, the stiffness and the eigenstress (Gavini and Liu, "A homogenization analysis of the field theoretic approach to the
 * quasi-continuum method"). The atoms within the cell do not relax.
 *
 * @example
 * homogenization.unitCell(bulk("Al"), ofdft({ lambda: 1 / 6 }), { deformation: [[1, 0.02, 0], [0, 1, 0], [0, 0, 1]] });
 */
export function unitCell(structure: Structure, model: OfdftModel, options: UnitCellOptions = {}): UnitCell {
  const caller = "homogenization.unitCell";
  checkStructure(caller, structure);
  checkOptions(caller, options, ["deformation", "curvature", "elastic", "kernelPairs"]);
  const deformation =
    options.deformation === undefined ? scaling3(1) : flattenRows(caller, "deformation", options.deformation, 3);
  if (!(determinant3(deformation) > 0))
    throw new RangeError(`${caller}: deformation must have a positive determinant. For a strain ε, give I + ε.`);
  const deformed = structure.deform(deformation);
  const { problem, settings } = periodicProblem(caller, deformed, model);
  const [{ functional }, geometry, method] = [
    problem,
    inBohr(deformed),
    gridMethod(problem, settings, { shear: true }),
  ];
  const isConsistent =
    checkChoice(caller, "curvature", options.curvature ?? "consistent", ["consistent", "thomas-fermi"]) ===
    "consistent";
  const isElastic = checkBoolean(caller, "elastic", options.elastic ?? true);
  const solveAt = (at: typeof geometry): GridSolution =>
    withProgress(`Cell of ${structure.formula}`, (progress) => method(at, "stress", progress));

  const solution = solveAt(geometry);
  const predictor = predictorOf(solution, functional, isConsistent ? functional.localTerms : [thomasFermi]);
  const { grid, volume, root, potential, curvature } = predictor;
  const atomic = {
    energyDensity: solution.energy / volume,
    alpha: meanOf(root),
    beta: meanOf(potential),
    gamma: meanOf(curvature) / 2,
  };
  const { forces, strainDerivative } = solution.derivatives(true);
  const stress = voigtOfStress(strainDerivative).map((entry) => (entry / volume) * STRESS_UNIT);
  const response = isElastic ? strainResponse(geometry, solveAt) : undefined;
  const elastic = response && {
    stiffness: response.stiffness.map((row) => row.map((entry) => entry * STRESS_UNIT)),
    eigenstress: response.eigenstress.map((entry) => entry * HARTREE),
  };
  const { warnings, ...kernel } = kernelOf(predictor, options.kernelPairs);
  const density = fieldOn(deformed, grid, solution.onGrid.energy.fields.density, "density", "Electron density");
  const cell: UnitCell = {
    energyDensity: (atomic.energyDensity * HARTREE) / BOHR ** 3,
    ...{
      alpha: atomic.alpha * ROOT_UNIT,
      beta: atomic.beta * HARTREE,
      gamma: atomic.gamma * HARTREE,
      lambda: functional.lambda,
    },
    ...{ meanDensity: problem.electronCount / deformed.volume, atomic, stress, ...elastic, ...kernel },
    ...(elastic ? byDeformation(deformation, stress, elastic) : { tangent: undefined, potentialSlope: undefined }),
    density,
    potential: fieldOn(deformed, grid, potential, "potential", "Predictor potential"),
    warnings: [
      ...warnings,
      ...(solution.hasVacuum ? ["Much of the cell is empty, so its means describe no metal."] : []),
      ...(maxAbs(forces) > MOST_FORCE
        ? ["There are forces on the atoms. They are held where the deformation puts them."]
        : []),
    ],
    plot: () => density.plot(),
  };
  return asResult(cell, () => describeUnitCell(cell, `${structure.formula} with ${model.name}`));
}

/**
 * A medium that varies with a slow deformation F(x), for the numerical correctors. It solves the cell once for each F that it meets,
 * rounded to multiples of `step` (default 0.002). The other options are those of `unitCell`, with `elastic` false by default.
 *
 * @example
 * const swollen = (at) => 1 + 0.02 * Math.exp(-vec.dot(at, at) / 9);
 * const medium = homogenization.deformedMedium(bulk("Al"), ofdft(), (at) => [[swollen(at), 0, 0], [0, swollen(at), 0], [0, 0, swollen(at)]]);
 * homogenization.radialCorrector(medium, { charge: 3, radius: 1.5 }, { radius: 10 });
 */
export function deformedMedium(
  structure: Structure,
  model: OfdftModel,
  deformationAt: (position: Vector3) => ArrayLike<ArrayLike<number>>,
  options: Omit<UnitCellOptions, "deformation"> & { step?: number } = {},
): (position: Vector3) => Medium {
  const caller = "homogenization.deformedMedium";
  periodicProblem(caller, structure, model);
  checkOptions(caller, options, ["curvature", "elastic", "kernelPairs", "step"]);
  if (typeof deformationAt !== "function")
    throw new TypeError(
      `${caller}: the deformation must be a function of the position, but got ${describeValue(deformationAt)}.`,
    );
  const { step: given = 0.002, ...rest } = options;
  const [step, identity, known] = [checkPositive(caller, "step", given), scaling3(1), new Map<string, Medium>()];
  return (position) => {
    const steps = flattenRows(caller, "the deformation", deformationAt(position), 3).map((entry, k) =>
      Math.round((entry - identity[k]) / step),
    );
    const key = steps.join();
    if (!known.has(key)) {
      const deformation = rowsOf3(steps.map((count, k) => identity[k] + count * step));
      const { alpha, gamma, lambda, kernel, stiffness, eigenstress } = unitCell(structure, model, {
        elastic: false,
        ...rest,
        deformation,
      });
      known.set(key, { alpha, gamma, lambda, kernel, stiffness, eigenstress });
    }
    return known.get(key)!;
  };
}
