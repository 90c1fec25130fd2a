// The perfect crystal's fields, and the second derivatives of its energy in u = √ρ. In hartree and bohr.
import { dot, fillCubeRoots } from "../../numerics/arrays.ts";
import type { GridSolution } from "../../ofdft/grid/grid-method.ts";
import type { Grid } from "../../ofdft/grid/grid.ts";
import type { Functional, Kernel, LocalTerm } from "../../ofdft/terms/term.ts";

export interface Predictor {
  readonly grid: Grid;
  readonly volume: number;
  readonly root: Float64Array;
  /** φ_p: the Hartree potential and the pseudopotential, less μ. */
  readonly potential: Float64Array;
  /** f″(u) + 2φ_p, and 2 p″ K∗p of a kernel ∫∫ p K p. */
  readonly curvature: Float64Array;
  /** With p′(u), and the kernel's energy for any K(k²). */
  readonly kernel: (Kernel & { slope: Float64Array; energyWith(shape: Kernel["shape"]): number }) | undefined;
}

const STEP = 1e-4;

/** f″(u) = 2 v + 4ρ v′(ρ), from the terms' own potential v. */
function localCurvature(terms: readonly LocalTerm[], { weights }: Grid, given: Float64Array): Float64Array {
  const [below, at, above] = [1 - STEP, 1, 1 + STEP].map((factor) => {
    const [density, cubeRoot, potential] = [
      given.map((rho) => factor * rho),
      given.slice(),
      new Float64Array(given.length),
    ];
    fillCubeRoots(density, cubeRoot);
    for (const term of terms) term.evaluate({ weights, density, cubeRoot, potential });
    return potential;
  });
  return at.map((value, k) => 2 * value + (2 * (above[k] - below[k])) / STEP);
}

/** Replaces nodal values by those after each mode is multiplied by its factor. The weights must be even. */
export function filter(grid: Grid, factors: Float64Array, values: Float64Array): Float64Array {
  grid.toModes(values, values);
  for (let k = 0; k < values.length; k++) values[k] *= factors[k];
  grid.toNodes(values, values);
  return values;
}

export const spectrumOf = (
  { eigenvalues }: Grid,
  { strength, wavenumber }: Kernel,
  shape: Kernel["shape"],
): Float64Array => eigenvalues.map((squared) => strength * shape(Math.sqrt(squared) / wavenumber));

export function potentialOf({ onGrid: { energy, ions }, chemicalPotential }: GridSolution): Float64Array {
  return energy.electrostatics.coulomb.map((value, k) => value + ions.shortRangePotential[k] - chemicalPotential);
}

/** @param terms Those that count in f″. */
export function predictorOf(solution: GridSolution, { kernels }: Functional, terms: readonly LocalTerm[]): Predictor {
  const { grid, energy } = solution.onGrid;
  const [{ density, electronCount }, volume, potential] = [
    energy.fields,
    grid.size * grid.weights[0],
    potentialOf(solution),
  ];
  const root = density.map(Math.sqrt);
  const curvature = localCurvature(terms, grid, density).map((value, k) => value + 2 * potential[k]);
  const kernel = kernels[0]?.kernel?.(electronCount / volume);
  if (!kernel) return { grid, volume, root, potential, curvature, kernel };
  const power = 2 * kernel.exponent;
  const p = root.map((u) => u ** power);
  const convolved = (shape: Kernel["shape"]): Float64Array => filter(grid, spectrumOf(grid, kernel, shape), p.slice());
  convolved(kernel.shape).forEach(
    (value, k) => (curvature[k] += 2 * power * (power - 1) * root[k] ** (power - 2) * value),
  );
  return {
    ...{ grid, volume, root, potential, curvature },
    kernel: {
      ...kernel,
      slope: root.map((u) => power * u ** (power - 1)),
      energyWith: (shape) => grid.weights[0] * dot(p, convolved(shape)),
    },
  };
}
