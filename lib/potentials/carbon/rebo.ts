// The second-generation REBO potential for carbon (Brenner et al., 2002, J. Phys. Condens. Matter 14, 783), and AIREBO,
// which adds torsion and van der Waals terms (Stuart, Tutein and Harrison, 2000, J. Chem. Phys. 112, 6472).
import type { Recipe } from "../../core/recipe.ts";
import { defineModel, type Calculator, type Model, type Need, type Plan, type Response } from "../../model/model.ts";
import { PAIR_STRIDE, Tally } from "../../model/tally.ts";
import { Arena } from "../../numerics/wasm.ts";
import { Team } from "../../parallel/team.ts";
import { pairsOf, placeSites, type Geometry, type Pairs } from "../../structure/find-pairs.ts";
import { SiteList } from "../../structure/site-list.ts";
import { HEADER_BYTES } from "../../structure/site-slots.ts";
import type { Structure } from "../../structure/structure.ts";
import { overlapError } from "../engine/engine.ts";
import { checkElements } from "../engine/kernel-model.ts";
import { BondOrder } from "./bond-order.ts";
import {
  BOND_CUTOFF,
  BOND_START,
  BY_WEIGHT,
  BY_X,
  BY_Y,
  BY_Z,
  LENGTH,
  Network,
  STRIDE,
  WEIGHT,
  WEIGHT_SLOPE,
  X,
  Y,
  Z,
} from "./network.ts";
import { Paths } from "./paths.ts";
import { cubicStep, slopes } from "./splines.ts";

const [Q, A, ALPHA] = [0.3134602961, 10953.54416217, 4.74653906066];
const B = [12388.79197798, 17.56740646509, 30.71493208065];
const BETA = [4.7204523127, 1.4332132499, 1.3826912506];
const [EPSILON, SIGMA] = [0.002843732471, 3.4];
const DISPERSION_CUTOFF = 3 * SIGMA;
/** From σ to the minimum of the Lennard-Jones term, its repulsion is switched by the bond order that the pair would have. */
const REPULSION_WIDTH = 0.416370964;
/** Three bonds span no more than this. The van der Waals term begins to fade beyond it. */
const PATH_REACH = 3 * BOND_CUTOFF;
const [FADE_START, FADE_WIDTH] = [2.16 * SIGMA, 0.84 * SIGMA];

/** Turns the r² of each far pair into its tension, and adds its energy: the 12-6 term, faded by 1 − t²(3 − 2t). */
function fillDispersion(pairs: Float64Array, count: number): void {
  for (let at = 3, end = PAIR_STRIDE * count; at < end; at += PAIR_STRIDE) {
    const r = Math.sqrt(pairs[at]);
    const inverse = 1 / pairs[at];
    const second = SIGMA * SIGMA * inverse;
    const sixth = second * second * second;
    const past = (r - FADE_START) * (1 / FADE_WIDTH);
    const t = 0.5 * (past + Math.abs(past));
    const fade = 1 - t * t * (3 - 2 * t);
    const plain = 4 * EPSILON * sixth * (sixth - 1);
    pairs[at] = (plain * (6 / FADE_WIDTH) * t * (t - 1) * r - 24 * EPSILON * sixth * (2 * sixth - 1) * fade) * inverse;
    pairs[at + 1] = plain * fade;
  }
}

class ReboCalculator implements Calculator {
  readonly warnings = new Set<string>();
  readonly range: number;
  readonly #isAirebo: boolean;
  readonly #arena = new Arena();
  readonly #list: SiteList;
  readonly #network: Network;
  readonly #order: BondOrder;
  readonly #paths: Paths;
  readonly #tally: Tally;
  #pairs: Pairs | undefined;
  /** The sites within `PATH_REACH` of each atom, from its `#firstNear`; and room for the far pairs of one atom. */
  #near = new Int32Array(0);
  readonly #firstNear: Int32Array;
  #farAtoms = new Int32Array(0);
  #farPairs = new Float64Array(0);

