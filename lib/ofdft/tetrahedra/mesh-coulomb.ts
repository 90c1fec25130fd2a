// The ions on tetrahedra, and Poisson's equation. A bare nucleus is a load on its node, and another ion a Gaussian.
import { addScaled, dot } from "../../numerics/arrays.ts";
import { cellGeometry } from "../../numerics/mesh/simplex-mesh.ts";
import { conjugateGradient } from "../../numerics/sparse/conjugate-gradient.ts";
import { multiply } from "../../numerics/sparse/sparse-matrix.ts";
import { isBare } from "../ions/ion.ts";
import { pairSum } from "../ions/pair-sum.ts";
import { SMEARING, smearedIon, type SmearedIon } from "../ions/smeared-ion.ts";
import type { Problem } from "../solution.ts";
import type { LinearSpace } from "./linear-space.ts";

const POISSON_TOLERANCE = 1e-9;

/** Adds ∂/∂X of factor · ∫|∇f|² for each node's position X, at fixed values at the nodes. */
export function addGradientTerm({ mesh }: LinearSpace, factor: number, f: Float64Array, out: Float64Array): void {
  const [{ cells }, shapes] = [mesh, new Float64Array(12)];
  for (let cell = 0; 4 * cell < cells.length; cell++) {
    const volume = factor * Math.abs(cellGeometry(mesh, cell, shapes));
    let x = 0,
      y = 0,
      z = 0;
    for (let corner = 0; corner < 4; corner++) {
      const value = f[cells[4 * cell + corner]];
      x += value * shapes[3 * corner];
      y += value * shapes[3 * corner + 1];
      z += value * shapes[3 * corner + 2];
    }
    for (let corner = 0; corner < 4; corner++) {
      const [at, k] = [3 * cells[4 * cell + corner], 3 * corner];
      const along = 2 * (x * shapes[k] + y * shapes[k + 1] + z * shapes[k + 2]);
      const squared = x * x + y * y + z * z;
      out[at] += volume * (squared * shapes[k] - along * x);
      out[at + 1] += volume * (squared * shapes[k + 1] - along * y);
      out[at + 2] += volume * (squared * shapes[k + 2] - along * z);
    }
  }
}

/** Solves K φ = 4π load, with φ = 0 on the wall. It improves `guess` in place. */
function poissonSolver(space: LinearSpace): (load: Float64Array, guess?: Float64Array) => Float64Array {
  const precondition = space.inverseOf(space.stiffness);
  return (load, guess = new Float64Array(space.size)) => {
    const residual = multiply(space.stiffness, guess).map((value, node) => 4 * Math.PI * load[node] - value);
    const tolerance =
      (POISSON_TOLERANCE * 4 * Math.PI * Math.sqrt(dot(load, load))) / (Math.sqrt(dot(residual, residual)) || 1);
    const { x, outcome } = conjugateGradient((vector, out) => multiply(space.stiffness, vector, out), residual, {
      tolerance,
      maxSteps: 1000,
      precondition,
    });
    if (outcome !== "converged")
      throw new Error("ofdft: Poisson's equation did not converge. The mesh may have very flat tetrahedra.");
    addScaled(guess, 1, x);
    return guess;
  };
}

/** 1 over the radius of the grounded sphere that acts as the wall does: the mean of 1/r over the wall, as seen from a node. */
export function wallCapacitance(space: LinearSpace, node: number): number {
  const [{ nodes, cells }, { isOnWall }, shapes] = [space.mesh, space.topology, new Float64Array(12)];
  const green = poissonSolver(space)(new Float64Array(space.size).with(node, 1));
  let mean = 0;
  for (let first = 0; first < cells.length; first += 4) {
    for (let i = 0; i < 4; i++) {
      const own = cells[first + i];
      if (!isOnWall[own]) continue;
      const volume = Math.abs(cellGeometry(space.mesh, first / 4, shapes));
      const distance = Math.hypot(...[0, 1, 2].map((k) => nodes[3 * own + k] - nodes[3 * node + k]));
      for (let k = 0; k < 12; k++)
        mean -=
          (volume * shapes[3 * i + (k % 3)] * shapes[k] * green[cells[first + Math.floor(k / 3)]]) /
          (4 * Math.PI * distance);
    }
  }
  return mean;
}

export class MeshCoulomb {
  readonly solve: ReturnType<typeof poissonSolver>;
  /** ∫ b N_i. */
  readonly ionLoad: Float64Array;
  /** b and δV of the Gaussian ions at the points of the quadrature, if there are any. */
  readonly smeared: { charge: Float64Array; potential: Float64Array } | undefined;
  /** What makes ½ ∫(ρ + b) φ + ∫ρ δV the Coulomb energy in open space, without the ions' own. */
  readonly constant: number;
  /** The potential that the grounded wall has taken from a unit charge. */
  readonly wall: number;
  readonly #space: LinearSpace;
  readonly #atomNodes: readonly number[];
  readonly #kinds: (SmearedIon | undefined)[];
  readonly #pairForces: Float64Array;
  /** The derivative of the self-energies by the nodes' positions. */
  readonly #selfGradient: Float64Array;

