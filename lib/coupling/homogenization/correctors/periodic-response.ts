// The linear response of the electrons in a periodic box, whose coefficients may vary from node to node. In hartree and bohr.
import { checkNumbers } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import type { ScalarField } from "../../../fields/scalar-field.ts";
import { addScaled, dot, maxAbs, meanOf } from "../../../numerics/arrays.ts";
import { cellHeights, multiplyRows, transpose3, type Vector3 } from "../../../numerics/matrix3.ts";
import { conjugateGradient } from "../../../numerics/sparse/conjugate-gradient.ts";
import type { Grid } from "../../../ofdft/grid/grid.ts";
import { coulombStiffness } from "../../../ofdft/terms/electrostatics.ts";
import type { Structure } from "../../../structure/structure.ts";
import { fieldOn } from "../../periodic-electrons.ts";
import type { Source } from "../defect.ts";
import { filter } from "../predictor.ts";

/** The equation −λΔu + curvature · u + 2 slope K∗(slope u) + 2 root φ = 0, with Δφ + 4π (2 root u + b) = 0. */
export interface Response {
  readonly grid: Grid;
  readonly lambda: number;
  readonly root: Float64Array;
  readonly curvature: Float64Array;
  readonly kernel?: { readonly slope: Float64Array; readonly spectrum: Float64Array };
}

export const TOLERANCE = 1e-10;
export const MOST_STEPS = 1000;
/** The share of a defect's ∫b² that may lie in the grid's shortest waves. */
const MOST_SHORT_WAVES = 0.01;

export const centerOf = (caller: string, given: ArrayLike<number> | undefined, usual: ArrayLike<number>): number[] =>
  Array.from(checkNumbers(caller, "center", given ?? usual, 3), (x) => x / BOHR);

/** For each of x, y and z, the wavevector of each mode. */
export function wavevectorsOf(grid: Grid): Float64Array[] {
  const [[p, q, r], inverse] = [grid.axes.map((axis) => axis.wavenumbers!), transpose3(grid.inverseBasis)];
  return [0, 1, 2].map((a) =>
    grid.tabulate((i, j, k) => p[i] * inverse[a] + q[j] * inverse[3 + a] + r[k] * inverse[6 + a]),
  );
}

/** Calls `valueAt` with the offset of each node from a center, at its nearest image along each axis. */
export function mapOffsets<T>(grid: Grid, center: readonly number[], valueAt: (...offset: Vector3) => T): T[] {
  const own = grid.coordinatesOf(center);
  const [xs, ys, zs] = grid.axes.map(({ coordinates, period }, a) =>
    coordinates.map((s) => s - own[a] - period! * Math.round((s - own[a]) / period!)),
  );
  const [values, offset]: [T[], Float64Array] = [[], new Float64Array(3)];
  for (const x of xs)
    for (const y of ys)
      for (const z of zs) {
        multiplyRows([x, y, z], grid.frame.basis, offset);
        values.push(valueAt(offset[0], offset[1], offset[2]));
      }
  return values;
}

/** At the nodes. A known shape is put in by its modes, so that a sharp edge is not mistaken for long waves. */
export function chargeOn(grid: Grid, source: Source, center: readonly number[]): Float64Array {
  const { formFactor } = source;
  if (!formFactor) return Float64Array.from(mapOffsets(grid, center, source.at));
  const [[x, y, z], scale] = [wavevectorsOf(grid), 1 / (grid.weights[0] * Math.sqrt(grid.size))];
  const modes = grid.eigenvalues.map((squared, k) => {
    const phase = x[k] * center[0] + y[k] * center[1] + z[k] * center[2];
    return scale * formFactor(Math.sqrt(squared)) * (Math.cos(phase) + Math.sin(phase));
  });
  grid.toNodes(modes, modes);
  return modes;
}

export function chargeWarnings(grid: Grid, source: Source, charge: Float64Array): string[] {
  const shortest = Math.min(...grid.axes.map(({ wavenumbers }) => maxAbs(wavenumbers!)));
  const short = filter(
    grid,
    grid.eigenvalues.map((squared) => Number(squared > (0.8 * shortest) ** 2)),
    charge.slice(),
  );
  const heights = cellHeights(grid.frame.basis).map((height, a) => height * grid.axes[a].period!);
  return [
    ...(dot(short, short) > MOST_SHORT_WAVES * dot(charge, charge)
      ? ["The defect is too sharp for the grid, so its energy is too small. Use a smoother one or a finer grid."]
      : []),
    ...(!source.formFactor && 2 * source.radius > Math.min(...heights)
      ? ["The defect reaches beyond the box, and is cut off there."]
      : []),
  ];
}

