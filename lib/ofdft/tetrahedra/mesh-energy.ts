// The saddle functional L(u, φ) on tetrahedra, with ρ = u² (Gavini et al., 2007, Eq. 18). In hartree and bohr.
import { addScaled, dot, fillCubeRoots } from "../../numerics/arrays.ts";
import { cellGeometry } from "../../numerics/mesh/simplex-mesh.ts";
import { multiply, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import { localStiffness } from "../grid/preconditioners.ts";
import { alongSphere } from "../minimize.ts";
import type { Problem } from "../solution.ts";
import type { PointFields } from "../terms/term.ts";
import type { LinearSpace } from "./linear-space.ts";
import { addGradientTerm, type MeshCoulomb } from "./mesh-coulomb.ts";

const DENSITY_STEP = 1e-5;

export class MeshEnergy {
  readonly problem: Problem;
  readonly space: LinearSpace;
  readonly coulomb: MeshCoulomb;
  /** At the latest call of `evaluate`: u, its potential φ, the energy's parts, and μ. */
  readonly u: Float64Array;
  readonly phi: Float64Array;
  readonly parts = new Map<string, number>();
  chemicalPotential = NaN;
  evaluations = 0;
  /** u at the points, and the rest there, as of the latest call of `atFixedPotential`. */
  readonly #root: Float64Array;
  readonly #fields: PointFields;
  /** Without the Hartree energy, φ is that of the ions alone. */
  readonly #ionPotential: Float64Array | undefined;

  constructor(problem: Problem, space: LinearSpace, coulomb: MeshCoulomb) {
    [this.problem, this.space, this.coulomb] = [problem, space, coulomb];
    [this.u, this.phi] = [new Float64Array(space.size), new Float64Array(space.size)];
    const [root, density, cubeRoot, potential] = [0, 0, 0, 0].map(() => new Float64Array(space.weights.length));
    [this.#root, this.#fields] = [root, { weights: space.weights, density, cubeRoot, potential }];
    this.#ionPotential = problem.functional.hasHartree ? undefined : coulomb.solve(coulomb.ionLoad);
  }

  /** The potential of the ions and the electrons at the points, from φ at the nodes. */
  potentialAtPoints(phi: Float64Array): Float64Array {
    const values = this.space.toPoints(phi);
    if (this.coulomb.smeared) addScaled(values, 1, this.coulomb.smeared.potential);
    return values;
  }

  /** What of L depends on u, with its gradient λKu + ∫(g′ + 2uV) N_i, for the potential V at the points. */
  atFixedPotential(u: Float64Array, external: Float64Array, gradient: Float64Array): number {
    const {
      space,
      problem: { functional },
    } = this;
    const [root, { density, cubeRoot, potential, weights }] = [space.toPoints(u, this.#root), this.#fields];
    this.evaluations++;
    let total = 0;
    for (let i = 0; i < root.length; i++) {
      density[i] = root[i] * root[i];
      total += weights[i] * density[i] * external[i];
    }
    fillCubeRoots(density, cubeRoot);
    potential.set(external);
    const slopes = multiply(space.stiffness, u);
    this.parts.set("von Weizsäcker", (functional.lambda * dot(slopes, u)) / 2);
    for (const term of functional.localTerms)
      total += this.parts.set(term.name, term.evaluate(this.#fields)).get(term.name)!;
    for (let i = 0; i < root.length; i++) cubeRoot[i] = 2 * root[i] * potential[i];
    space.load(cubeRoot, gradient);
    addScaled(gradient, functional.lambda, slopes);
    return total + this.parts.get("von Weizsäcker")!;
  }

  /** The energy of `x` scaled to hold the electrons, with φ solved for. Its gradient is 2 (H − μ) u, times that scale. */
  evaluate(x: Float64Array, gradient: Float64Array): number {
    const {
      space,
      coulomb,
      u,
      phi,
      problem: { electronCount },
    } = this;
    const overlap = multiply(space.mass, x);
    const scale = Math.sqrt(electronCount / dot(overlap, x));
    u.set(x.map((value) => scale * value));
    if (this.#ionPotential) phi.set(this.#ionPotential);
    else
      coulomb.solve(
        this.#electronLoad().map((value, node) => value + coulomb.ionLoad[node]),
        phi,
      );
    const field = dot(coulomb.ionLoad, phi) - dot(multiply(space.stiffness, phi), phi) / (8 * Math.PI);
    const total = this.atFixedPotential(u, this.potentialAtPoints(phi), gradient) + field + coulomb.constant;
    this.parts.delete("electrostatic");
    this.parts.set(
      "electrostatic",
      [...this.parts.values()].reduce((rest, part) => rest - part, total),
    );
    this.chemicalPotential = dot(gradient, u) / (2 * electronCount);
    for (let i = 0; i < x.length; i++)
      gradient[i] = scale * (gradient[i] - 2 * this.chemicalPotential * scale * overlap[i]);
    return total;
  }

  /** B = λK + ∫(g″ + 2V + 2θ) N_i N_j at the latest call of `atFixedPotential`, where g″ + 2V = 2 δE/δρ + 4ρ dv/dρ. */
  hessian(theta: number): SparseMatrix {
    const { density, potential, weights } = this.#fields;
    const [below, above] = [-1, 1].map((sign) => {
      const scaled = density.map((value) => value * (1 + sign * DENSITY_STEP));
      const fields = {
        weights,
        density: scaled,
        cubeRoot: new Float64Array(scaled.length),
        potential: new Float64Array(scaled.length),
      };
      fillCubeRoots(scaled, fields.cubeRoot);
      for (const term of this.problem.functional.localTerms) term.evaluate(fields);
      return fields.potential;
    });
    // The correlation's two branches do not quite meet, and their step is no curvature.
    const curvatureAt = (i: number): number =>
      Math.min(
        Math.max((above[i] - below[i]) / (2 * DENSITY_STEP), -Math.abs(above[i]) - 1),
        Math.abs(above[i]) * 10 + 1,
      );
    return this.space.matrix(
      this.problem.functional.lambda,
      potential.map((value, i) => 2 * (value + theta) + 4 * curvatureAt(i)),
    );
  }

  /** 16π M_u K⁻¹ M_u v: how the gradient changes through φ, when u changes by v after `evaluate`. */
  screening(v: Float64Array): Float64Array {
    if (this.#ionPotential) return new Float64Array(v.length);
    const timesRoot = (nodal: Float64Array): Float64Array =>
      this.space.load(this.space.toPoints(nodal).map((value, i) => 2 * value * this.#root[i]));
    return timesRoot(this.coulomb.solve(timesRoot(v)));
  }

  /** The preconditioner for densities near u², within the plane normal to its second argument. */
  preconditionerNear(u: Float64Array): ReturnType<typeof alongSphere> {
    const { space } = this;
    const matrix = space.matrix(
      this.problem.functional.lambda,
      space.toPoints(u).map((root) => localStiffness(root * root)),
    );
    return alongSphere(space.inverseOf(matrix), multiply(space.mass, u));
  }

  /** ½ ∫ρ φ[ρ] after `evaluate`. */
  hartreeEnergy(): number {
    const load = this.#electronLoad();
    return (dot(load, this.coulomb.solve(load)) + this.coulomb.wall * this.problem.electronCount ** 2) / 2;
  }

  /** ∂E/∂X for each node's position X after `evaluate` at a minimum, as the nodes carry their values along (Eq. 27). */
  nodeGradient(): Float64Array {
    const {
      space,
      coulomb,
      problem: { functional },
    } = this;
    const { density, weights } = this.#fields;
    // Without the Hartree energy the ions still feel the electrons, but these not each other.
    const own = this.#ionPotential && coulomb.solve(this.#electronLoad());
    const total = own?.map((value, node) => value + this.phi[node]) ?? this.phi;
    const phi = space.toPoints(total);
    const gradient = coulomb.nodeGradient(density, phi);
    addGradientTerm(space, functional.lambda / 2, this.u, gradient);
    addGradientTerm(space, -1 / (8 * Math.PI), total, gradient);
    if (own) addGradientTerm(space, 1 / (8 * Math.PI), own, gradient);
    const [external, perCell, shapes] = [
      this.potentialAtPoints(this.phi),
      space.shares.length / 4,
      new Float64Array(12),
    ];
    const roots = new Float64Array(density.length);
    fillCubeRoots(density, roots);
    // The rest of a cell's energy goes as its volume.
    const inCell = {
      weights: new Float64Array(perCell),
      density: new Float64Array(perCell),
      cubeRoot: new Float64Array(perCell),
      potential: new Float64Array(perCell),
    };
    for (let cell = 0; cell * perCell < weights.length; cell++) {
      let energy = 0;
      for (let k = 0, i = cell * perCell; k < perCell; k++, i++) {
        energy +=
          weights[i] *
          (density[i] * (external[i] - this.chemicalPotential) + (coulomb.smeared?.charge[i] ?? 0) * phi[i]);
        [inCell.weights[k], inCell.density[k], inCell.cubeRoot[k]] = [weights[i], density[i], roots[i]];
      }
      for (const term of functional.localTerms) energy += term.evaluate(inCell);
      cellGeometry(space.mesh, cell, shapes);
      for (let k = 0; k < 12; k++)
        gradient[3 * space.mesh.cells[4 * cell + Math.floor(k / 3)] + (k % 3)] += energy * shapes[k];
    }
    return gradient;
  }

  #electronLoad(): Float64Array {
    const density = this.space.toPoints(this.u, this.#fields.density);
    for (let i = 0; i < density.length; i++) density[i] *= density[i];
    return this.space.load(density);
  }
}