  constructor({ atomCount, pbc }: Structure, isAirebo: boolean, switchStart: number, plan: Plan) {
    const cutoff = isAirebo ? DISPERSION_CUTOFF : BOND_CUTOFF;
    this.#isAirebo = isAirebo;
    // A bond order reaches two bonds beyond each end of its pair.
    this.range = 4 * BOND_CUTOFF + (isAirebo ? SIGMA + REPULSION_WIDTH : BOND_CUTOFF);
    this.#arena.top = HEADER_BYTES;
    this.#list = new SiteList(this.#arena, new Team(this.#arena, 1, []), {
      atomCount,
      pbc,
      cutoff,
      isFull: false,
      willMove: plan.motion ?? false,
    });
    this.#network = new Network(atomCount, switchStart);
    this.#order = new BondOrder(this.#network, isAirebo);
    this.#paths = new Paths(this.#network);
    this.#tally = new Tally(atomCount, plan.weights);
    this.#firstNear = new Int32Array(atomCount + 1);
  }

  compute(geometry: Geometry, need: Need): Response {
    if (this.#list.update(geometry)) {
      this.#pairs = pairsOf(this.#list, this.#arena.integers);
      this.#near = new Int32Array(this.#pairs.partner.length);
      this.#farAtoms = new Int32Array(this.#list.mostPartners);
      this.#farPairs = new Float64Array(PAIR_STRIDE * this.#list.mostPartners);
    }
    const places = placeSites(this.#pairs!, geometry);
    this.#tally.start(need);
    this.#network.connect(this.#sortPairs(places));
    this.#addBonds();
    if (this.#isAirebo)
      for (let atom = 0; atom < this.#network.coordination.length; atom++) this.#addDispersion(atom, places);
    this.#scatter();
    return this.#tally.response();
  }

  forget(): void {
    this.#list.forget();
  }

  /** Gives the bonds, lists the near pairs, and adds the van der Waals terms of those too far apart for a path of bonds. */
  #sortPairs(places: Float64Array): number[] {
    const { first, partner, owner } = this.#pairs!;
    const [near, firstNear, others, far] = [this.#near, this.#firstNear, this.#farAtoms, this.#farPairs];
    const bonds: number[] = [];
    const bondReach = BOND_CUTOFF ** 2;
    const pathReach = PATH_REACH ** 2;
    const dispersionReach = DISPERSION_CUTOFF ** 2;
    let nearCount = 0;
    for (let atom = 0; atom < first.length - 1; atom++) {
      const x0 = places[3 * atom];
      const y0 = places[3 * atom + 1];
      const z0 = places[3 * atom + 2];
      let count = 0;
      // Each pair is written to both lists, and only counted where it belongs: a branch here would often be guessed wrong.
      for (let entry = first[atom], end = first[atom + 1]; entry < end; entry++) {
        const site = partner[entry];
        const x = places[3 * site] - x0;
        const y = places[3 * site + 1] - y0;
        const z = places[3 * site + 2] - z0;
        const squared = x * x + y * y + z * z;
        const at = PAIR_STRIDE * count;
        far[at] = x;
        far[at + 1] = y;
        far[at + 2] = z;
        far[at + 3] = squared;
        others[count] = owner[site];
        near[nearCount] = site;
        const isNear = +(squared < pathReach);
        nearCount = (nearCount + isNear) | 0;
        count = (count + +(squared < dispersionReach) - isNear) | 0;
        if (squared >= bondReach) continue;
        if (squared < 0.02 ** 2) throw overlapError(atom, owner[site]);
        bonds.push(atom, owner[site], x, y, z);
      }
      firstNear[atom + 1] = nearCount;
      if (!this.#isAirebo) continue;
      fillDispersion(far, count);
      this.#tally.addCentralPairs(atom, count, others, far);
    }
    return bonds;
  }

  /** w [(1 + Q/r) A e^(−αr) − b Σ B e^(−βr)], and AIREBO's torsion about each bond. */
  #addBonds(): void {
    const { data, first, to, reverse } = this.#network;
    for (let atom = 0; atom < first.length - 1; atom++) {
      for (let bond = first[atom]; bond < first[atom + 1]; bond += STRIDE) {
        if (reverse[bond / STRIDE] < bond) continue;
        const r = data[bond + LENGTH];
        const weight = data[bond + WEIGHT];
        const decay = A * Math.exp(-ALPHA * r);
        const repulsion = decay * (1 + Q / r);
        let attraction = 0;
        let attractionSlope = 0;
        for (let n = 0; n < 3; n++) {
          const term = B[n] * Math.exp(-BETA[n] * r);
          attraction += term;
          attractionSlope -= BETA[n] * term;
        }
        this.#order.select(atom, to[bond / STRIDE], bond, bond);
        const order = this.#order.evaluate(-weight * attraction, this.#isAirebo ? weight : 0);
        const energy = repulsion - order * attraction + (this.#isAirebo && weight > 0 ? this.#order.torsion : 0);
        const tension = (weight * (-ALPHA * repulsion - (decay * Q) / (r * r) - order * attractionSlope)) / r;
        for (let k = 0; k < 3; k++) data[bond + BY_X + k] += tension * data[bond + k];
        data[bond + BY_WEIGHT] += energy;
        this.#tally.addEnergy(atom, to[bond / STRIDE], weight * energy);
      }
    }
  }

  /** C V(r) [1 − s(r) + s(r) H(b*)], where C is 1 less the strongest path of up to three bonds between the two atoms. */
  #addDispersion(atom: number, places: Float64Array): void {
    const { owner } = this.#pairs!;
    const paths = this.#paths;
    const tally = this.#tally;
    const { data } = this.#network;
    paths.startFrom(atom);
    for (let entry = this.#firstNear[atom], end = this.#firstNear[atom + 1]; entry < end; entry++) {
      const site = this.#near[entry];
      const x = places[3 * site] - places[3 * atom];
      const y = places[3 * site + 1] - places[3 * atom + 1];
      const z = places[3 * site + 2] - places[3 * atom + 2];
      const other = owner[site];
      const path = paths.strongestTo(other, x, y, z, false);
      const connection = path < 0 ? 1 : 1 - paths.products[path];
      if (connection === 0) continue;
      const squared = x * x + y * y + z * z;
      const r = Math.sqrt(squared);
      const inverse = 1 / squared;
      const second = SIGMA * SIGMA * inverse;
      const sixth = second * second * second;
      let energy = 4 * EPSILON * sixth * (sixth - 1);
      let tension = -24 * EPSILON * sixth * (2 * sixth - 1) * inverse;
      if (r < SIGMA + REPULSION_WIDTH) {
        const near = cubicStep(r, SIGMA, REPULSION_WIDTH);
        const nearSlope = slopes[0];
        const bonding = this.#bonding(atom, other, x, y, z, r, connection * energy * near);
        tension = tension * (1 - near * bonding) - (energy * nearSlope * bonding) / r;
        energy *= 1 - near * bonding;
      }
      for (let k = 0; path >= 0 && k < 3; k++) {
        const bond = paths.bonds[3 * path + k];
        if (bond >= 0 && data[bond + WEIGHT] > 0)
          data[bond + BY_WEIGHT] -= (energy * paths.products[path]) / data[bond + WEIGHT];
      }
      tension *= connection;
      tally.addEnergy(atom, other, connection * energy);
      tally.addGradient(atom, other, x, y, z, tension * x, tension * y, tension * z);
    }
  }

  /** 1 − H(b*): how far a pair would bond if it came closer. The energy has the term −`scale` times this. */
  #bonding(atom: number, other: number, x: number, y: number, z: number, r: number, scale: number): number {
    const { data, spare } = this.#network;
    data.fill(0, spare, spare + STRIDE);
    [data[spare + X], data[spare + Y], data[spare + Z], data[spare + LENGTH]] = [x, y, z, r];
    const direct = r < BOND_CUTOFF ? this.#paths.strongestTo(other, x, y, z, true) : -1;
    this.#order.select(atom, other, spare, direct < 0 ? -1 : this.#paths.bonds[3 * direct]);
    const inert = cubicStep(this.#order.evaluate(0, 0), 0.77, 0.04);
    if (slopes[0] !== 0) {
      this.#order.evaluate(scale * slopes[0], 0);
      this.#tally.addGradient(atom, other, x, y, z, data[spare + BY_X], data[spare + BY_Y], data[spare + BY_Z]);
    }
    return 1 - inert;
  }

  #scatter(): void {
    const { data, first, to, byCoordination } = this.#network;
    for (let atom = 0; atom < first.length - 1; atom++) {
      for (let bond = first[atom]; bond < first[atom + 1]; bond += STRIDE) {
        const tension =
          ((data[bond + BY_WEIGHT] + byCoordination[atom]) * data[bond + WEIGHT_SLOPE]) / data[bond + LENGTH];
        const x = data[bond + X];
        const y = data[bond + Y];
        const z = data[bond + Z];
        this.#tally.addGradient(
          atom,
          to[bond / STRIDE],
          x,
          y,
          z,
          data[bond + BY_X] + tension * x,
          data[bond + BY_Y] + tension * y,
          data[bond + BY_Z] + tension * z,
        );
      }
    }
  }
}

/** @param isSharp Ends each bond at 2 Å without a switch, whose steep flank makes bonds far too strong before they break. */
export function rebo(isAirebo: boolean, recipe: Recipe, isSharp = false): Model {
  const name = isAirebo ? "AIREBO" : "REBO2";
  return defineModel<Model>({
    name,
    recipe,
    prepare(structure, plan = {}) {
      checkElements(name, ["C"], structure);
      return new ReboCalculator(structure, isAirebo, isSharp ? BOND_CUTOFF : BOND_START, plan);
    },
  });
}