export function checkSolved(
  caller: string,
  outcome: ReturnType<typeof conjugateGradient>["outcome"],
  subject: string,
): void {
  if (outcome === "indefinite")
    throw new RangeError(`${caller}: ${subject} unstable, so the corrector has no solution of least energy.`);
  if (outcome !== "converged") throw new Error(`${caller}: the corrector did not converge in ${MOST_STEPS} steps.`);
}

/** Eliminates φ, and solves by conjugate gradients among the u that keep the box neutral. The mean of φ is their multiplier. */
export function respond(
  caller: string,
  { grid, lambda, root, curvature, kernel }: Response,
  charge: Float64Array,
): { root: Float64Array; potential: Float64Array } {
  const [coulomb, gradient] = [
    grid.eigenvalues.map(coulombStiffness),
    grid.eigenvalues.map((squared) => lambda * squared),
  ];
  const potentialOf = (u: Float64Array, outer?: Float64Array): Float64Array =>
    filter(
      grid,
      coulomb,
      u.map((own, k) => 2 * root[k] * own + (outer?.[k] ?? 0)),
    );
  const equation = (u: Float64Array, outer?: Float64Array): Float64Array => {
    const [out, potential] = [filter(grid, gradient, u.slice()), potentialOf(u, outer)];
    for (let k = 0; k < out.length; k++) out[k] += curvature[k] * u[k] + 2 * root[k] * potential[k];
    if (kernel)
      filter(
        grid,
        kernel.spectrum,
        u.map((own, k) => kernel.slope[k] * own),
      ).forEach((value, k) => (out[k] += 2 * kernel.slope[k] * value));
    return out;
  };
  const norm = dot(root, root);
  const neutral = (vector: Float64Array): Float64Array => (addScaled(vector, -dot(root, vector) / norm, root), vector);
  const [local, slope] = [Math.abs(meanOf(curvature)), kernel ? meanOf(kernel.slope) : 0];
  const inverse = gradient.map(
    (own, k) =>
      1 /
      (Math.abs(own + local + 2 * slope ** 2 * (kernel?.spectrum[k] ?? 0)) + (4 * norm * coulomb[k]) / grid.size || 1),
  );
  const u = root.map(() => 0);
  addScaled(u, (-meanOf(charge) * grid.size) / (2 * norm), root);
  const { x, outcome } = conjugateGradient(
    (vector, out) => out.set(neutral(equation(vector))),
    neutral(equation(u, charge)),
    {
      tolerance: TOLERANCE,
      maxSteps: MOST_STEPS,
      precondition: (vector) => void neutral(filter(grid, inverse, vector)),
    },
  );
  checkSolved(caller, outcome, "the electrons are");
  addScaled(u, -1, x);
  const level = -dot(root, equation(u, charge)) / (2 * norm);
  return { root: u, potential: potentialOf(u, charge).map((value) => value + level) };
}

/** What every periodic corrector has. */
export interface PeriodicFields {
  /** ½∫b φ, in eV. */
  readonly electronicEnergy: number;
  /** ∫b, and the electrons that cancel it. */
  readonly charge: number;
  readonly screeningCharge: number;
  /** The change of the density, 2 √ρ u, and that of the potential. */
  readonly density: ScalarField;
  readonly potential: ScalarField;
}

export function periodicFields(
  structure: Structure,
  grid: Grid,
  charge: Float64Array,
  density: Float64Array,
  potential: Float64Array,
): PeriodicFields {
  return {
    electronicEnergy: (HARTREE * grid.weights[0] * dot(charge, potential)) / 2,
    charge: dot(grid.weights, charge),
    screeningCharge: dot(grid.weights, density),
    density: fieldOn(structure, grid, density, "density", "Change of the density"),
    potential: fieldOn(structure, grid, potential, "potential", "Change of the potential"),
  };
}
