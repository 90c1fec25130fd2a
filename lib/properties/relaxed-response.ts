import { relaxWith } from "../atomistics/relax.ts";
import type { Calculator, Need, Response } from "../model/model.ts";
import { maxRowNorm } from "../numerics/arrays.ts";
import type { Structure } from "../structure/structure.ts";

/** For a potential, in eV/Å. It is tight because the results are differenced. */
const FORCE_TOLERANCE = 1e-6;

/**
 * The response of a structure once its atoms have relaxed in its cell, and the largest `force` that is left. A failure to
 * relax goes into `warnings`.
 */
export function relaxedResponse(
  structure: Structure,
  calculator: Calculator,
  need: Need,
  warnings: Set<string>,
  tolerance: number = FORCE_TOLERANCE,
): { structure: Structure; response: Response; force: number } {
  const hasFreeAtoms = structure.atomCount > 1;
  const forceTolerance = calculator.resolution?.force ?? tolerance;
  const response = calculator.compute(structure.data, hasFreeAtoms && need === "energy" ? "forces" : need);
  const force = hasFreeAtoms ? maxRowNorm(response.forces) : 0;
  if (force <= forceTolerance) return { structure, response, force };
  const relaxed = relaxWith(structure, calculator, "fixed", { forceTolerance });
  if (relaxed.maxForce > Math.max(forceTolerance, 1e-4)) {
    warnings.add("The atoms did not relax fully in every cell. Relax the structure first, or set relaxAtoms to false.");
  }
  return {
    structure: relaxed.structure,
    response: calculator.compute(relaxed.structure.data, need),
    force: relaxed.maxForce,
  };
}
