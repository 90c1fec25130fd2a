// The one assembler: a rule's terms on a mesh become an `Energy`, or for a rule of forces, a `Residual`.
import type { Energy, Residual } from "../../../numerics/energy.ts";
import type { SparseMatrix } from "../../../numerics/sparse/sparse-matrix.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { quadratureSamples } from "../rules/quadrature.ts";
import { Terms, type ElementTerms, type Rule } from "../rules/rule.ts";
import { AtomPart } from "./atom-part.ts";
import { Blocks } from "./blocks.ts";
import { CauchyBorn, type ElementLaw } from "./cauchy-born.ts";
import { CellProblem } from "./cell-problem.ts";
import { checkDefectsResolved, elementsAtDefects } from "./defect-checks.ts";
import { ElementPart } from "./element-part.ts";
import { deadLoadPart, fieldPart, nodalLoads } from "./load-part.ts";
import type { Part } from "./part.ts";
import { stretchesOf } from "./stretches.ts";
import { Unknowns } from "./unknowns.ts";

export function termsOf(mesh: Mesh, rule: Rule, F: Float64Array, u: Float64Array): Terms {
  const terms = new Terms(mesh, rule.name);
  rule.choose(mesh, terms, { stretchesOf: (element) => stretchesOf(mesh, element, F, u) });
  return terms;
}

export interface SystemSettings {
  load: number;
  F: Float64Array;
  /** Leaves out the vacancies, the cracks, the body forces and the field. */
  isPerfect?: boolean;
}

function sumOver(parts: readonly Part[], u: Float64Array, gradient: Float64Array): number {
  gradient.fill(0);
  return parts.reduce((sum, part) => sum + part.addGradient(u, gradient), 0);
}

export class System {
  readonly mesh: Mesh;
  readonly terms: Terms;
  readonly settings: SystemSettings;
  readonly unknowns: Unknowns;
  readonly energyParts: Part[] = [];
  /** Those of the energy, unless the rule gives forces. */
  readonly forceParts: Part[];

  constructor(mesh: Mesh, terms: Terms, settings: SystemSettings, unknowns?: Unknowns) {
    const { F, load, isPerfect = false } = settings;
    const { problem } = mesh;
    if (!isPerfect) checkDefectsResolved(mesh);
    [this.mesh, this.terms, this.settings, this.unknowns] = [
      mesh,
      terms,
      settings,
      unknowns ?? new Unknowns(mesh, load, isPerfect),
    ];
    const crystals = problem.body.grains.map((_, grain) => new CauchyBorn(problem.interactions, grain, F));
    const barred = isPerfect ? new Set<number>() : elementsAtDefects(mesh);
    const partOf = (
      elements: Int32Array,
      weights: Float64Array | undefined,
      laws: ElementLaw[],
      rows?: Set<number>,
    ): Part[] => {
      if (elements.some((element) => barred.has(element)))
        terms.refuse("treat a vacancy or a crack as a continuum. Keep the atoms around it");
      return elements.length > 0 ? [new ElementPart(mesh, elements, weights, laws, rows)] : [];
    };
    const weighted = ({ elements, weights }: ElementTerms, laws: ElementLaw[]): Part[] =>
      partOf(elements.used, weights.used, laws);
    const { bondedElements, atomForces, continuumNodes } = terms;
    this.energyParts.push(
      ...weighted(terms.crystals, crystals),
      ...weighted(terms.relaxedCrystals, problem.interactions.kindCount > 1 ? [new CellProblem(problem, F)] : crystals),
      ...partOf(bondedElements.elements.used, undefined, [
        new CauchyBorn(problem.interactions, 0, F, bondedElements.weights.used),
      ]),
    );
    const hasOnlySites = this.energyParts.length + terms.bonds.length === 0;
    if (terms.sites.sites.size + terms.bonds.length > 0)
      this.energyParts.push(new AtomPart(mesh, terms, "energy", F, isPerfect));
    const forces = atomForces.sites.size > 0 ? [new AtomPart(mesh, terms, "force", F, isPerfect) as Part] : [];
    if (continuumNodes.size > 0) {
      const elements = Int32Array.from(mesh.determinants.keys()).filter((e) =>
        mesh.cornersOf(e).some((node) => continuumNodes.has(node)),
      );
      forces.push(
        ...partOf(
          elements,
          Float64Array.from(elements, (e) => mesh.volumeOf(e)),
          crystals,
          continuumNodes,
        ),
      );
    }
    if (this.energyParts.length + forces.length === 0) terms.refuse("do without any term on this mesh");
    const { bodyForce, field } = isPerfect ? ({} as typeof problem.options) : problem.options;
    const sampler =
      terms.loads ??
      (hasOnlySites ? (this.energyParts.length > 0 ? terms.sites : atomForces).forEach : quadratureSamples(mesh));
    const loads = [
      ...(bodyForce ? [deadLoadPart(nodalLoads(mesh, sampler, load, this.unknowns.floating))] : []),
      ...(field ? [fieldPart(mesh, sampler, F, load)] : []),
    ];
    this.energyParts.push(...loads);
    this.forceParts = forces.length > 0 ? [...forces, ...loads] : this.energyParts;
  }

