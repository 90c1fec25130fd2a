// The density matrix of two atoms, by partial waves (Storer, 1968, J. Math. Phys.; Ceperley, 1995, Rev. Mod. Phys. 67, 279).
// Lengths are in Å, and energies are multiplied by the time step τ.
import { symmetricEigen } from "../../numerics/dense.ts";

/** The relative motion during one time step. */
export interface RelativeMotion {
  /** τV(r). */
  potential(r: number): number;
  /** s = √(ħ²τ/μ), the root mean square of a free step along one axis. */
  readonly spread: number;
}

/** The partial wave l of a step between r and r′ falls as exp(−l²s²/2rr′), which is 10⁻¹⁰ at this many r/s. */
const LAST_WAVE = 6.8;
/** As a function of l it is as smooth as that Gaussian, so samples this much closer than r/s determine it. */
const OVERSAMPLING = 2.2;
/** States above this energy weigh nothing. */
const HIGHEST_STATE = 45;

const sinc = (x: number): number => (Math.abs(x) < 1e-9 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

interface States {
  readonly energies: number[];
  /** A row a point of the grid: each state's value there, times exp(−E/2). */
  readonly weighted: number[][];
}

/** The density matrix among the points r = step · k of a grid, between hard walls at k = first − 1 and k = last + 1. */
export class RadialDensity {
  readonly #motion: RelativeMotion;
  readonly #step: number;
  readonly #first: number;
  readonly #states: States[];
  /** For each l, its weights on the waves that were solved. Without them, every l was. */
  readonly #interpolation: number[][] | undefined;
  readonly #waveCount: number;

  /** @param span The least and the greatest radius that will be asked for. */
  constructor(motion: RelativeMotion, step: number, [first, last]: readonly number[], span: readonly number[]) {
    [this.#motion, this.#step, this.#first] = [motion, step, first];
    const { spread } = motion;
    const stride = Math.max(1, span[0] / (OVERSAMPLING * spread));
    this.#waveCount = Math.ceil((LAST_WAVE * span[1]) / spread) + 4;
    const solved = Array.from({ length: Math.ceil(this.#waveCount / stride) }, (_, k) => (k + 0.5) * stride);
    if (stride > 1)
      this.#interpolation = Array.from({ length: this.#waveCount }, (_, l) =>
        solved.map((x) => sinc((l + 0.5 - x) / stride) + sinc((l + 0.5 + x) / stride)),
      );
    const radii = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
    const kinetic = sineKinetic(radii.length, spread ** 2 / 2 / step ** 2);
    const potential = radii.map(motion.potential);
    this.#states = solved.map((x) => {
      const diagonal = radii.map((r, i) => potential[i] + ((x * x - 0.25) * spread ** 2) / (2 * r * r));
      const { values, vectors } = symmetricEigen(
        kinetic.map((row, i) => row.map((entry, j) => (i === j ? entry + diagonal[i] : entry))),
      );
      const energies = values.filter((energy) => energy < HIGHEST_STATE);
      return { energies, weighted: vectors.map((row) => energies.map((energy, n) => row[n] * Math.exp(-energy / 2))) };
    });
  }

  /**
   * For steps between the points k and k′ of the grid, each with a length t: the action u = −ln(ρ/ρ_free), and τ ∂u/∂τ.
   * They are NaN where rounding has taken ρ.
   */
  actions(k: number, kPrime: number, lengths: readonly number[]): { action: number; rate: number }[] {
    const [r, rPrime, { spread }] = [k * this.#step, kPrime * this.#step, this.#motion];
    const [waves, rates] = [0, 1].map((power) =>
      this.#everyWave(
        this.#states.map(({ energies, weighted }) => {
          const [a, b] = [weighted[k - this.#first], weighted[kPrime - this.#first]];
          return energies.reduce((sum, energy, n) => sum + a[n] * b[n] * (power ? energy : 1), 0);
        }),
      ),
    );
    return lengths.map((t) => {
      const cosine = (r * r + rPrime * rPrime - t * t) / (2 * r * rPrime);
      let [density, energy, legendre, previous] = [0, 0, 1, 0];
      for (let l = 0; l < this.#waveCount; l++) {
        density += (2 * l + 1) * waves[l] * legendre;
        energy += (2 * l + 1) * rates[l] * legendre;
        [legendre, previous] = [((2 * l + 1) * cosine * legendre - l * previous) / (l + 1), legendre];
      }
      const exponent = (t * t) / (2 * spread ** 2);
      const scaled = ((2 * Math.PI * spread ** 2) ** 1.5 * density) / (4 * Math.PI * r * rPrime * this.#step);
      return { action: -Math.log(scaled) - exponent, rate: energy / density - 1.5 + exponent };
    });
  }

  #everyWave(solved: number[]): number[] {
    return this.#interpolation?.map((row) => row.reduce((sum, weight, k) => sum + weight * solved[k], 0)) ?? solved;
  }
}

/** −scale · d²/dk² among sine waves that vanish just outside `size` points (Colbert and Miller, 1992, J. Chem. Phys. 96, 1982). */
function sineKinetic(size: number, scale: number): number[][] {
  const n = size + 1;
  const [factor, term] = [
    (scale * Math.PI ** 2) / (2 * n * n),
    (k: number) => 1 / Math.sin((Math.PI * k) / (2 * n)) ** 2,
  ];
  return Array.from({ length: size }, (_, i) =>
    Array.from(
      { length: size },
      (_, j) => factor * (-1) ** (i + j) * ((i === j ? (2 * n * n + 1) / 3 : term(i - j)) - term(i + j + 2)),
    ),
  );
}
