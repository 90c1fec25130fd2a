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
  /** The element for which the cell problem was solved last. */
  #element = -1;
  readonly #H = new Float64Array(9);
  readonly #stress = new Float64Array(9);

  /** @param isCorrected Whether the sites of a homogenized multilattice get their shifts. */
  constructor(mesh: Mesh, u: Float64Array, F: Float64Array, terms: Terms, isCorrected = true) {
    [this.mesh, this.u, this.F, this.terms] = [mesh, u, F, terms];
    const hasShifts =
      isCorrected && terms.relaxedCrystals.elements.length > 0 && mesh.problem.interactions.kindCount > 1;
    this.#cell = hasShifts ? new CellProblem(mesh.problem, F) : undefined;
  }

  /** `undefined` outside the mesh. */
  at(site: Site): number[] | undefined {
    const { mesh, u } = this;
    const sum = [0, 0, 0];
    // This comes first, since the element that it finds is then the locator's first guess.
    if (this.#cell) this.#addShift(this.#cell, site, sum);
    const shares = mesh.sharesAt(site);
    for (const { node, share } of shares) for (let a = 0; a < 3; a++) sum[a] += share * u[3 * node + a];
    return shares.length === 0 ? undefined : sum;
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
  #addShift(cell: CellProblem, site: Site, displacement: number[]): void {
    const { mesh } = this;
    const ahead = mesh.problem.body.latticeOf(site).coordinatesOf(site);
    for (let axis = 0; axis < mesh.problem.dimension; axis++) ahead[axis] += 1 / (256 << axis);
    const found = mesh.locator().elementAt(0, ahead);
    const element = found >= 0 ? found : mesh.locator().elementOf(site);
    if (element < 0) return;
    if (this.#element !== element) cell.respond(displacementGradient(mesh, element, this.u, this.#H), 0, this.#stress);
    this.#element = element;
    cell.addShift(mesh.problem.kindOf(site), displacement);
  }
}
