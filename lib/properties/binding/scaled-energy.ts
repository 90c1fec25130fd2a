// The energy of a structure whose lengths are all multiplied by one scale.
import type { Calculator, Model } from "../../model/model.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import { splineThrough } from "../../numerics/spline-through.ts";
import type { Structure } from "../../structure/structure.ts";

/** The scales at which a cubic is laid through the energy, as fractions of the guess. */
const PROBES = [-0.015, -0.005, 0.005, 0.015];
const LONGEST_STEP = 0.1;
const MOST_STEPS = 15;

export function scaledEnergy(
  structure: Structure,
  model: Model,
): { calculator: Calculator; scaled(scale: number): Structure; energyAt(scale: number): number } {
  const calculator = model.prepare(structure, { scaling: true });
  const scaled = (scale: number): Structure => structure.deform(scaling3(scale));
  return { calculator, scaled, energyAt: (scale) => calculator.compute(scaled(scale).data, "energy").energy };
}

/** The scale of the minimum that lies downhill of a guess, by Newton's method on cubics; `undefined` if there is none near. */
export function minimumNear(energyAt: (scale: number) => number, guess: number): number | undefined {
  for (let steps = 0, scale = guess; steps < MOST_STEPS; steps++) {
    const cubic = splineThrough(
      PROBES,
      PROBES.map((offset) => energyAt(scale * (1 + offset))),
    );
    const newtonStep = (at: number): number =>
      cubic(at, 2) > 0 ? -cubic(at, 1) / cubic(at, 2) : cubic(at, 1) < 0 ? Infinity : -Infinity;
    let offset = newtonStep(0);
    if (Math.abs(offset) < PROBES[3]) {
      for (let k = 0; k < 4; k++) offset += newtonStep(offset);
      if (Math.abs(offset) < 2 * PROBES[2]) return scale * (1 + offset);
    }
    scale *= 1 + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, newtonStep(0)));
  }
  return undefined;
}
