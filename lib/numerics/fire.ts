import { addScaled, dot, maxAbs } from "./arrays.ts";
import type { Energy } from "./energy.ts";
import type { Iterate, MinimizerSettings, Minimum } from "./lbfgs.ts";

const FIRST_MIXING = 0.15;
const PATIENCE = 5;

/**
 * The fast inertial relaxation engine (Bitzek et al., 2006, Phys. Rev. Lett. 97, 170201): damped dynamics, which stops
 * whenever it runs uphill. It uses only the gradient, so that may be a force with no energy. A preconditioner acts as the
 * inverse mass. It moves `x` in place.
 */
export function minimizeFire(energy: Energy, x: Float64Array, settings: MinimizerSettings): Minimum {
  const { maxSteps, maxChange = Infinity, initialScale = 1 } = settings;
  const [gradient, velocity, momentum, push] = [0, 0, 0, 0].map(() => new Float64Array(x.length));
  const at: Iterate = { x, gradient, value: energy.evaluate(x, gradient), steps: 0, evaluations: 1 };
  let timestep = Math.sqrt(initialScale) / 2;
  const longest = 20 * timestep;
  for (let mixing = FIRST_MIXING, downhill = 0; !settings.isConverged(at); at.steps++, at.evaluations++) {
    if (at.steps >= maxSteps) return { ...at, outcome: "maxSteps" };
    push.set(gradient);
    energy.precondition?.(push, x);
    if (dot(gradient, velocity) > 0) {
      addScaled(x, -timestep / 2, velocity);
      velocity.fill(0);
      momentum.fill(0);
      [timestep, mixing, downhill] = [timestep / 2, FIRST_MIXING, 0];
    } else if (++downhill > PATIENCE) {
      [timestep, mixing] = [Math.min(1.1 * timestep, longest), 0.99 * mixing];
    }
    const pull = timestep + mixing * Math.sqrt(dot(velocity, momentum) / (dot(gradient, push) || 1));
    for (let k = 0; k < x.length; k++) {
      velocity[k] = (1 - mixing) * velocity[k] - pull * push[k];
      momentum[k] = (1 - mixing) * momentum[k] - pull * gradient[k];
    }
    addScaled(x, Math.min(timestep, maxChange / maxAbs(velocity)), velocity);
    at.value = energy.evaluate(x, gradient);
  }
  return { ...at, outcome: "converged" };
}
