import { inspect } from "node:util";
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkNumbers,
  checkText,
  describeValue,
} from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { growingFloats, growingIntegers, KeyIndex, type Growing } from "../../../numerics/key-index.ts";
import { formatCount } from "../../../present/format.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Site, Step } from "../problem/lattice.ts";

/** Calls `visit` with sites and their weights. */
export type Sampler = (visit: (site: Site, weight: number) => void) => void;

/** @internal A weight for each of some sites. Those of one site add up. */
export class WeightedSites {
  readonly sites: KeyIndex = new KeyIndex();
  readonly weights: Growing<Float64Array> = growingFloats();

  add(site: Site, weight: number): void {
    const index = this.sites.add(site);
    if (index === this.weights.length) this.weights.push(weight);
    else this.weights.values[index] += weight;
  }

  readonly forEach: Sampler = (visit) => this.sites.keys.used.forEach((site, k) => visit(site, this.weights.values[k]));
}

/** @internal */
export interface ElementTerms {
  readonly elements: Growing<Int32Array>;
  readonly weights: Growing<Float64Array>;
}

const elementTerms = (): ElementTerms => ({ elements: growingIntegers(), weights: growingFloats() });

const MOST_SAMPLES = 1e7;

/** Thrown by a rule that cannot take a problem. */
export class Unsuitable extends RangeError {}

/**
 * What a rule adds its terms to. The energy is their weighted sum. If a rule adds forces, the nodes are balanced by those
 * instead. Terms at a vacancy are dropped, so a rule need not know of them.
 */
export class Terms {
  /** One of each opposite pair of bonds of the perfect lattice. */
  readonly pattern: readonly Step[];
  /** @internal */ readonly name: string;
  /** @internal */ readonly sites: WeightedSites = new WeightedSites();
  /** @internal Three numbers each: the site, the index in `pattern`, and the weight. */ readonly bonds: Growing<Float64Array> =
    growingFloats();
  /** @internal */ readonly crystals: ElementTerms = elementTerms();
  /** @internal */ readonly relaxedCrystals: ElementTerms = elementTerms();
  /** @internal With a weight for each bond of `pattern`. */ readonly bondedElements: ElementTerms = elementTerms();
  /** @internal */ readonly atomForces: WeightedSites = new WeightedSites();
  /** @internal */ readonly continuumNodes: Set<number> = new Set();
  /** @internal */ loads: Sampler | undefined;
  /** @internal Whether the forces are met by minimizing the energy under dead loads, and not by Newton's method. */
  usesDeadLoads = false;
  readonly #mesh: Mesh;

