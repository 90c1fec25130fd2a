import { checkBoolean, checkFinite, checkNumbers, describeValue } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { singularValues } from "../../numerics/dense.ts";
import type { Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { assemble, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import { vec } from "../../numerics/vectors.ts";
import type { LoadedSystem } from "../statics/loaded-system.ts";
import type { Chain } from "./chain.ts";
import { linear, type Discretization, type Part } from "./discretizations.ts";

export interface ChainSupport {
  /** The place along the chain, from 0 to 1. It must be that of an atom or a node. */
  at: number;
  /** Those that are held: `"xy"` (the default), `"x"` or `"y"`. */
  directions?: Choice<"xy" | "x" | "y">;
  /** `[x, y]`, for a unit of load. */
  displacement?: readonly number[];
  /** Whether the chain's direction is held there too. Default false. */
  clamp?: boolean;
}

/** For a unit of load. */
export interface ChainLoad {
  /** As for a support. Without it, the `force` is for each unloaded length of the whole chain, as weight is. */
  at?: number;
  /** `[x, y]`. It keeps its direction. */
  force?: readonly number[];
  /** Counterclockwise. */
  moment?: number;
}

const CALLER = "cauchyBorn.solveChain";

function listOf<T>(name: string, given: readonly T[] = []): readonly T[] {
  if (Array.isArray(given)) return given;
  throw new TypeError(`${CALLER}: ${name} must be a list, but got ${describeValue(given)}.`);
}

/** A chain with its supports and loads. Its unknowns are the changes from the unloaded chain. */
export class ChainSystem implements LoadedSystem {
  readonly size: number;
  readonly length: number;
  readonly energyNoise: number;
  readonly isConservative = true;
  /** For each support, its constraints at a unit of load, each with the name of its reaction. */
  readonly supports: readonly (Constraint & { reaction: string })[][];
  /** For each of Newton's steps, |Δu · (internal − external forces)|. */
  readonly history: { load: number; unbalancedEnergy: number }[] = [];
  readonly #body: Discretization;
  /** Each with its factor at a unit of load. */
  readonly #loads: readonly (Part & { factor: number; isAngle?: boolean })[];
  readonly #matrix: SparseMatrix;
  #latest: { load: number; u: Float64Array; gradient: Float64Array } | undefined;
  /** The directions under moments at the latest tangent. They are counted on from there, so that the work does not jump with a turn. */
  readonly #angles = new Map<Part, number>();

  constructor(
    chain: Chain,
    body: Discretization,
    actions: { supports?: readonly ChainSupport[]; loads?: readonly ChainLoad[] },
  ) {
    [this.#body, this.size, this.length] = [body, body.start.length, chain.bonds * chain.bondLength];
    const stiffness = new Float64Array(1);
    chain.bondEnergy([chain.bondLength], new Float64Array(1), stiffness);
    this.energyNoise = Number.EPSILON * Math.abs(stiffness[0]) * chain.bondLength * this.length;
    this.supports = listOf("supports", actions.supports).map((support) => this.#constraintsOf(support));
    this.#loads = listOf("loads", actions.loads).flatMap((load) => this.#partsOf(load));
    this.#matrix = assemble(this.size, (add) => {
      for (const { unknowns } of [...body.parts, ...this.#loads])
        for (const i of unknowns) for (const j of unknowns) add(i, j, 0);
    });
  }

  nodeAt(at: unknown): number {
    const { pieces, stride } = this.#body;
    const node = checkFinite(CALLER, "at", at) * pieces;
    if (node >= 0 && node <= pieces && Math.abs(node - Math.round(node)) < 1e-6)
      return Math.round(node) % (this.size / stride);
    throw new RangeError(`${CALLER}: at must be a multiple of 1/${pieces} from 0 to 1, but got ${at}.`);
  }

  #constraintsOf(support: ChainSupport): (Constraint & { reaction: string })[] {
    checkOptions(`${CALLER}: a support`, support, ["at", "directions", "displacement", "clamp"]);
    const [node, shift] = [
      this.nodeAt(support.at),
      checkNumbers(CALLER, "displacement", support.displacement ?? [0, 0], 2),
    ];
    const held = [...checkChoice(CALLER, "directions", support.directions ?? "xy", ["xy", "x", "y"])].map((axis) => {
      const c = "xy".indexOf(axis);
      return {
        terms: [[this.#body.stride * node + c, 1] as const],
        value: shift[c],
        reaction: `force${axis.toUpperCase()}`,
      };
    });
    return checkBoolean(CALLER, "clamp", support.clamp ?? false)
      ? [...held, { ...this.#body.clampAt(node), reaction: "moment" }]
      : held;
  }

  #partsOf(load: ChainLoad): (Part & { factor: number; isAngle?: boolean })[] {
    checkOptions(`${CALLER}: a load`, load, ["at", "force", "moment"]);
    const force = Array.from(checkNumbers(CALLER, "force", load.force ?? [0, 0], 2));
    if (load.at === undefined && load.moment === undefined)
      return this.#body.moments.flatMap((parts, c) =>
        force[c] === 0 ? [] : parts.map((part) => ({ ...part, factor: -force[c] })),
      );
    const node = this.nodeAt(load.at);
    return [
      { unknowns: [0, 1].map((c) => this.#body.stride * node + c), energy: linear(force), factor: -1 },
      { ...this.#body.directionAt(node), factor: -checkFinite(CALLER, "moment", load.moment ?? 0), isAngle: true },
    ];
  }

  /** The energy, with its gradient and the tangent's values added if they are given. */
  #sum(u: Float64Array, load: number, gradient?: Float64Array, values?: Float64Array): number {
    const [{ start, parts }, { rowStart, columns }] = [this.#body, this.#matrix];
    const [slopes, curvatures] = [new Float64Array(8), new Float64Array(64)];
    const add = (part: Part, factor: number, isAngle = false): number => {
      const { unknowns, energy } = part;
      let value = energy(
        unknowns.map((k) => start[k] + u[k]),
        gradient && slopes,
        values && curvatures.fill(0),
      );
      if (isAngle) {
        value += 2 * Math.PI * Math.round(((this.#angles.get(part) ?? value) - value) / (2 * Math.PI));
        if (values) this.#angles.set(part, value);
      }
      unknowns.forEach((row, i) => {
        if (gradient) gradient[row] += factor * slopes[i];
        if (values)
          unknowns.forEach(
            (column, j) =>
              (values[columns.indexOf(column, rowStart[row])] += factor * curvatures[i * unknowns.length + j]),
          );
      });
      return factor * value;
    };
    return (
      parts.reduce((sum, part) => sum + add(part, 1), 0) +
      this.#loads.reduce((sum, part) => sum + add(part, load * part.factor, part.isAngle), 0)
    );
  }

  /** Whether the supports resist both translations and the rotation. */
  isHeld(): boolean {
    const { start, stride, pieces } = this.#body;
    const motionsOf = (entry: number): number[] =>
      [
        [1, 0, -start[entry + 1] / this.length],
        [0, 1, start[entry - 1] / this.length],
        [0, 0, 1 / pieces],
      ][entry % stride];
    const rows = this.supports
      .flat()
      .map(({ terms }) =>
        terms.reduce((sum: number[], [entry, weight]) => vec.add(sum, vec.scale(motionsOf(entry), weight)), [0, 0, 0]),
      );
    return rows.length >= 3 && singularValues(rows)[2] > 1e-9;
  }

  strainEnergy(u: Float64Array): number {
    return this.#sum(u, 0);
  }

  constraintsAt(load: number): Constraint[] {
    return this.supports.flat().map(({ terms, value }) => ({ terms, value: load * value }));
  }

  evaluate(u: Float64Array, load: number, gradient: Float64Array): number {
    return this.#sum(u, load, gradient.fill(0));
  }

  tangent(u: Float64Array, load: number): SparseMatrix {
    const [gradient, latest] = [new Float64Array(this.size), this.#latest];
    this.#sum(u, load, gradient, this.#matrix.values.fill(0));
    const work =
      latest?.load === load ? u.reduce((sum, value, k) => sum + (value - latest.u[k]) * latest.gradient[k], 0) : 0;
    if (work !== 0) this.history.push({ load, unbalancedEnergy: Math.abs(work) });
    this.#latest = { load, u, gradient };
    return this.#matrix;
  }
}
