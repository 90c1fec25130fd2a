// Site and bond terms: E = Σ w_bond φ(r) + Σ w_site F(Σ ρ(r)), between interpolated atoms.
import { growingFloats } from "../../../numerics/key-index.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf } from "../problem/lattice.ts";
import type { Terms, WeightedSites } from "../rules/rule.ts";
import { centralStiffness, lengthOf, Sum, type Blocks } from "./blocks.ts";
import {
  addLatticeBonds,
  latticeBondList,
  partnerOf,
  searchedBondList,
  type BondList,
  type Weighing,
} from "./bond-list.ts";
import type { Part } from "./part.ts";
import { Points, Stencil } from "./points.ts";

/** A list of moving neighbors reaches this share of a spacing beyond the cutoff. */
const SKIN = 0.3;

function weightsOf(points: Points, { forEach }: WeightedSites): Float64Array {
  const weights = growingFloats();
  forEach((site, weight) => {
    const point = points.at(site);
    if (point < 0 && !points.mesh.covers(site))
      throw new RangeError(
        `qc: the rule samples the site ${site}, which is outside the mesh. For a node's, see mesh.siteOf.`,
      );
    while (weights.length <= point) weights.push(0);
    if (point >= 0) weights.values[point] += weight;
  });
  return weights.used;
}

/** Visits the neighbors that the sampled points have in their own perfect lattice. */
function forEachNeighbor(points: Points, weights: Float64Array, visit: (point: number) => void): void {
  weights.forEach((weight, point) => {
    const site = points.siteOf(point);
    for (const bond of weight === 0 ? [] : points.mesh.problem.interactions.bonds[grainOf(site)]) {
      visit(partnerOf(points, site, bond, 1));
      visit(partnerOf(points, site, bond, -1));
    }
  });
}

/** 1 for each point whose energy the forces on the tested ones depend on. Slipped neighbors can only be resolved nodes. */
function involvedIn(points: Points, tests: Float64Array): Float64Array {
  const { mesh } = points;
  const involved = new Set<number>();
  if (mesh.problem.interactions.density) forEachNeighbor(points, tests, (point) => involved.add(point));
  const isSlipping = mesh.problem.interactions.density && mesh.problem.maySlip;
  return new Float64Array(points.count).map((_, point) =>
    Number(
      tests[point] || involved.has(point) || (isSlipping && point < mesh.nodeCount && mesh.isResolved(point)) ? 1 : 0,
    ),
  );
}

export class AtomPart implements Part {
  readonly #points: Points;
  readonly #F: Float64Array;
  /** Of each point's energy, and for the force form, of its force. */
  readonly #weights: Float64Array;
  readonly #tests: Float64Array | undefined;
  readonly #weigh: Weighing;
  #list: BondList | undefined;
  /** At the latest evaluation, by point: the displacement, the gradient, the density, and w F′(ρ). */
  readonly #displaced: Float64Array;
  readonly #gradient: Float64Array;
  readonly #densities: Float64Array;
  readonly #embedded: Float64Array;
  /** By bond: ρ′(r). */
  #densitySlopes = new Float64Array();
  /** Where the points were when moving neighbors were sought. */
  #searchedAt: Float64Array | undefined;

