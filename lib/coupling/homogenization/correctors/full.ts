import { checkPositive } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { dot } from "../../../numerics/arrays.ts";
import { ElectronicEnergy } from "../../../ofdft/electronic-energy.ts";
import { gridMethod, type GridSolution } from "../../../ofdft/grid/grid-method.ts";
import { ofUniformGas } from "../../../ofdft/grid/preconditioners.ts";
import { alongSphere, minimizeDensity, toleranceFor } from "../../../ofdft/minimize.ts";
import type { OfdftModel } from "../../../ofdft/ofdft.ts";
import { functionalOf } from "../../../ofdft/options.ts";
import type { Problem } from "../../../ofdft/solution.ts";
import type { Chart } from "../../../present/chart.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import type { Structure } from "../../../structure/structure.ts";
import { inBohr, periodicProblem } from "../../periodic-electrons.ts";
import { sourceOf, type Defect } from "../defect.ts";
import { fitKernel } from "../kernel-fit.ts";
import { predictorOf, spectrumOf } from "../predictor.ts";
import { describeEnergies } from "../view.ts";
import {
  centerOf,
  chargeOn,
  chargeWarnings,
  periodicFields,
  respond,
  type PeriodicFields,
} from "./periodic-response.ts";

export interface FullOptions {
  /** Of the defect, in Å. Default: the first atom. */
  center?: ArrayLike<number>;
  /** How a kernel acts on the corrector: `"exact"` (default), or in its `"local"` form. */
  kernel?: Choice<"exact" | "local">;
  /** Takes the difference of two nonlinear solves, with ± this share of the charge, in place of the linear equation. */
  difference?: number;
}

export interface FullCorrector extends PeriodicFields {
  /** ∫b φ_p, in eV: the part of the energy that is linear in the charge. */
  readonly firstOrderEnergy: number;
  readonly warnings: string[];
  /** The change of the density, in a plane through the defect. */
  plot(): Chart;
}

/** In eV an atom. */
const NONLINEAR_EXCESS = 1e-15;

/** The density and φ of the neutral ground state with a further charge. */
function perturbed(
  problem: Problem,
  { grid, energy: perfect, ions }: GridSolution["onGrid"],
  charge: Float64Array,
): Float64Array[] {
  const electrons = problem.electronCount - dot(grid.weights, charge);
  if (!(electrons > 0))
    throw new RangeError("homogenization.fullCorrector: the charge leaves no electrons. Give a smaller difference.");
  const { shortRangePotential, pairEnergy } = ions;
  const smearedCharge = ions.smearedCharge.map((value, k) => value + charge[k]);
  const energy = new ElectronicEnergy(
    grid,
    { valence: electrons, smearedCharge, shortRangePotential, pairEnergy },
    problem.functional,
    electrons,
  );
  const x = perfect.fields.amplitudes.slice();
  const inverse = ofUniformGas(grid, problem.functional, electrons / (grid.size * grid.weights[0]));
  minimizeDensity(
    problem,
    { evaluate: energy.evaluate.bind(energy), precondition: alongSphere(inverse, x) },
    x,
    toleranceFor(problem, NONLINEAR_EXCESS),
  );
  return [energy.fields.density, energy.electrostatics.coulomb.map((value) => value - energy.chemicalPotential)];
}

/**
 * The linearized corrector of a charge in a supercell, with the crystal's oscillating coefficients: Δφ + 4π(2 u_p u + b) = 0 and
 * −λΔu + (f″(u_p) + 2φ_p) u + 2 u_p φ = 0. It shows how far homogenizing them errs. A kernel keeps the perfect crystal's mean density.
 *
 * @example
 * homogenization.fullCorrector(bulk("Al", { cubic: true }).repeat(2), ofdft(), { charge: 1, width: 1 }).electronicEnergy;
 */
export function fullCorrector(
  structure: Structure,
  model: OfdftModel,
  defect: Defect,
  options: FullOptions = {},
): FullCorrector {
  const caller = "homogenization.fullCorrector";
  const { problem, settings } = periodicProblem(caller, structure, model);
  checkOptions(caller, options, ["center", "kernel", "difference"]);
  const [source, center, { functional }] = [
    sourceOf(caller, defect),
    centerOf(caller, options.center, structure.positions[0]),
    problem,
  ];
  const isLocal = checkChoice(caller, "kernel", options.kernel ?? "exact", ["exact", "local"]) === "local";
  const share = options.difference === undefined ? undefined : checkPositive(caller, "difference", options.difference);
  if (share && isLocal)
    throw new TypeError(`${caller}: the nonlinear solves of difference have the exact kernel. Leave out kernel.`);
  const solution = withProgress(`Ground state of ${structure.formula}`, (progress) =>
    gridMethod(problem, settings, { shear: true })(inBohr(structure), "forces", progress),
  );
  const {
    grid,
    root,
    curvature,
    kernel,
    potential: predicted,
  } = predictorOf(solution, functional, functional.localTerms);
  const charge = chargeOn(grid, source, center);

  const linear = (): Float64Array[] => {
    const spectrum =
      kernel && spectrumOf(grid, kernel, isLocal ? fitKernel({ kernel: kernel.shape }).at : kernel.shape);
    const found = respond(
      caller,
      {
        grid,
        root,
        curvature,
        lambda: functional.lambda,
        kernel: kernel && { slope: kernel.slope, spectrum: spectrum! },
      },
      charge,
    );
    return [found.root.map((u, k) => 2 * root[k] * u), found.potential];
  };
  const differenced = (size: number): Float64Array[] => {
    const held = kernel
      ? {
          ...problem,
          functional: functionalOf({
            ...model.options,
            kernelDensity: model.options.kernelDensity ?? problem.electronCount / structure.volume,
          }),
        }
      : problem;
    const [below, above] = [-size, size].map((own) =>
      perturbed(
        held,
        solution.onGrid,
        charge.map((value) => own * value),
      ),
    );
    return above.map((field, f) => field.map((value, k) => (value - below[f][k]) / (2 * size)));
  };
  const [density, potential] = share ? differenced(share) : linear();
  const fields = periodicFields(structure, grid, charge, density, potential);
  const result: FullCorrector = {
    ...fields,
    firstOrderEnergy: HARTREE * grid.weights[0] * dot(charge, predicted),
    warnings: chargeWarnings(grid, source, charge),
    plot: () => fields.density.plot({ normal: "z", at: center[2] * BOHR }),
  };
  return asResult(result, () =>
    describeEnergies(`A charge in ${structure.formula}, in linear response`, result, [
      { label: "first-order energy", value: result.firstOrderEnergy, unit: "eV" },
    ]),
  );
}
