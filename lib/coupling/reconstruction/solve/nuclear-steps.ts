// Quasi-Newton steps for the representative nuclei, with and without an energy. Both move `moves` in place.
import { andersonMixer } from "../../../numerics/anderson.ts";
import { addScaled, dot, maxAbs, scaleInPlace } from "../../../numerics/arrays.ts";
import { minimizeLbfgs } from "../../../numerics/lbfgs.ts";

export interface Landscape {
  readonly maxSteps: number;
  readonly spacing: number;
  /** How many nuclei each force is the sum of. */
  readonly carried: Float64Array | undefined;
  /** At the present moves. */
  forcesAt(): { energy: number; forces: Float64Array };
  isConverged(step: number, largestForce: number): boolean;
}

/** As shares of the distance between nuclei: the step that probes the stiffness, and the longest. */
const [PROBE, LONGEST] = [0.003, 0.05];
const MEMORY = 30;
/** In bohr²/hartree: about the inverse stiffness of an atom in a metal. */
const COMPLIANCE = 15;
/** That of the energy, from the density's tolerance. */
const NOISE = 1e-9;

const perNucleus = ({ carried }: Landscape, forces: Float64Array): Float64Array =>
  forces.map((force, k) => force / (carried?.[k] ?? 1));

export function descend(moves: Float64Array, landscape: Landscape): void {
  const evaluate = (_: Float64Array, gradient: Float64Array): number => {
    const { energy, forces } = landscape.forcesAt();
    gradient.set(forces.map((force) => -force));
    return energy;
  };
  minimizeLbfgs({ evaluate, precondition: (vector) => vector.set(perNucleus(landscape, vector)) }, moves, {
    ...{ maxSteps: landscape.maxSteps, maxChange: LONGEST * landscape.spacing, memory: MEMORY },
    ...{ initialScale: COMPLIANCE, isScaleUnknown: true, relativeNoise: NOISE },
    isConverged: ({ steps, gradient }) => landscape.isConverged(steps, maxAbs(perNucleus(landscape, gradient))),
  });
}

export function balanceForces(moves: Float64Array, landscape: Landscape): void {
  let [probe, mix]: [{ moves: Float64Array; forces: Float64Array }?, ReturnType<typeof andersonMixer>?] = [];
  for (let step = 0; ; step++) {
    const forces = perNucleus(landscape, landscape.forcesAt().forces);
    if (landscape.isConverged(step, maxAbs(forces)) || step === landscape.maxSteps) return;
    probe ??= { moves: moves.slice(), forces };
    const firstScale = (PROBE * landscape.spacing) / maxAbs(probe.forces);
    if (step === 0) {
      addScaled(moves, firstScale, forces);
      continue;
    }
    if (!mix) {
      mix = andersonMixer(
        firstScale / Math.abs(1 - dot(forces, probe.forces) / dot(probe.forces, probe.forces)),
        MEMORY,
      );
      mix(probe.moves, probe.forces);
    }
    const change = mix(moves, forces);
    scaleInPlace(change, Math.min(1, (LONGEST * landscape.spacing) / maxAbs(change)));
    addScaled(moves, 1, change);
  }
}
