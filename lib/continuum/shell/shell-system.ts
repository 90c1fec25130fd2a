import { describeValue } from "../../core/checks.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { Reduction, type Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { forEachEntry, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import type { LoadedSystem } from "../statics/loaded-system.ts";
import type { Contact, Load, Setting, Support, Term } from "./actions/action.ts";
import { along } from "./actions/supports.ts";
import { addForces, TangentMatrix } from "./element/assembly.ts";
import { quadratureOf, type Quadrature } from "./element/quadrature.ts";
import type { Density } from "./element/surface-point.ts";
import { areaModulusOf } from "./materials/material.ts";
import { pinsAgainstRigidMotion } from "./rigid-motions.ts";
import { sizeOf } from "./surface/surface.ts";

export interface Actions {
  /** From `shell.hold`, `shell.clamp` and `shell.symmetry`. A rigid motion that nothing resists is removed. */
  supports?: readonly Support[];
  /** From `shell.pressure`, `shell.bodyForce`, `shell.edgeForce`, `shell.edgeMoment` and `shell.pointForce`. */
  loads?: readonly Load[];
  /** From `shell.adhesion`, `shell.vanDerWaals` and `shell.indenter`. */
  contacts?: readonly Contact[];
}

const METHODS = { supports: "constrain", loads: "apply", contacts: "touch" } as const;

function listOf<Key extends keyof Actions>(caller: string, actions: Actions, key: Key): NonNullable<Actions[Key]> {
  const list = actions[key] ?? [];
  if (!Array.isArray(list)) throw new TypeError(`${caller}: ${key} must be a list, but got ${describeValue(list)}.`);
  list.forEach((action, k) => {
    if (typeof action?.[METHODS[key]] === "function") return;
    const home = Object.entries(METHODS).find(([, method]) => typeof action?.[method] === "function")?.[0];
    throw new TypeError(
      `${caller}: ${key}[${k}] ${home ? `belongs in ${home}` : `is ${describeValue(action)}, which is none of the shell's ${key}`}.`,
    );
  });
  return list as NonNullable<Actions[Key]>;
}

/** Above the error of quadrature, and far below the asymmetry at a free edge. */
const MOST_ASYMMETRY = 0.02;

function isSymmetric(matrix: SparseMatrix): boolean {
  const { rowStart, columns, values } = matrix;
  let most = 0;
  forEachEntry(
    matrix,
    (row, column, value) => (most = Math.max(most, Math.abs(value - values[columns.indexOf(row, rowStart[column])]))),
  );
  return most <= MOST_ASYMMETRY * maxAbs(values);
}

/** A shell with its supports, loads and contacts. Its unknowns are the displacements of the nodes. */
export class ShellSystem implements LoadedSystem {
  readonly setting: Setting;
  readonly size: number;
  readonly length: number;
  readonly energyNoise: number;
  readonly isConservative: boolean;
  readonly contacts: readonly Contact[];
  readonly supports: readonly { name: string; constraintsAt(load: number): Constraint[] }[];
  /** The loads, and then the contacts. */
  readonly terms: readonly (Term & { name: string; isLoad: boolean })[];
  /** Those of a pole, which come first, and those against rigid motions, which come last. */
  readonly ties: readonly Constraint[];
  readonly pins: readonly Constraint[];
  readonly #tangent: TangentMatrix;

