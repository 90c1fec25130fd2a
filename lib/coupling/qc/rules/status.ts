// Which nodes are atoms, and which belong to the continuum.
import { describeValue } from "../../../core/checks.ts";
import { findPairs, type Pairs } from "../../../structure/find-pairs.ts";
import type { Periodicity } from "../../../structure/structure-data.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf, ROUNDING } from "../problem/lattice.ts";
import type { State, Terms } from "./rule.ts";

/** Whether a place of the undeformed crystal is treated atom by atom. */
export type Region = (position: number[]) => boolean;

export function checkRegion(caller: string, name: string, value: unknown, words: string[] = []): void {
  if (value === undefined || typeof value === "function" || words.includes(value as string)) return;
  const choices = words.map((word) => `"${word}" or `).join("");
  throw new TypeError(
    `${caller}: ${name} must be ${choices}a function of a position, but got ${describeValue(value)}.`,
  );
}

/** 1 for each node of the region, which must be resolved; without one, for each node that is. */
export function nodesWithin(mesh: Mesh, terms: Terms, region: Region | undefined): Uint8Array {
  return mesh.hasElement.map((own, node) => {
    if (!region || !own) return Number(mesh.isResolved(node));
    const position = mesh.positionOf(mesh.siteOf(node));
    if (!region(position)) return 0;
    return mesh.isResolved(node)
      ? 1
      : terms.refuse(`treat the node at [${position}] as an atom, since its elements are coarse`);
  });
}

/** Whether a node lacks a nearest neighbor of its perfect lattice. */
function isExposed(mesh: Mesh, node: number): boolean {
  const [{ problem }, site] = [mesh, mesh.siteOf(node)];
  const { body, vacancies, cracks, interactions } = problem;
  const lacks = (other: number): boolean =>
    !mesh.covers(other) ||
    vacancies.has(body.wrap(other)) ||
    (cracks.length > 0 && problem.isCut(body.positionOf(site), body.positionOf(other)));
  return interactions.bonds[grainOf(site)].some(
    ({ vector, offset }) =>
      Math.hypot(...vector) < body.spacing * (1 + ROUNDING) && (lacks(site + offset) || lacks(site - offset)),
  );
}

/** The nodes within a radius of each other, as the mesh sees them, and those that are at a free surface or a defect. */
function surroundingsOf(mesh: Mesh, radius: number): { pairs: Pairs; exposed: Uint8Array } {
  const { body, dimension } = mesh.problem;
  const positions = new Float64Array(3 * mesh.nodeCount);
  for (let node = 0; node < mesh.nodeCount; node++)
    positions.set(mesh.positionOf(mesh.siteOf(node)).slice(0, dimension), 3 * node);
  const pbc = [0, 1, 2].map((axis) => body.periodic[axis] ?? false) as unknown as Periodicity;
  return {
    pairs: findPairs({ positions, cell: body.box }, pbc, radius),
    exposed: new Uint8Array(mesh.nodeCount).map((_, node) =>
      Number(mesh.isResolved(node) && !mesh.problem.supportOf(mesh.siteOf(node)) && isExposed(mesh, node)),
    ),
  };
}

/**
 * Gives the function that marks the resolved nodes near which, within `radius`, two elements differ in a principal stretch by
 * more than `threshold`, or atoms lack neighbors (Shenoy et al., 1999, J. Mech. Phys. Solids 47, 611).
 */
export function automaticStatus(
  threshold: number,
  radius: number | undefined,
): (mesh: Mesh, state: State) => Uint8Array {
  const known = new WeakMap<Mesh, ReturnType<typeof surroundingsOf>>();
  return (mesh, { stretchesOf }) => {
    const { range, cutoff } = mesh.problem.interactions;
    if (!known.has(mesh)) known.set(mesh, surroundingsOf(mesh, radius ?? 2 * Math.min(range, cutoff)));
    const { pairs, exposed } = known.get(mesh)!;
    // For each node: the greatest of each stretch, the greatest of minus each, and whether it is exposed.
    const own = new Float64Array(7 * mesh.nodeCount).fill(-Infinity);
    exposed.forEach((flag, node) => (own[7 * node + 6] = flag));
    for (let element = 0; element < mesh.elementCount; element++) {
      const stretches = stretchesOf(element);
      for (let corner = mesh.size * element; corner < mesh.size * (element + 1); corner++)
        for (let k = 0, at = 7 * mesh.corners[corner]; k < 6; k++, at++)
          own[at] = Math.max(own[at], k < 3 ? stretches[k] : -stretches[k - 3]);
    }
    const near = own.slice();
    for (let node = 0; node < mesh.nodeCount; node++) {
      for (let entry = pairs.first[node]; entry < pairs.first[node + 1]; entry++) {
        for (let k = 0, here = 7 * node, there = 7 * pairs.owner[pairs.partner[entry]]; k < 7; k++, here++, there++) {
          if (own[there] > near[here]) near[here] = own[there];
          if (own[here] > near[there]) near[there] = own[here];
        }
      }
    }
    const isDisturbed = (at: number): boolean =>
      own[at] === -Infinity || near[at + 6] > 0 || [0, 1, 2].some((k) => near[at + k] + near[at + 3 + k] > threshold);
    return exposed.map((_, node) => Number(mesh.isResolved(node) && isDisturbed(7 * node)));
  };
}