  get isForceBased(): boolean {
    return this.forceParts !== this.energyParts;
  }

  /** Writes the gradient, by three components a node, and returns the energy. */
  energyAt(u: Float64Array, gradient: Float64Array = new Float64Array(u.length)): number {
    return sumOver(this.energyParts, u, gradient);
  }

  /** Minus the force on each node. */
  imbalanceAt(u: Float64Array, out: Float64Array = new Float64Array(u.length)): Float64Array {
    sumOver(this.forceParts, u, out);
    return out;
  }

  /** The energy, less the work of `deadLoads`, by the unknowns. It moves `u`, whose other entries stay. */
  energy(u: Float64Array, deadLoads?: Float64Array): Energy & Required<Pick<Energy, "hessian">> {
    const [{ unknowns }, nodal] = [this, new Float64Array(u.length)];
    const parts = deadLoads ? [...this.energyParts, deadLoadPart(deadLoads)] : this.energyParts;
    return {
      evaluate(x, gradient) {
        const value = sumOver(parts, unknowns.scatter(x, u), nodal);
        unknowns.gather(nodal, gradient);
        return Number.isNaN(value) ? Infinity : value;
      },
      hessian: (x) =>
        this.#blocksOf(parts, unknowns.scatter(x, u)).matrix(unknowns.count, unknowns.indexOf, unknowns.indexOf),
    };
  }

  /**
   * The balance of the forces. Those of a floating body need not sum to zero, so each of its components has one more unknown,
   * a uniform force on the atoms, and one more equation, that of its anchor. So has each plane in which it can turn: a uniform
   * torque, and that it does not turn.
   */
  residual(u: Float64Array): Residual {
    const [{ unknowns, mesh }, nodal] = [this, new Float64Array(u.length)];
    const { count, floating, anchor, indexOf } = unknowns;
    const rowOf = indexOf.slice();
    floating.forEach((a, k) => (rowOf[3 * anchor + a] = count + k));
    const torques = unknowns.torques(this.settings.F);
    const forEachUniform = (visit: (row: number, column: number, atoms: number) => void): void => {
      torques.forEach((forces, k) =>
        forces.forEach((force, place) => {
          if (force === 0) return;
          visit(rowOf[place], count + floating.length + k, force);
          if (indexOf[place] >= 0) visit(count + floating.length + k, indexOf[place], force);
        }),
      );
      floating.forEach((a, k) =>
        mesh
          .atomsByNode()
          .forEach((atoms, node) => rowOf[3 * node + a] >= 0 && visit(rowOf[3 * node + a], count + k, atoms)),
      );
    };
    return {
      evaluate: (x, residual) => {
        this.imbalanceAt(unknowns.scatter(x, u), nodal);
        residual.fill(0);
        rowOf.forEach((row, place) => row >= 0 && (residual[row] = nodal[place]));
        forEachUniform((row, column, atoms) => (residual[row] += atoms * x[column]));
      },
      jacobian: (x): SparseMatrix =>
        this.#blocksOf(this.forceParts, unknowns.scatter(x, u)).matrix(
          unknowns.extendedCount,
          rowOf,
          indexOf,
          forEachUniform,
        ),
    };
  }

  /** The derivative of `imbalanceAt`, among the places that `indexOf` numbers. */
  stiffness(u: Float64Array, indexOf: Int32Array, size: number): SparseMatrix {
    return this.#blocksOf(this.forceParts, u).matrix(size, indexOf, indexOf);
  }

  #blocksOf(parts: readonly Part[], u: Float64Array): Blocks {
    const blocks = new Blocks(this.mesh.nodeCount);
    for (const part of parts) part.addStiffness(u, blocks);
    return blocks;
  }
}
