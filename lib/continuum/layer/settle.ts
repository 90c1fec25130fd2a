// Molecular statics of a thin layer: the minimizer of `relax`, with the preconditioner of truss.ts.
import { AtomicEnergy } from "../../atomistics/atomic-energy.ts";
import { bondPreconditioner } from "../../atomistics/bond-preconditioner.ts";
import type { Model } from "../../model/model.ts";
import { sumOfModels } from "../../model/sum-of-models.ts";
import { minimizeLbfgs } from "../../numerics/lbfgs.ts";
import { withProgress } from "../../present/progress.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Sheet } from "./sheet.ts";
import { Truss } from "./truss.ts";

export interface SettleOptions {
  /** The largest force that may remain, in eV/Å. Default 1e-6: a free span is so soft that 1e-4 would leave it ångströms off. */
  forceTolerance?: number;
  /** Default 5000. */
  maxSteps?: number;
}

export interface Task extends SettleOptions {
  sheet: Sheet;
  model: Model;
  /** The unstrained layer, whose near atoms the truss joins, and where the search starts, with its `fixed` column. */
  flat: Structure;
  start: Structure;
  field?: Model;
}

export interface Settled {
  structure: Structure;
  energy: number;
  /** Three numbers an atom. Those on fixed atoms are minus their reactions. */
  forces: Float64Array;
  converged: boolean;
  steps: number;
  warnings: string[];
}

/** The most that a coordinate moves in one step, in Å. */
const MAX_MOVE = 0.5;
/** In eV an atom. A potential may jump at its cutoff, so below this the slopes are trusted, not the energies. */
const ENERGY_NOISE = 1e-5;
/** Beyond so many atoms, the factors of the truss would take gigabytes. */
const MOST_FACTORIZED = 50_000;
const STEPS_PER_TRUSS = 20;
const TEST_STRAIN = 1e-4;

const traceOf = (derivative: Float64Array): number => derivative[0] + derivative[1] + derivative[2];

/** The stiffness of a bond, in eV/Å², with which the truss resists an even strain as the model does. */
function bondStiffnessOf({ unit }: Sheet, model: Model): number {
  const swollen = (values: Float64Array): Float64Array => values.map((value) => value * (1 + TEST_STRAIN));
  const geometry = { positions: swollen(unit.data.positions), cell: swollen(unit.data.cell!) };
  return (
    traceOf(model.prepare(unit).compute(geometry, "stress").strainDerivative) /
    (TEST_STRAIN * new Truss(unit, unit).weight)
  );
}

export function settle({ sheet, model, flat, start, field, forceTolerance = 1e-6, maxSteps = 5000 }: Task): Settled {
  const calculator = (field ? sumOfModels(model, field) : model).prepare(start, { motion: true });
  const energy = new AtomicEnergy(start, calculator, "fixed");
  const [truss, bondStiffness, support] = [
    new Truss(flat, sheet.unit),
    bondStiffnessOf(sheet, model),
    field?.prepare(start),
  ];
  const fixed = start.data.columns.get("fixed")?.values as readonly boolean[] | undefined;
  const x = energy.initialPoint();
  const geometry = energy.geometryAt(x);
  const isFactorized = start.atomCount <= MOST_FACTORIZED;
  let [steps, outcome] = [0, "maxSteps"];
  withProgress(`Settling ${start.formula}`, (progress) => {
    progress.keep(() => ({ structure: start.with({ positions: x.slice() }), converged: false }));
    let worst = 1;
    // The truss follows the layer as that turns, tightens and touches down.
    while (outcome === "maxSteps" && steps < maxSteps) {
      const response = calculator.compute(geometry, "stress");
      const strain = traceOf(response.strainDerivative) / (bondStiffness * truss.weight);
      energy.precondition = isFactorized
        ? truss.factorize(geometry, fixed, bondStiffness, strain, support)
        : bondPreconditioner(start);
      const round = minimizeLbfgs(energy, x, {
        maxSteps: Math.min(maxSteps - steps, isFactorized ? STEPS_PER_TRUSS : Infinity),
        maxChange: MAX_MOVE,
        isScaleUnknown: true,
        relativeNoise: (ENERGY_NOISE * start.atomCount) / (1 + Math.abs(response.energy)),
        isConverged(iterate) {
          const excess = energy.maxForce / forceTolerance;
          worst = Math.max(worst, excess);
          if (excess > 1)
            progress.update(
              1 - Math.log(excess) / Math.log(worst),
              `step ${steps + iterate.steps}, force ${energy.maxForce.toExponential(1)} eV/Å`,
            );
          return excess <= 1;
        },
      });
      [steps, outcome] = [steps + round.steps, round.outcome];
    }
  });
  calculator.warnings.clear();
  const { energy: value, forces } = calculator.compute(geometry, "forces");
  const warnings = [...calculator.warnings];
  const left = `a force of ${energy.maxForce.toPrecision(2)} eV/Å remained`;
  if (outcome === "maxSteps") warnings.push(`Not converged: ${left} after ${steps} steps. Raise maxSteps.`);
  if (outcome === "stalled")
    warnings.push(`Not converged: no step lowers the energy, though ${left}. Raise forceTolerance.`);
  const structure = start.with({ positions: x });
  return { structure, energy: value, forces: forces.slice(), converged: outcome === "converged", steps, warnings };
}
