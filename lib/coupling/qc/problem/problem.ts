import { inspect } from "node:util";
import { checkFinite, checkNotNegative, checkPositive, describeValue } from "../../../core/checks.ts";
import { checkChoice, checkOptions } from "../../../core/options.ts";
import type { Model } from "../../../model/model.ts";
import { cellHeights } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import type { Body } from "./body.ts";
import {
  boundaryZone,
  boxZone,
  cancel,
  crosses,
  cutsOf,
  stripZone,
  volterraField,
  type Line,
  type Zone,
} from "./defects.ts";
import { kindAt, modelInteractions, networkInteractions, type BondNetwork, type Interactions } from "./interactions.ts";
import { ROUNDING, type Site } from "./lattice.ts";
import { cracksOf, linesOf } from "./read-defects.ts";
import type { Prescribed, ProblemOptions, Support } from "./options.ts";
import { bodyOf, CALLER, checkDeformation, checkFunction, checkList, checkPoint } from "./read-options.ts";

const FACES = ["x-", "x+", "y-", "y+", "z-", "z+"];
// prettier-ignore
const OPTIONS = ["cells", "size", "periodic", "border", "freeFaces", "deformation", "supports", "punch", "bodyForce", "field",
  "vacancies", "dislocations", "poissonRatio", "cracks", "grains", "neighbors", "range"] as const;

/** A crystal with its defects, supports and loads. Make one with `qc.problem`. */
export class Problem {
  /** Of the mesh: 1, 2 or 3. */
  readonly dimension: number;
  /** Of a displacement. Columns of atoms have three. */
  readonly components: number;
  /** @internal */ readonly crystal: Structure;
  /** @internal */ readonly body: Body;
  /** @internal */ readonly interactions: Interactions;
  /** @internal */ readonly options: ProblemOptions;
  /** @internal */ readonly maySlip: boolean;
  /** @internal */ readonly vacancies: ReadonlySet<Site>;
  /** @internal With their periodic images. */ readonly cracks: readonly number[][][];
  /** @internal The cells that are held under each face, or −1. */ readonly borderCells: readonly number[];
  readonly #lines: readonly Line[];
  readonly #supports: readonly Support[];
  readonly #poisson: number;
  /** The x and z of the punch's edges, and the y of its underside and of the top. */
  readonly #punch: number[][] | undefined;

