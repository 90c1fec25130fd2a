import { bridging, builtinPotential, monolayer, type Model } from "../lib/index.ts";
import { median, type Row } from "./measure.ts";

const [TIMESTEP, STEPS, TIMED_STEPS] = [0.1, 150, 100];
/** The paper's shear: 50 ps of equilibration, and 50 ps to γ = 0.1. */
const FULL_STEPS = 1e6;

/** On the paper's sheet, in ms: a whole step, and the part of it that is not the potential's. */
function timeSteps(name: string, mode: string): { step: number; rest: number; atoms: number } {
  const model = builtinPotential(name);
  const calls: { start: number; end: number }[] = [];
  const watched: Model = {
    ...model,
    prepare(structure, plan) {
      const calculator = model.prepare(structure, plan);
      return {
        warnings: calculator.warnings,
        compute(geometry, need) {
          const start = performance.now();
          const response = calculator.compute(geometry, need);
          calls.push({ start, end: performance.now() });
          return response;
        },
      };
    },
  };
  const sheet = bridging.problem(monolayer("graphene"), watched, {
    ...{ size: 203, elements: 10, patch: { x: [61, 142], y: [61, 142] } },
    xAxis: "armchair",
  });
  const run = bridging.bend(sheet, {
    mode,
    timestep: TIMESTEP,
    equilibrationTime: 0,
    duration: STEPS * TIMESTEP,
    every: STEPS,
  });
  const timed = calls.slice(-TIMED_STEPS - 1);
  const sinceLast = (moment: "start" | "end"): number =>
    median(timed.slice(1).map((call, k) => call[moment] - timed[k].end));
  return { step: sinceLast("end"), rest: sinceLast("start"), atoms: run.atomCount };
}

export async function benchBridging(): Promise<Row[]> {
  const [coupled, atoms] = ["three-layer", "atoms"].map((mode) => timeSteps("airebo-fracture", mode));
  const [cheap, cheapAtoms] = ["three-layer", "atoms"].map((mode) => timeSteps("lindsay-broido", mode));
  const reported = (quantity: string, ours: number, unit: string, peer?: number): Row => ({
    ...{ quantity, ours, unit, target: "reported", isMet: true },
    peer: peer === undefined ? undefined : { name: `${atoms.atoms} atoms`, value: peer },
  });
  const share = (100 * coupled.rest) / coupled.step;
  return [
    { quantity: "coupling, elements and integrator", ours: share, unit: "%", target: "under 30", isMet: share < 30 },
    reported(`a step with ${coupled.atoms} atoms of AIREBO`, coupled.step, "ms", atoms.step),
    reported("speed-up over all atoms", atoms.step / coupled.step, "×"),
    reported("a million steps", (FULL_STEPS * coupled.step) / 3.6e6, "h", (FULL_STEPS * atoms.step) / 3.6e6),
    reported("with Tersoff: all but the potential", (100 * cheap.rest) / cheap.step, "%"),
    reported("with Tersoff: speed-up", cheapAtoms.step / cheap.step, "×"),
  ];
}