  /** @param form Whether it takes the terms' sites and bonds, or their forces on atoms. */
  constructor(mesh: Mesh, terms: Terms, form: "energy" | "force", F: Float64Array, isPerfect: boolean) {
    const points = (this.#points = new Points(mesh, isPerfect));
    this.#tests = form === "force" ? weightsOf(points, terms.atomForces) : undefined;
    this.#weights = this.#tests ? involvedIn(points, this.#tests) : weightsOf(points, terms.sites);
    [this.#F, this.#weigh] = [F, this.#tests ? () => 1 : (first, second) => (first + second) / 2];
    if (mesh.problem.maySlip) forEachNeighbor(points, this.#weights, () => {});
    else addLatticeBonds((this.#list = latticeBondList(points, F)), points, this.#weights, this.#weigh);
    for (let { values, length } = terms.bonds, k = 0; form === "energy" && k < length; k += 3) {
      const first = points.at(values[k]);
      const second = partnerOf(points, values[k], mesh.problem.interactions.bonds[0][values[k + 1]], 1);
      if (first >= 0 && second >= 0) this.#list!.add(first, second, values[k + 1], values[k + 2]);
    }
    [this.#displaced, this.#gradient] = [new Float64Array(3 * points.count), new Float64Array(3 * points.count)];
    const embeddedCount = mesh.problem.interactions.density ? points.count : 0;
    [this.#densities, this.#embedded] = [new Float64Array(embeddedCount), new Float64Array(embeddedCount)];
  }

  addGradient(u: Float64Array, nodal: Float64Array): number {
    const energy = new Sum();
    const list = this.#prepare(u, energy);
    const [ends, kinds, weights, vectors, { laws }] = [
      list.ends.values,
      list.kinds.used,
      list.weights.values,
      list.vectors.values,
      list,
    ];
    const [U, gradient, embedded, densitySlopes] = [
      this.#displaced,
      this.#gradient.fill(0),
      this.#embedded,
      this.#densitySlopes,
    ];
    const [{ cutoff }, out] = [this.#points.mesh.problem.interactions, new Float64Array(3)];
    for (let bond = 0; bond < kinds.length; bond++) {
      const p = 3 * ends[2 * bond];
      const q = 3 * ends[2 * bond + 1];
      const kind = kinds[bond];
      const x = vectors[3 * kind] + (U[q] - U[p]);
      const y = vectors[3 * kind + 1] + (U[q + 1] - U[p + 1]);
      const z = vectors[3 * kind + 2] + (U[q + 2] - U[p + 2]);
      const r = lengthOf(x, y, z);
      if (r >= cutoff) continue;
      laws[kind < laws.length ? kind : 0](r, out, 1);
      energy.add(weights[bond] * out[0]);
      let tension = weights[bond] * out[1];
      if (embedded.length > 0)
        tension += (embedded[ends[2 * bond]] + embedded[ends[2 * bond + 1]]) * densitySlopes[bond];
      tension /= r;
      gradient[p] -= tension * x;
      gradient[p + 1] -= tension * y;
      gradient[p + 2] -= tension * z;
      gradient[q] += tension * x;
      gradient[q + 1] += tension * y;
      gradient[q + 2] += tension * z;
    }
    if (this.#tests) for (let k = 0; k < gradient.length; k++) gradient[k] *= this.#testOf(Math.floor(k / 3));
    this.#points.spread(gradient, nodal);
    return energy.value;
  }

  addStiffness(u: Float64Array, blocks: Blocks): void {
    const { ends, kinds, weights, vectors, laws } = this.#prepare(u, new Sum());
    const [points, U, embedded] = [this.#points, this.#displaced, this.#embedded];
    const { cutoff, density, embedding } = points.mesh.problem.interactions;
    const [rows, columns, out, block] = [new Stencil(), new Stencil(), new Float64Array(3), new Float64Array(9)];
    // For each embedded atom, the gradient of its density: by the nodes that it is tested with, and by those that move it.
    const slopes = new Map<number, [Map<number, number[]>, Map<number, number[]>]>();
    for (let bond = 0; bond < kinds.length; bond++) {
      const [p, q, kind] = [ends.values[2 * bond], ends.values[2 * bond + 1], kinds.values[bond]];
      const v = [0, 1, 2].map((k) => vectors.values[3 * kind + k] + (U[3 * q + k] - U[3 * p + k]));
      const r = lengthOf(v[0], v[1], v[2]);
      if (r >= cutoff) continue;
      rows.length = columns.length = 0;
      points.addTo(rows, q, this.#testOf(q));
      points.addTo(rows, p, -this.#testOf(p));
      points.addTo(columns, q, 1);
      points.addTo(columns, p, -1);
      laws[kind < laws.length ? kind : 0](r, out, 2);
      let [slope, curvature] = [weights.values[bond] * out[1], weights.values[bond] * out[2]];
      if (density) {
        density(r, out, 2);
        slope += (embedded[p] + embedded[q]) * out[1];
        curvature += (embedded[p] + embedded[q]) * out[2];
        for (const point of [p, q].filter((own) => this.#weights[own])) {
          if (!slopes.has(point)) slopes.set(point, [new Map(), new Map()]);
          [rows, columns].forEach((stencil, side) => addAlong(slopes.get(point)![side], stencil, out[1] / r, v));
        }
      }
      blocks.addOuter(rows, columns, centralStiffness(v[0], v[1], v[2], r, slope, curvature, block));
    }
    for (const [point, [tested, moved]] of slopes) {
      embedding!(this.#densities[point], out, 2);
      for (const [row, a] of tested) {
        for (const [column, b] of moved) {
          for (let k = 0; k < 9; k++) block[k] = a[Math.floor(k / 3)] * b[k % 3];
          blocks.add(row, column, this.#weights[point] * out[2], block);
        }
      }
    }
  }

  #testOf(point: number): number {
    return this.#tests ? (point < this.#tests.length ? this.#tests[point] : 0) : 1;
  }

  /** Moves the points, renews moving neighbors, and embeds the atoms. */
  #prepare(u: Float64Array, energy: Sum): BondList {
    const U = this.#points.interpolate(u, this.#displaced);
    const { maySlip, body, interactions } = this.#points.mesh.problem;
    const [{ cutoff, density, embedding }, skin] = [interactions, SKIN * body.spacing];
    if (maySlip && !(this.#searchedAt && largestMove(U, this.#searchedAt) < skin / 2)) {
      this.#list = searchedBondList(this.#points, this.#F, U, cutoff + skin, this.#weights, this.#weigh);
      this.#searchedAt = U.slice();
    }
    const list = this.#list!;
    if (!density) return list;
    const [ends, kinds, vectors, out] = [list.ends.values, list.kinds.used, list.vectors.values, new Float64Array(3)];
    if (this.#densitySlopes.length < kinds.length) this.#densitySlopes = new Float64Array(kinds.length);
    const [densities, slopes] = [this.#densities.fill(0), this.#densitySlopes];
    for (let bond = 0; bond < kinds.length; bond++) {
      const p = ends[2 * bond];
      const q = ends[2 * bond + 1];
      const at = 3 * kinds[bond];
      const r = lengthOf(
        vectors[at] + (U[3 * q] - U[3 * p]),
        vectors[at + 1] + (U[3 * q + 1] - U[3 * p + 1]),
        vectors[at + 2] + (U[3 * q + 2] - U[3 * p + 2]),
      );
      if (r >= cutoff) continue;
      density(r, out, 1);
      densities[p] += out[0];
      densities[q] += out[0];
      slopes[bond] = out[1];
    }
    this.#weights.forEach((weight, point) => {
      if (weight === 0 || !this.#points.isAtom(point)) return;
      embedding!(densities[point], out, 1);
      energy.add(weight * out[0]);
      this.#embedded[point] = weight * out[1];
    });
    return list;
  }
}

function addAlong(sums: Map<number, number[]>, { nodes, factors, length }: Stencil, scale: number, v: number[]): void {
  for (let k = 0; k < length; k++) {
    const sum = sums.get(nodes[k]) ?? sums.set(nodes[k], [0, 0, 0]).get(nodes[k])!;
    for (let axis = 0; axis < 3; axis++) sum[axis] += factors[k] * scale * v[axis];
  }
}

function largestMove(now: Float64Array, before: Float64Array): number {
  let most = 0;
  for (let k = 0; k < now.length; k += 3)
    most = Math.max(
      most,
      (now[k] - before[k]) ** 2 + (now[k + 1] - before[k + 1]) ** 2 + (now[k + 2] - before[k + 2]) ** 2,
    );
  return Math.sqrt(most);
}