  /** @internal */
  constructor(crystal: Structure, model: Model | BondNetwork, options: ProblemOptions) {
    checkStructure(CALLER, crystal);
    checkOptions(CALLER, options, OPTIONS);
    for (const name of ["bodyForce", "field"] as const) checkFunction(CALLER, name, options[name]);
    const body = bodyOf(crystal, options);
    [this.crystal, this.body, this.options] = [crystal, body, { ...options }];
    [this.dimension, this.components] = [body.dimension, body.grains[0].lattice.rank];
    if (this.dimension === 1 && (options.dislocations?.length || options.cracks?.length || options.punch))
      throw new RangeError(`${CALLER}: a chain can have no dislocation, crack or punch.`);
    this.#lines = linesOf(body, options);
    this.vacancies = new Set(
      checkList(CALLER, "vacancies", options.vacancies).map((point, k) => {
        const site = body.nearestSite(checkPoint(CALLER, `vacancies[${k}]`, point));
        if (site === undefined) throw new RangeError(`${CALLER}: vacancies[${k}] lies outside the box.`);
        return body.wrap(site);
      }),
    );
    this.#poisson = checkFinite(CALLER, "poissonRatio", options.poissonRatio ?? 0.35);
    if (this.#poisson <= -1 || this.#poisson > 0.5)
      throw new RangeError(`${CALLER}: poissonRatio must lie between -1 and 0.5, but got ${this.#poisson}.`);
    this.#punch = this.#readPunch();
    this.borderCells = this.#readBorder();
    this.#supports = checkList(CALLER, "supports", options.supports);
    for (const support of this.#supports) {
      checkOptions(`${CALLER}: a support`, support, ["where", "displacement"]);
      checkFunction(CALLER, "a support's where", support.where ?? null);
    }
    const usual = this.#lines.length > 0 || options.punch || body.grains.length > 1 ? "moving" : "fixed";
    this.maySlip = checkChoice(CALLER, "neighbors", options.neighbors ?? usual, ["fixed", "moving"]) === "moving";
    if (body.grains.length > 1 && !this.maySlip)
      throw new RangeError(`${CALLER}: several grains need moving neighbors.`);
    this.interactions = this.#readModel(model);
    this.cracks = cracksOf(body, options, this.interactions.range);
    this.deformationAt(0);
  }

  /** @internal F, by rows. */
  deformationAt(load: number): Float64Array {
    const { deformation = [] } = this.options;
    return checkDeformation(CALLER, typeof deformation === "function" ? deformation(load) : deformation);
  }

  /** @internal The displacement from which a solve starts. */
  startAt(site: Site): number[] | undefined {
    return this.#lines.length > 0 ? volterraField(this.#lines, this.#poisson, this.body.positionOf(site)) : undefined;
  }

  /** @internal What holds a site, if anything does. The punch comes first, and the border last. */
  supportOf(site: Site): ((load: number) => Prescribed) | undefined {
    const { body, borderCells } = this;
    if (!this.#punch && this.#supports.length === 0 && this.options.border === undefined) return undefined;
    const position = body.positionOf(site);
    if (this.#punch && boxZone(this.#punch)(position, position) === 0) return (load) => [0, -load, 0];
    const support = this.#supports.find(({ where }) => where(position));
    if (support) {
      const { displacement = [0, 0, 0] } = support;
      return typeof displacement === "function" ? (load) => displacement(position, load) : () => displacement;
    }
    const depths = body.cellsOf(site)?.flatMap((x, axis) => [x - body.low[axis], body.high[axis] - x]) ?? [];
    if (!depths.some((depth, face) => depth < borderCells[face] + ROUNDING)) return undefined;
    const held = cancel(this.#lines) ? [0, 0, 0] : this.startAt(site)!;
    return () => held;
  }

  /** @internal Throws if the punch or a support holds none of the nodes, and so would do nothing. */
  checkSupports(nodes: Float64Array): void {
    const holdsAny = (where: Support["where"]): boolean => nodes.some((site) => where(this.body.positionOf(site)));
    if (this.#punch && !holdsAny((position) => boxZone(this.#punch!)(position, position) === 0))
      throw new RangeError(
        "qc: the punch touches no node. See its place and its width, and resolve the atoms under it.",
      );
    const idle = this.#supports.findIndex(({ where }) => !holdsAny(where));
    if (idle >= 0)
      throw new RangeError(`qc: supports[${idle}] holds no node. Widen its where, or give the mesh nodes there.`);
  }

  /** @internal */
  isCut(from: ArrayLike<number>, to: ArrayLike<number>): boolean {
    return this.cracks.some((crack) => crosses(crack, from, to));
  }

  /** @internal Which of a network's kinds a site is. */
  kindOf(site: Site): number {
    const { period, kindCount } = this.interactions;
    return kindCount === 1 ? 0 : kindAt(period, this.body.latticeOf(site).coordinatesOf(site));
  }

  /** @internal How far an atom's force reaches, in Å. */
  get reach(): number {
    const { range, cutoff, density } = this.interactions;
    return Math.min(range, cutoff) * (density ? 2 : 1);
  }

  /** @internal The zones around the defects. Those that are long are no wider than the atoms' reach. */
  zones(halfWidth: number): Zone[] {
    const { body, dimension } = this;
    const around = (point: readonly number[], count: number): Zone =>
      boxZone(point.slice(0, count).map((x) => [x - halfWidth, x + halfWidth]));
    const narrow = Math.min(halfWidth, this.reach + body.spacing);
    const far = 2 * vec.distance(body.positionOfCell(body.low), body.positionOfCell(body.high));
    const [least, most] = body.boundsOf(body.low, body.high);
    const withImages = (point: readonly number[], count: number): Zone[] =>
      body
        .imageShifts(count)
        .map((shift) => around(vec.add(point, shift), count))
        .filter((zone, k) => k === 0 || zone(least, most) === 0);
    return [
      ...[...this.vacancies].flatMap((site) => withImages(body.positionOf(site), dimension)),
      ...this.#lines.flatMap(({ at }) => withImages(at, 2)),
      ...this.cracks.flat().map((point) => around(point, 2)),
      ...[...this.cracks, ...cutsOf(this.#lines, far)].map((ends) => stripZone(ends, narrow)),
      ...(this.#punch ? [boxZone(this.#punch.map(([from, to]) => [from - halfWidth, to + halfWidth]))] : []),
      ...(body.grains.length > 1 ? [boundaryZone(body, narrow)] : []),
    ];
  }

  /** @internal */
  [inspect.custom](): string {
    const { low, high } = this.body;
    const size = low.map((from, axis) => high[axis] - from).join(" × ");
    return `Quasicontinuum problem: ${size} cells of ${this.crystal.formula}, with ${this.interactions.name}`;
  }

  #readModel(model: Model | BondNetwork): Interactions {
    const [{ body, crystal }, { range }] = [this, this.options];
    const lattices = body.grains.map(({ lattice }) => lattice);
    if (range !== undefined) checkPositive(CALLER, "range", range);
    if (!(typeof model === "object" && model !== null && "bonds" in model))
      return modelInteractions(CALLER, model, crystal.species[0], lattices, this.maySlip, range);
    if (
      crystal.atomCount > 1 ||
      this.maySlip ||
      model.period.length !== this.components ||
      this.components > this.dimension
    )
      throw new RangeError(
        `${CALLER}: a network needs a cell of one atom, a step for each dimension, and fixed neighbors.`,
      );
    if (body.periods.some(({ axis, step }) => step[axis] % model.period[axis] !== 0))
      throw new RangeError(`${CALLER}: a periodic box must hold whole periods of the network, ${model.period}.`);
    return networkInteractions(model, lattices[0]);
  }

  #readPunch(): number[][] | undefined {
    const [{ punch }, { body }] = [this.options, this];
    if (punch === undefined) return undefined;
    checkOptions(`${CALLER}: punch`, punch, ["width", "at", "grip"]);
    if (body.periodic[1] || body.cell[1] !== 0 || body.cell[7] !== 0)
      throw new RangeError(`${CALLER}: a punch needs a free top face at right angles to y. See orientCrystal.`);
    const [half, at] = [
      checkPositive(CALLER, "punch.width", punch.width) / 2,
      checkFinite(CALLER, "punch.at", punch.at ?? 0),
    ];
    const [top, grip] = [
      body.positionOfCell(body.high)[1],
      checkPositive(CALLER, "punch.grip", punch.grip ?? 0.7 * body.spacing),
    ];
    return [
      [at - half, at + half],
      [top - grip, top + grip],
      [-half, half],
    ].slice(0, this.dimension);
  }

  #readBorder(): number[] {
    const [{ border, freeFaces, punch }, { body }] = [this.options, this];
    const faces = FACES.slice(0, 2 * this.dimension);
    const free = checkList(CALLER, "freeFaces", freeFaces).map((face) =>
      checkChoice(CALLER, "a free face", face, faces),
    );
    if (border !== undefined) checkNotNegative(CALLER, "border", border);
    if (border === undefined && free.length > 0)
      throw new RangeError(`${CALLER}: without a border every face is free. Give one, or leave freeFaces out.`);
    const cells = faces.map((face, k) =>
      border === undefined || body.periodic[k >> 1] || free.includes(face) || (punch && face === "y+")
        ? -1
        : Math.ceil(border / cellHeights(body.cell)[k >> 1] - ROUNDING) + 0,
    );
    if (body.low.some((from, axis) => cells[2 * axis] + cells[2 * axis + 1] >= body.high[axis] - from))
      throw new RangeError(`${CALLER}: a border of ${border} Å leaves nothing free. Give a larger box.`);
    return cells;
  }
}

/**
 * Describes a crystal for the quasicontinuum: its size, defects, supports and loads. No atom is stored, so it may be huge.
 * The crystal must be a Bravais lattice, and its cell sets the axes of the box.
 *
 * @param model A pair or embedded-atom potential, or a `qc.bondNetwork`.
 * @example
 * qc.problem(bulk("Al", { cubic: true, a: 4.032 }), builtinPotential("ercolessi-adams"), {
 *   cells: [100, 100, 100],
 *   border: 12,
 *   vacancies: [[0, 0, 0]],
 * });
 */
export const problem = (crystal: Structure, model: Model | BondNetwork, options: ProblemOptions): Problem =>
  new Problem(crystal, model, options);

export function checkProblem(caller: string, value: unknown): asserts value is Problem {
  if (!(value instanceof Problem))
    throw new TypeError(`${caller}: expected what qc.problem gives, but got ${describeValue(value)}.`);
}