  /** @internal */
  constructor(mesh: Mesh, name: string) {
    [this.#mesh, this.name, this.pattern] = [mesh, name, mesh.problem.interactions.bonds[0]];
  }

  /** The energy of an atom among its real neighbors, each of which is interpolated in its own element. */
  site(site: Site, weight = 1): void {
    this.sites.add(this.#checked(site), checkFinite(this.name, "a weight", weight));
  }

  /** The energy of the bond `pattern[index]` that leaves a site. It needs a pair potential. */
  bond(site: Site, index: number, weight = 1): void {
    this.needsPairs();
    this.bonds.push(this.#checked(site));
    this.bonds.push(checkInteger(this.name, "a bond's index", index, 0, this.pattern.length - 1));
    this.bonds.push(checkFinite(this.name, "a weight", weight));
  }

  /** The energy of `weight` atoms of the infinite crystal, deformed like an element. Default: its volume. */
  cauchyBorn(element: number, weight: number = this.#mesh.volumeOf(element)): void {
    this.#addElement(this.crystals, element, [weight], 1);
  }

  /** The same, with the sites of a network relaxed within their period. */
  homogenized(element: number, weight: number = this.#mesh.volumeOf(element)): void {
    this.#addElement(this.relaxedCrystals, element, [weight], 1);
  }

  /** The energies of the bonds of `pattern`, deformed like an element, each with its weight. It needs a pair potential. */
  elementBonds(element: number, weights: ArrayLike<number>): void {
    this.needsPairs();
    this.#addElement(this.bondedElements, element, weights, this.pattern.length);
  }

  /** The whole force on an atom, shared among its nodes by their shape functions. */
  atomForce(site: Site, weight = 1): void {
    this.atomForces.add(this.#checked(site), checkFinite(this.name, "a weight", weight));
  }

  /** The force that a node would feel if all its elements followed the Cauchy-Born rule. */
  continuumForce(node: number): void {
    this.continuumNodes.add(checkInteger(this.name, "a node", node, 0, this.#mesh.nodeCount - 1));
  }

  /** Says where body forces and fields are summed. Default: on the sites above, or by quadrature if there are other terms. */
  loadsOn(sampler: Sampler): void {
    this.loads = sampler;
  }

  /** Refuses the problem. `reason` goes on from "The rule … cannot". */
  refuse(reason: string): never {
    throw new Unsuitable(`The rule "${this.name}" cannot ${reason}.`);
  }

  /** @internal */
  needsOneKind(): void {
    if (this.#mesh.problem.interactions.kindCount > 1) this.refuse("take sites of several kinds. See qc.homogenized");
  }

  /** @internal */
  needsPairs(): void {
    const { interactions, maySlip } = this.#mesh.problem;
    if (interactions.density) this.refuse(`take ${interactions.name}: it sums bonds, and so needs a pair potential`);
    if (maySlip) this.refuse('let atoms change their neighbors, as at dislocations and grains. See neighbors: "fixed"');
  }

  /** @internal Refuses more atoms than memory holds. */
  checkCount(count: number): void {
    if (count > MOST_SAMPLES)
      this.refuse(`sample over ${formatCount(MOST_SAMPLES)} atoms. Give a smaller box, or a rule that samples fewer`);
  }

  #checked(site: Site): Site {
    this.checkCount(
      Math.max(this.sites.sites.size, this.atomForces.sites.size, this.bonds.length / 3 / this.pattern.length),
    );
    return this.#mesh.problem.body.wrap(checkInteger(this.name, "a site", site, 0));
  }

  #addElement({ elements, weights }: ElementTerms, element: number, own: ArrayLike<number>, count: number): void {
    elements.push(checkInteger(this.name, "an element", element, 0, this.#mesh.elementCount - 1));
    checkNumbers(this.name, "an element's weights", own, count);
    for (let k = 0; k < count; k++) weights.push(own[k]);
  }
}

/** What a rule may know of a solve that is under way. */
export interface State {
  /** The three principal stretches of an element, rising. */
  stretchesOf(element: number): number[];
}

/** A quasicontinuum method: which weighted terms make up the energy or the forces. */
export interface Rule {
  readonly name: string;
  /** Whether it is asked again as the deformation changes. */
  readonly followsState: boolean;
  choose(mesh: Mesh, terms: Terms, state: State): void;
}

/**
 * Your own rule. `choose` adds the terms for a mesh; every solver, test and picture then works with it.
 *
 * @example
 * qc.rule("nodes alone", (mesh, terms) => {
 *   for (let node = 0; node < mesh.nodeCount; node++) terms.site(mesh.siteOf(node), mesh.atomsOf(node));
 * });
 */
export function rule(name: string, choose: Rule["choose"], options: { followsState?: boolean } = {}): Rule {
  checkText("qc.rule", "name", name);
  if (typeof choose !== "function")
    throw new TypeError(`qc.rule: choose must be a function (mesh, terms) => …, but got ${describeValue(choose)}.`);
  checkOptions("qc.rule", options, ["followsState"]);
  const made = { name, choose, followsState: checkBoolean("qc.rule", "followsState", options.followsState ?? false) };
  return Object.freeze(Object.defineProperty(made, inspect.custom, { value: () => `Rule: ${name}` }));
}

export function checkRule(caller: string, value: unknown): asserts value is Rule {
  if (typeof (value as Rule | undefined)?.choose === "function") return;
  const remedy = typeof value === "function" ? " Call it, as in qc.central(), or wrap your own in qc.rule." : "";
  throw new TypeError(`${caller}: expected a rule such as qc.central(), but got ${describeValue(value)}.${remedy}`);
}

/** Whether the terms are summed as an energy or as forces. */
export type Form = "energy" | "force" | (string & {});

/** Adds sites as terms of the energy, and in the force form as forces too. */
export function addSamples(terms: Terms, sampler: Sampler, form: Form): void {
  sampler((site, weight) => {
    terms.site(site, weight);
    if (form === "force") terms.atomForce(site, weight);
  });
}
