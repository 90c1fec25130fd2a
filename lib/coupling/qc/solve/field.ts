// The displacement of any atom, from those of the nodes.
import { CellProblem } from "../assembly/cell-problem.ts";
import { displacementGradient } from "../assembly/element-part.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Site } from "../problem/lattice.ts";
import type { Terms } from "../rules/rule.ts";

export class Field {
  readonly mesh: Mesh;
  /** Three numbers a node, measured from F X. */
  readonly u: Float64Array;
  readonly F: Float64Array;
  readonly terms: Terms;
  readonly #cell: CellProblem | undefined;
  #shifts: { element: number; values: Float64Array } | undefined;

  /** @param isCorrected Whether the sites of a homogenized multilattice get their shifts. */
  constructor(mesh: Mesh, u: Float64Array, F: Float64Array, terms: Terms, isCorrected = true) {
    [this.mesh, this.u, this.F, this.terms] = [mesh, u, F, terms];
    const hasShifts =
      isCorrected && terms.relaxedCrystals.elements.length > 0 && mesh.problem.interactions.kindCount > 1;
    this.#cell = hasShifts ? new CellProblem(mesh.problem, F) : undefined;
  }

  /** `undefined` outside the mesh. */
  at(site: Site): number[] | undefined {
    const [shares, sum] = [this.mesh.sharesAt(site), [0, 0, 0]];
    for (const { node, share } of shares) for (let a = 0; a < 3; a++) sum[a] += share * this.u[3 * node + a];
    if (shares.length === 0) return undefined;
    if (!this.#cell) return sum;
    const [shifts, kind] = [this.#shiftsAt(site), this.mesh.problem.kindOf(site)];
    for (let a = 0; a < 3; a++) sum[a] += shifts[3 * kind + a];
    return sum;
  }

  /** Three numbers for each node of another mesh. Those that this one does not cover follow its nearest atom. */
  on(other: Mesh): Float64Array {
    if (other === this.mesh) return this.u.slice();
    const u = new Float64Array(3 * other.nodeCount);
    for (let node = 0; node < other.nodeCount; node++) {
      const site = other.siteOf(node);
      u.set(this.at(site) ?? this.at(this.mesh.nearestSite(other.positionOf(site)))!, 3 * node);
    }
    return u;
  }

  /** A site between elements takes the one that lies ahead of it. */
  #shiftsAt(site: Site): Float64Array {
    const { mesh } = this;
    const ahead = mesh.problem.body
      .latticeOf(site)
      .coordinatesOf(site)
      .map((x, axis) => x + (axis < mesh.problem.dimension ? 2 ** -(8 + axis) : 0));
    const found = mesh.locator().elementAt(0, ahead);
    const element = found >= 0 ? found : mesh.locator().elementOf(site);
    if (this.#shifts?.element !== element) {
      this.#cell!.respond(displacementGradient(mesh, element, this.u, new Float64Array(9)), 0, new Float64Array(9));
      this.#shifts = { element, values: this.#cell!.shifts };
    }
    return this.#shifts.values;
  }
}
