// Approximate inverses of the Hessian λk² + w(ρ) + 16π u (−Δ)⁻¹ u, in the modes of u = √ρ.
import { conjugateGradient } from "../../numerics/sparse/conjugate-gradient.ts";
import type { Preconditioner } from "../minimize.ts";
import { coulombStiffness } from "../terms/electrostatics.ts";
import type { Functional } from "../terms/term.ts";
import { vonWeizsacker } from "../terms/von-weizsacker.ts";
import type { Axis } from "./axis.ts";
import { Grid } from "./grid.ts";

/** The modes up to this wavenumber, in 1/bohr, make up the coarse problem. It must resolve the atoms of a metal. */
const COARSE_WAVENUMBER = 2.2;

/** About 2|μ| in the vacuum, and the curvature of the local terms where there are electrons. */
export const localStiffness = (density: number): number => 0.2 + 5 * Math.cbrt(density) ** 2;

function diagonal(inverse: Float64Array): Preconditioner {
  return (vector) => {
    for (let i = 0; i < vector.length; i++) vector[i] *= inverse[i];
  };
}

/** For a dense crystal: the exact response of the uniform gas. */
export function ofUniformGas(
  { eigenvalues }: Grid,
  { localTerms, kernels, lambda }: Functional,
  density: number,
): Preconditioner {
  const stiffnesses = [
    coulombStiffness,
    ...[vonWeizsacker(lambda), ...localTerms, ...kernels].flatMap((term) => term.stiffness?.(density) ?? []),
  ];
  return diagonal(
    eigenvalues.map((squared) => {
      let sum = squared === 0 ? 1 : 0;
      for (const stiffness of stiffnesses) sum += stiffness(squared);
      return 1 / (4 * density * sum);
    }),
  );
}

/** The coarse node nearest to each node. */
function nearestNodes({ coordinates, period = Infinity }: Axis, coarse: Axis): Int32Array {
  const apart = (a: number, b: number): number => Math.min(Math.abs(a - b), Math.abs(period - Math.abs(a - b)));
  return Int32Array.from(coordinates, (x) =>
    coarse.coordinates.reduce((best, own, node, all) => (apart(own, x) < apart(all[best], x) ? node : best), 0),
  );
}

/** The mean of √ρ around each node of the coarse grid. */
function meanRoots(grid: Grid, coarse: Grid, rootDensity: Float64Array): Float64Array {
  const [x, y, z] = grid.axes.map((axis, a) => nearestNodes(axis, coarse.axes[a]));
  const [[, ny, nz], sums, volumes] = [coarse.shape, new Float64Array(coarse.size), new Float64Array(coarse.size)];
  for (let i = 0, at = 0; i < x.length; i++) {
    for (let j = 0; j < y.length; j++) {
      for (let k = 0, row = (x[i] * ny + y[j]) * nz; k < z.length; k++, at++) {
        sums[row + z[k]] += grid.weights[at] * Math.abs(rootDensity[at]);
        volumes[row + z[k]] += grid.weights[at];
      }
    }
  }
  return sums.map((sum, node) => sum / (volumes[node] || 1));
}

/**
 * For matter with vacuum around it. Long waves are screened within the matter and free outside, which no function of k
 * can say, and their stiffness grows with the square of the size. So their Hessian is inverted on a coarse grid that knows
 * where the electrons are. Short waves get a diagonal.
 */
export function ofMatterInVacuum(
  grid: Grid,
  { lambda, hasHartree }: Functional,
  rootDensity: Float64Array,
  shortStiffness: number,
): Preconditioner {
  const [x, y, z] = grid.axes.map((axis) => axis.coarsened(COARSE_WAVENUMBER));
  const [coarse, [, ny, nz]] = [new Grid([x.axis, y.axis, z.axis], grid.frame), grid.shape];
  const places = coarse.tabulate((i, j, k) => (x.modes[i] * ny + y.modes[j]) * nz + z.modes[k]);
  const roots = meanRoots(grid, coarse, rootDensity);
  const stiffness = roots.map((root) => localStiffness(root * root));
  const { size, eigenvalues } = coarse;
  const screening = eigenvalues.map((squared) => (hasHartree ? 4 * coulombStiffness(squared) : 0));
  const [nodal, charge] = [new Float64Array(size), new Float64Array(size)];
  const applyHessian = (vector: Float64Array, out: Float64Array): void => {
    coarse.toNodes(vector, nodal);
    for (let i = 0; i < size; i++) charge[i] = roots[i] * nodal[i];
    coarse.toModes(charge, charge);
    for (let i = 0; i < size; i++) charge[i] *= screening[i];
    coarse.toNodes(charge, charge);
    for (let i = 0; i < size; i++) nodal[i] = stiffness[i] * nodal[i] + roots[i] * charge[i];
    coarse.toModes(nodal, out);
    for (let i = 0; i < size; i++) out[i] += lambda * eigenvalues[i] * vector[i];
  };
  const inverse = grid.eigenvalues.map((squared) => 1 / (lambda * squared + shortStiffness + 0.4 / (squared + 0.3)));
  const [short, precondition] = [diagonal(inverse), diagonal(places.map((place) => inverse[place]))];
  return (vector) => {
    const { x: long } = conjugateGradient(
      applyHessian,
      places.map((place) => vector[place]),
      { tolerance: 0.03, maxSteps: 300, precondition },
    );
    short(vector);
    for (let i = 0; i < size; i++) vector[places[i]] = long[i];
  };
}
