// Div(C ∇y + b B) = 0 in a periodic box of fixed shape. In hartree and bohr.
import { dot } from "../../../numerics/arrays.ts";
import { conjugateGradient } from "../../../numerics/sparse/conjugate-gradient.ts";
import { VOIGT_PAIRS } from "../../../numerics/matrix3.ts";
import type { Grid } from "../../../ofdft/grid/grid.ts";
import { isotropicPart, type Constants } from "../medium.ts";
import { checkSolved, MOST_STEPS, TOLERANCE, wavevectorsOf } from "./periodic-response.ts";

/**
 * Gives ½∫b B:∇y and the three components of y at the nodes. The derivative of the mode cos + sin of k is k times that of −k.
 * @param media One for each node.
 */
export function displace(
  caller: string,
  grid: Grid,
  media: readonly NonNullable<Constants["elastic"]>[],
  charge: Float64Array,
): { energy: number; displacements: Float64Array[] } {
  const [{ size, eigenvalues }, [nx, ny, nz], waves] = [grid, grid.shape, wavevectorsOf(grid)];
  const opposite = Int32Array.from(
    grid.tabulate((i, j, k) => (((nx - i) % nx) * ny + ((ny - j) % ny)) * nz + ((nz - k) % nz)),
  );
  const strainsOf = (y: Float64Array): Float64Array[] =>
    VOIGT_PAIRS.map(([a, b]) => {
      const strain = new Float64Array(size);
      for (let k = 0; k < size; k++)
        strain[opposite[k]] = waves[b][k] * y[a * size + k] + (a === b ? 0 : waves[a][k] * y[b * size + k]);
      grid.toNodes(strain, strain);
      return strain;
    });
  /** The transpose of `strainsOf`. */
  const forcesOf = (stressAt: (component: number, node: number) => number, out: Float64Array): Float64Array => {
    const stress = new Float64Array(size);
    out.fill(0);
    VOIGT_PAIRS.forEach(([a, b], component) => {
      for (let k = 0; k < size; k++) stress[k] = stressAt(component, k);
      grid.toModes(stress, stress);
      for (let k = 0; k < size; k++) {
        out[a * size + k] += waves[b][k] * stress[opposite[k]];
        if (a !== b) out[b * size + k] += waves[a][k] * stress[opposite[k]];
      }
    });
    return out;
  };
  const apply = (y: Float64Array, out: Float64Array): void => {
    const strains = strainsOf(y);
    forcesOf((i, node) => {
      const row = media[node].stiffness[i];
      let stress = 0;
      for (let j = 0; j < 6; j++) stress += row[j] * strains[j][node];
      return stress;
    }, out);
  };
  const { bulk, shear } = isotropicPart(media[0]);
  const precondition = (vector: Float64Array): void => {
    for (let k = 0; k < size; k++) {
      const squared = eigenvalues[k] || Infinity;
      const along =
        (waves[0][k] * vector[k] + waves[1][k] * vector[size + k] + waves[2][k] * vector[2 * size + k]) / squared;
      for (let a = 0; a < 3; a++)
        vector[a * size + k] =
          (vector[a * size + k] / shear + along * waves[a][k] * (1 / (bulk + (4 * shear) / 3) - 1 / shear)) / squared;
    }
  };
  const loads = forcesOf((i, node) => -charge[node] * media[node].eigenstress[i], new Float64Array(3 * size));
  const { x, outcome } = conjugateGradient(apply, loads, {
    tolerance: Math.sqrt(TOLERANCE) / 10,
    maxSteps: MOST_STEPS,
    precondition,
  });
  checkSolved(caller, outcome, "the crystal is elastically");
  const energy = (-grid.weights[0] * dot(loads, x)) / 2;
  const displacements = [0, 1, 2].map((a) => x.slice(a * size, (a + 1) * size));
  for (const component of displacements) grid.toNodes(component, component);
  return { energy, displacements };
}
