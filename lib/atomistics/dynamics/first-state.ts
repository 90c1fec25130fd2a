import { checkInteger, checkNotNegative } from "../../core/checks.ts";
import { BOLTZMANN } from "../../core/constants.ts";
import { scaleInPlace } from "../../numerics/arrays.ts";
import { Random } from "../../numerics/random.ts";
import type { Structure } from "../../structure/structure.ts";
import { freedomOf, inertiaOf, type State } from "./integrator.ts";
import { newChain } from "./nose-hoover.ts";
import type { DynamicsOptions, Settings } from "./options.ts";

/** Maxwell's distribution, with no total momentum if all atoms are free, scaled to exactly this temperature. */
export function thermalVelocities(
  inertia: Float64Array,
  freedom: number,
  temperature: number,
  random: Random,
): Float64Array {
  const velocities = random.fillNormal(new Float64Array(inertia.length));
  for (let k = 0; k < inertia.length; k++) velocities[k] /= Math.sqrt(inertia[k]);
  for (let axis = 0; axis < 3 && inertia.length > 3 && !inertia.includes(Infinity); axis++) {
    let [momentum, mass] = [0, 0];
    for (let k = axis; k < inertia.length; k += 3) {
      momentum += inertia[k] * velocities[k];
      mass += inertia[k];
    }
    for (let k = axis; k < inertia.length; k += 3) velocities[k] -= momentum / mass;
  }
  const doubled = velocities.reduce(
    (sum, velocity, k) => (velocity === 0 ? sum : sum + inertia[k] * velocity * velocity),
    0,
  );
  scaleInPlace(velocities, Math.sqrt((freedom * BOLTZMANN * temperature) / (doubled || 1)));
  return velocities;
}

export function firstState(structure: Structure, settings: Settings, options: DynamicsOptions): State {
  const random = new Random(checkInteger("molecularDynamics", "seed", options.seed ?? 1, 0));
  const inertia = inertiaOf(structure, settings);
  const given = structure.data.columns.get("velocities")?.values as Float64Array | undefined;
  const temperature = checkNotNegative(
    "molecularDynamics",
    "initialTemperature",
    options.initialTemperature ?? settings.temperatures?.[0] ?? 0,
    "K",
  );
  const keepsGiven = options.initialTemperature === undefined && given?.some((velocity) => Math.abs(velocity) > 1e-12);
  if (!keepsGiven && temperature === 0 && settings.temperatures && !settings.isLangevin) {
    throw new RangeError(
      'molecularDynamics: Nosé-Hoover only scales velocities, so it cannot heat from rest. Give an initialTemperature above zero, or thermostat: "langevin".',
    );
  }
  const velocities = keepsGiven
    ? given!.map((velocity, k) => (inertia[k] < Infinity ? velocity : 0))
    : thermalVelocities(inertia, freedomOf(inertia, settings), temperature, random);
  const { positions, cell } = structure.data;
  return {
    step: 0,
    positions: positions.slice(),
    velocities,
    cell: cell?.slice(),
    chain: newChain(),
    cellChain: newChain(),
    strainRates: [0, 0, 0],
    released: 0,
    random: random.state,
  };
}
