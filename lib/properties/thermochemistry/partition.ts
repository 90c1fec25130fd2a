// The parts of an ideal gas of rigid rotors and harmonic oscillators (McQuarrie, 1976, Statistical Mechanics).
import { BOLTZMANN, GPA_PER_EV_PER_A3, HBAR_SQUARED, PLANCK } from "../../core/constants.ts";
import { symmetricEigen } from "../../numerics/dense.ts";

export interface Contribution {
  part: string;
  /** In eV, and eV/K for the other two. */
  energy: number;
  entropy: number;
  heatCapacity: number;
}

/** Of a motion with so many quadratic degrees of freedom, whose entropy is k (ln q + count/2). */
const classical = (part: string, count: number, logPartition: number, temperature: number): Contribution => ({
  part,
  energy: (count / 2) * BOLTZMANN * temperature,
  entropy: BOLTZMANN * (logPartition + count / 2),
  heatCapacity: (count / 2) * BOLTZMANN,
});

/** Sackur and Tetrode's S/k = ln[(m kT/2πħ²)^(3/2) kT/P] + 5/2, with the mass in amu and the pressure in GPa. */
export function translation(mass: number, temperature: number, pressure: number): Contribution {
  const kT = BOLTZMANN * temperature;
  const states = ((mass * kT) / (2 * Math.PI * HBAR_SQUARED)) ** 1.5 * ((kT * GPA_PER_EV_PER_A3) / pressure);
  return classical("translation", 3, Math.log(states) + 1, temperature);
}

/** @param moments In amu Å²: three, the two equal ones of a linear molecule, or none for an atom. */
export function rotation(moments: readonly number[], symmetryNumber: number, temperature: number): Contribution {
  const states = moments.reduce(
    (product, moment) => product * Math.sqrt((2 * moment * BOLTZMANN * temperature) / HBAR_SQUARED),
    moments.length === 3 ? Math.sqrt(Math.PI) : 1,
  );
  return classical("rotation", moments.length, Math.log(states / symmetryNumber), temperature);
}

export const spin = (multiplicity: number): Contribution => classical("spin", 0, Math.log(multiplicity), 0);

/** With x = hν/kT for each frequency in THz: U = hν (½ + 1/(eˣ − 1)), and S/k = x/(eˣ − 1) − ln(1 − e⁻ˣ). */
export function vibration(frequencies: readonly number[], temperature: number): Contribution {
  const sum = { part: "vibration", energy: 0, entropy: 0, heatCapacity: 0 };
  for (const frequency of frequencies) {
    const x = Math.min(700, (PLANCK * frequency) / (BOLTZMANN * temperature));
    sum.energy += PLANCK * frequency * (0.5 + 1 / Math.expm1(x));
    sum.entropy += BOLTZMANN * (x / Math.expm1(x) - Math.log(-Math.expm1(-x)));
    sum.heatCapacity += BOLTZMANN * (x / (2 * Math.sinh(x / 2))) ** 2;
  }
  return sum;
}

/** The principal moments of inertia about the center of mass, rising, in amu Å². */
export function momentsOfInertia(positions: Float64Array, masses: Float64Array): number[] {
  const [axes, total] = [[0, 1, 2], masses.reduce((sum, mass) => sum + mass)];
  const weighted = (term: (at: number) => number): number =>
    masses.reduce((sum, mass, atom) => sum + mass * term(3 * atom), 0);
  const center = axes.map((i) => weighted((at) => positions[at + i]) / total);
  const spread = axes.map((i) =>
    axes.map((j) => weighted((at) => (positions[at + i] - center[i]) * (positions[at + j] - center[j]))),
  );
  const [a, b, c] = symmetricEigen(spread).values;
  return [a + b, a + c, b + c];
}
