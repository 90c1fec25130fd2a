import { checkBoolean, checkPositive } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { deformationOfEngineeringStrain } from "../../numerics/matrix3.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { relaxedResponse } from "../relaxed-response.ts";
import { tensorOf, type ElasticTensor } from "./elastic-tensor.ts";
import { describeTensor } from "./elastic-view.ts";

export interface ElasticConstantsOptions {
  /** Differences of the `"stress"` (default, 12 strained cells) or of the `"energy"` (42). */
  method?: Choice<"stress" | "energy">;
  /** The size of the strains. Default: 1e-4 for stress and 1e-3 for energy; for DFT, 0.004 and 0.01. */
  strain?: number;
  /** Relaxes the atoms in each strained cell. Default true. */
  relaxAtoms?: boolean;
}

/** The energy density and the stress, both in GPa, when each of `components` has the strain `size`. */
type Probe = (components: number[], size: number) => { energy: number; stress: Float64Array };

const INDICES = [0, 1, 2, 3, 4, 5];

function fromStress(probe: Probe, size: number): number[][] {
  return INDICES.map((j) => {
    const [above, below] = [probe([j], size).stress, probe([j], -size).stress];
    return INDICES.map((i) => (above[i] - below[i]) / (2 * size));
  });
}

function fromEnergy(probe: Probe, size: number, unstrained: number): number[][] {
  const curvature = (...components: number[]): number =>
    (probe(components, size).energy + probe(components, -size).energy - 2 * unstrained) / size ** 2;
  const diagonal = INDICES.map((i) => curvature(i));
  const upper = INDICES.map((i) =>
    INDICES.map((j) => (j > i ? (curvature(i, j) - diagonal[i] - diagonal[j]) / 2 : diagonal[i])),
  );
  return INDICES.map((i) => INDICES.map((j) => upper[Math.min(i, j)][Math.max(i, j)]));
}

/**
 * The elastic constants of a crystal under any model, by central differences, in the frame and at the volume of the
 * cell that is given. Relax the cell first to get those at zero stress.
 *
 * @example
 * const model = builtinPotential("ercolessi-adams");
 * elasticConstants(relax(bulk("Al"), model, { relaxCell: true }).structure, model).stiffness;
 */
export function elasticConstants(
  structure: Structure,
  model: Model,
  options: ElasticConstantsOptions = {},
): ElasticTensor {
  const caller = "elasticConstants";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, ["method", "strain", "relaxAtoms"]);
  const method = checkChoice(caller, "method", options.method ?? "stress", ["stress", "energy"]);
  const relaxAtoms = checkBoolean(caller, "relaxAtoms", options.relaxAtoms ?? true);
  if (structure.pbc.includes(false))
    throw new RangeError(`${caller}: ${structure.formula} must be periodic in all three directions.`);
  const calculator = model.prepare(structure, { shear: true });
  const usual = calculator.resolution ? { stress: 0.004, energy: 0.01 } : { stress: 1e-4, energy: 1e-3 };
  const size = checkPositive(caller, "strain", options.strain ?? usual[method]);
  if (size > 0.1) throw new RangeError(`${caller}: strain is a small fraction, such as 0.005, but got ${size}.`);

  const warnings = new Set<string>();
  const stiffness = withProgress(`Elastic constants of ${structure.formula}`, (progress) => {
    const reference = relaxAtoms ? relaxedResponse(structure, calculator, "energy", warnings).structure : structure;
    let done = 0;
    const probe: Probe = (components, strain) => {
      progress.update(done++ / (method === "stress" ? 13 : 43));
      const strained = reference.deform(
        deformationOfEngineeringStrain(INDICES.map((k) => (components.includes(k) ? strain : 0))),
      );
      const need = components.length === 0 ? "stress" : method;
      const { energy, strainDerivative } = relaxAtoms
        ? relaxedResponse(strained, calculator, need, warnings).response
        : calculator.compute(strained.data, need);
      return {
        energy: (GPA_PER_EV_PER_A3 * energy) / reference.volume,
        stress: strainDerivative.map((slope) => (GPA_PER_EV_PER_A3 * slope) / strained.volume),
      };
    };
    const unstrained = probe([], 0);
    const matrix = method === "stress" ? fromStress(probe, size) : fromEnergy(probe, size, unstrained.energy);
    const residual = maxAbs(unstrained.stress);
    if (residual > 1e-3 * maxAbs(matrix.flat())) {
      warnings.add(
        `The cell is under a stress of ${residual.toPrecision(2)} GPa, so these are not the constants at zero stress, and the two methods differ. ` +
          "Use relax(…, { relaxCell: true }).structure.",
      );
    }
    return matrix;
  });
  const tensor = tensorOf(stiffness, [...warnings, ...calculator.warnings]);
  return asResult(tensor, () => describeTensor(tensor, `Elastic constants of ${structure.formula} with ${model.name}`));
}