  /** @param loads Those that the run will take. */
  constructor(caller: string, setting: Setting, actions: Actions, loads: readonly number[]) {
    const { mesh, start } = (this.setting = setting);
    [this.size, this.length, this.#tangent] = [start.length, sizeOf(mesh), new TangentMatrix(mesh)];
    this.energyNoise = 4 * Number.EPSILON * Math.abs(areaModulusOf(setting.material.law)) * quadratureOf(mesh).measure;
    const taken = new Set<string>();
    const unique = (name: string, count = 1): string => {
      const own = count > 1 ? `${name} ${count}` : name;
      return taken.has(own) ? unique(name, count + 1) : (taken.add(own), own);
    };
    this.ties = mesh.ties.flatMap((sum) => [0, 1, 2].map((c) => along(sum, [0, 0, 0].with(c, 1), [0, 0, 0])));
    this.supports = listOf(caller, actions, "supports").map((support) => ({
      name: unique(support.name),
      constraintsAt: support.constrain(setting),
    }));
    this.contacts = listOf(caller, actions, "contacts");
    const touching = this.contacts.map((contact) => contact.touch(setting, quadratureOf(mesh)));
    const pulls = touching
      .filter((_, k) => this.contacts[k].isAttractive)
      .map((term) => this.forcesOf(term, start, loads.at(-1)!).gradient);
    this.pins = pinsAgainstRigidMotion(
      setting,
      this.supports.flatMap((support) => support.constraintsAt(loads[0])),
      pulls,
    );
    const farthest = loads.reduce((best, load) => (Math.abs(load) > Math.abs(best) ? load : best));
    const reduction = this.#checkedReduction(caller, farthest);
    this.terms = [
      ...listOf(caller, actions, "loads").map((load) => ({
        ...this.#simplest(load.apply(setting), reduction, farthest),
        name: unique(load.name),
        isLoad: true,
      })),
      ...touching.map((term, k) => ({ ...term, name: unique(this.contacts[k].name), isLoad: false })),
    ];
    this.isConservative = !this.terms.some(({ isFollower }) => isFollower);
  }

  #checkedReduction(caller: string, load: number): Reduction {
    const reduction = new Reduction(this.size, this.constraintsAt(load));
    const conflict = reduction.redundant.find(({ miss }) => Math.abs(miss) > 1e-6 * this.length);
    if (!conflict) return reduction;
    let end = this.ties.length;
    const name = this.supports.find((support) => (end += support.constraintsAt(load).length) > conflict.index)?.name;
    throw new RangeError(
      `${caller}: the support "${name}" contradicts an earlier one where they meet. Hold fewer directions in one of them.`,
    );
  }

  #simplest(term: Term, reduction: Reduction, load: number): Term {
    if (!term.conservative) return term;
    this.#tangent.matrix.values.fill(0);
    this.#tangent.add(term.quadrature, [term.densityAt(load)], this.setting.start, false);
    return isSymmetric(reduction.reduceMatrix(this.#tangent.matrix)) ? term.conservative : term;
  }

  /** The energy of one term, and its gradient. */
  forcesOf(term: Term, u: Float64Array, load: number): { energy: number; gradient: Float64Array } {
    const gradient = new Float64Array(this.size);
    return { energy: addForces(term.quadrature, [term.densityAt(load)], u, gradient), gradient };
  }

  #densitiesAt(load: number): Map<Quadrature, Density[]> {
    const groups = new Map([[quadratureOf(this.setting.mesh), [this.setting.material.law.density]]]);
    for (const { quadrature, densityAt } of this.terms)
      groups.set(quadrature, [...(groups.get(quadrature) ?? []), densityAt(load)]);
    return groups;
  }

  constraintsAt(load: number): Constraint[] {
    return [...this.ties, ...this.supports.flatMap((support) => support.constraintsAt(load)), ...this.pins];
  }

  evaluate(u: Float64Array, load: number, gradient: Float64Array): number {
    gradient.fill(0);
    return [...this.#densitiesAt(load)].reduce(
      (sum, [quadrature, densities]) => sum + addForces(quadrature, densities, u, gradient),
      0,
    );
  }

  tangent(u: Float64Array, load: number): SparseMatrix {
    this.#tangent.matrix.values.fill(0);
    for (const [quadrature, densities] of this.#densitiesAt(load))
      this.#tangent.add(quadrature, densities, u, this.isConservative);
    return this.#tangent.matrix;
  }
}
