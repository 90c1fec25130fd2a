// The direct solver's own energy, of the densities that the reference cells can make.
import { once } from "../../../core/on-demand.ts";
import { dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { invert3, multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import { ElectronicEnergy } from "../../../ofdft/electronic-energy.ts";
import { GridIons } from "../../../ofdft/grid/grid-ions.ts";
import { withThreads } from "../../../ofdft/grid/grid-method.ts";
import { ofUniformGas } from "../../../ofdft/grid/preconditioners.ts";
import { superpose } from "../../../ofdft/grid/spheres.ts";
import { atomicDensity } from "../../../ofdft/radial/atomic-density.ts";
import { blockOf, Expansion, negativeDensity } from "../expansion.ts";
import type { Interpolation } from "../interpolation.ts";
import type { Reduced } from "../system.ts";
import { embedCell, pointsOf } from "./embedding.ts";
import { deform, stateOf, type Tiling } from "./tiling.ts";
import { Warp } from "./warp.ts";

/** In 1/bohr³. A guess has no empty node, since a root's slope vanishes there. */
const LEAST_DENSITY = 1e-8;
/** In hartree: about the curvature of the local terms in a metal. */
const STIFFNESS = 1;

export function reducedCrystal(
  tiling: Tiling,
  interpolation: Interpolation,
  positions: Float64Array,
  keepsCharge: boolean,
): Reduced {
  const { problem, settings, kinds, grid, mesh, cellGrid, places, cell, nuclei } = tiling;
  const [{ functional, electronCount, ions, structure }, { slots, references }, m] = [
    problem,
    interpolation,
    cellGrid.size,
  ];
  const { field, warp, jacobian } = deform(tiling, positions);
  const expansion = new Expansion(interpolation, m, keepsCharge ? undefined : jacobian);
  const placed = new GridIons(grid, [], kinds, { positions, cell }, structure.pbc);
  const energy = new ElectronicEnergy(grid, placed, functional, electronCount);
  /** From a root of the mesh to √weight · √ρ of the grid. */
  const factors = jacobian.map((value) => Math.sqrt(grid.weights[0] / (value * mesh.weights[0])));
  const [full, slopes, onMesh] = [0, 0, 0].map(() => new Float64Array(mesh.size));
  const [modes, modeSlopes, squares] = [grid.size, grid.size, references.length * m].map(
    (size) => new Float64Array(size),
  );

  /** Sets `full` to the roots of all cells, and gives them on the grid, unless a density is negative. */
  const expand = (roots: Float64Array): Float64Array | undefined => {
    for (let k = 0; k < roots.length; k++) squares[k] = roots[k] * roots[k];
    expansion.spread(squares, full);
    for (let own = 0; own < slots.length; own++) {
      if (slots[own] >= 0) full.set(blockOf(roots, m, slots[own]), own * m);
      else for (let k = own * m; k < (own + 1) * m; k++) if (!((full[k] = Math.sqrt(full[k])) >= 0)) return undefined;
    }
    for (let k = 0; k < full.length; k++) onMesh[places[k]] = factors[k] * full[k];
    return warp.apply(onMesh);
  };
  /** Also sets `slopes`, by the roots of all cells. */
  const evaluate = (roots: Float64Array): number => {
    const nodal = expand(roots);
    if (!nodal) return Infinity;
    grid.toModes(nodal, modes);
    const value = energy.evaluate(modes, modeSlopes);
    grid.toNodes(modeSlopes, modeSlopes);
    const pulled = warp.applyTransposed(modeSlopes);
    for (let k = 0; k < full.length; k++) slopes[k] = factors[k] * pulled[places[k]];
    return value;
  };
  const residual: Reduced["residual"] = (roots, out) => {
    if (evaluate(roots) === Infinity) return NaN;
    // The gradient falls as the roots grow, and the equation must not.
    scaleInPlace(expansion.restrict(slopes, out), dot(modes, modes) / electronCount);
    return energy.chemicalPotential;
  };
  const occupied = nuclei.onSites.filter((own) => own.some((atom) => atom >= 0)).length;
  const inverse = ofUniformGas(cellGrid, functional, electronCount / (occupied * m * cellGrid.weights[0]));
  const points = once(() => pointsOf(cellGrid));

  return {
    stiffness: STIFFNESS,
    hasStiffCharges: true,
    guess() {
      const [atoms] = superpose(
        mesh,
        nuclei.undeformed,
        ions.map((ion) => atomicDensity(ion, functional)),
      );
      return expansion.restrict(
        full.map((_, k) => Math.sqrt(mesh.weights[0] * Math.max(LEAST_DENSITY, atoms[places[k]]))),
      );
    },
    energy(roots, gradient) {
      const value = evaluate(roots);
      if (value === Infinity) return value;
      const own = expansion.restrict(slopes);
      for (let k = 0; k < full.length; k++) slopes[k] = full[k] > 0 ? slopes[k] / full[k] : 0;
      for (const reference of references) blockOf(slopes, m, reference).fill(0);
      expansion.gather(slopes, gradient);
      for (let k = 0; k < roots.length; k++) gradient[k] = own[k] + roots[k] * gradient[k];
      return value;
    },
    residual,
    normalize(roots) {
      const nodal = expand(roots);
      if (nodal) scaleInPlace(roots, Math.sqrt(electronCount / dot(nodal, nodal)));
    },
    precondition(vector) {
      cellGrid.toModes(vector, vector);
      inverse(vector);
      cellGrid.toNodes(vector, vector);
    },
    embed(roots) {
      const euler = new Float64Array(roots.length);
      const mu = residual(roots, euler);
      if (Number.isNaN(mu)) throw negativeDensity("reconstruction");
      return references.map((_, slot) => ({
        ...embedCell(cellGrid, functional, inverse, {
          roots: blockOf(roots, m, slot),
          euler: blockOf(euler, m, slot),
          mu,
        }),
        points: points(),
      }));
    },
    state: (roots) => stateOf(tiling, positions, warp, evaluate(roots), { grid, energy, ions: placed }),
    meshForces(roots) {
      evaluate(roots);
      const byNode = Warp.displacementSlopes(field, mesh.shape, grid.shape, onMesh, modeSlopes);
      // If ρ is interpolated, J only rescales the unknowns, which costs nothing at their optimum.
      if (keepsCharge) {
        const byLogarithm = new Float64Array(mesh.size);
        for (let k = 0; k < full.length; k++) byLogarithm[places[k]] = (-slopes[k] * full[k]) / 2;
        tiling.map.addJacobianSlopes(field, byLogarithm, byNode);
      }
      return multiplyRows(tiling.map.pullBack(byNode, ions.length), transpose3(invert3(tiling.unit))).map(
        (slope) => -slope,
      );
    },
    within: (work) => withThreads(grid, settings.threads, work),
  };
}