  constructor(
    { ions, functional, accuracy, structure, electronCount }: Problem,
    space: LinearSpace,
    atomNodes: readonly number[],
    wall: number,
  ) {
    [this.#space, this.#atomNodes, this.wall, this.solve] = [space, atomNodes, wall, poissonSolver(space)];
    this.#kinds = ions.map((ion) => (isBare(ion) ? undefined : smearedIon(ion, functional.lambda, accuracy)));
    if (this.#kinds.some(Boolean)) {
      const { charge, potential } = (this.smeared = {
        charge: new Float64Array(space.weights.length),
        potential: new Float64Array(space.weights.length),
      });
      this.#nearGaussians(({ functions }, _atom, point, r) => {
        potential[point] += functions[0].value(r);
        charge[point] += functions[1].value(r);
      });
    }
    this.ionLoad = this.smeared ? space.load(this.smeared.charge) : new Float64Array(space.size);
    const positions = Float64Array.from(
      atomNodes.flatMap((node) => [...space.mesh.nodes.subarray(3 * node, 3 * node + 3)]),
    );
    const pairs = pairSum(
      ions,
      ions.map((ion) => (isBare(ion) ? 0 : SMEARING)),
      { positions, cell: undefined },
      structure.pbc,
    );
    const net = ions.reduce((sum, { valence }) => sum - valence, electronCount);
    let constant = pairs.energy + (wall * (net ** 2 - (functional.hasHartree ? 0 : electronCount ** 2))) / 2;
    [this.#pairForces, this.#selfGradient] = [pairs.forces, new Float64Array(3 * space.size)];
    ions.forEach((ion, atom) => {
      if (!isBare(ion)) return;
      // A point charge's own energy is finite on a mesh, and is taken from the same one.
      const own = this.solve(new Float64Array(space.size).with(atomNodes[atom], -ion.valence));
      this.ionLoad[atomNodes[atom]] -= ion.valence;
      constant -= (ion.valence * (ion.valence * wall - own[atomNodes[atom]])) / 2;
      addGradientTerm(space, 1 / (8 * Math.PI), own, this.#selfGradient);
    });
    this.constant = constant;
  }

  /** The ions' part of ∂E/∂X for each node's position X, from ρ and φ at the points. */
  nodeGradient(density: Float64Array, coulomb: Float64Array): Float64Array {
    const [{ weights, shares, mesh }, gradient] = [this.#space, this.#selfGradient.slice()];
    const perCell = shares.length / 4;
    this.#nearGaussians(({ functions: [shortRange, charge] }, atom, point, r, offset) => {
      charge.value(r);
      shortRange.value(r);
      const tension = (weights[point] * (coulomb[point] * charge.slope + density[point] * shortRange.slope)) / r;
      const [first, place] = [4 * Math.floor(point / perCell), 4 * (point % perCell)];
      for (let k = 0; k < 3; k++) {
        gradient[3 * this.#atomNodes[atom] + k] -= tension * offset[k];
        for (let corner = 0; corner < 4; corner++)
          gradient[3 * mesh.cells[first + corner] + k] += tension * offset[k] * shares[place + corner];
      }
    });
    this.#pairForces.forEach((force, k) => (gradient[3 * this.#atomNodes[Math.floor(k / 3)] + (k % 3)] -= force));
    return gradient;
  }

  #nearGaussians(
    visit: (kind: SmearedIon, atom: number, point: number, distance: number, offset: Float64Array) => void,
  ): void {
    if (!this.#kinds.some(Boolean)) return;
    const [{ nodes }, offset] = [this.#space.mesh, new Float64Array(3)];
    const [x, y, z] = [0, 1, 2].map((axis) => this.#space.toPoints(nodes.filter((_, k) => k % 3 === axis)));
    this.#kinds.forEach((kind, atom) => {
      const [cx, cy, cz] = nodes.subarray(3 * this.#atomNodes[atom]);
      for (let point = 0; kind && point < x.length; point++) {
        const squared = (x[point] - cx) ** 2 + (y[point] - cy) ** 2 + (z[point] - cz) ** 2;
        if (squared >= kind.range ** 2) continue;
        offset[0] = x[point] - cx;
        offset[1] = y[point] - cy;
        offset[2] = z[point] - cz;
        visit(kind, atom, point, Math.sqrt(squared), offset);
      }
    });
  }
}
