import { vec } from "../../../numerics/vectors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { forEachSiteOf, nearestWithin, picked, pointOf } from "../mesh/strata.ts";
import { rule, type Rule } from "./rule.ts";

/** The dihedral angle at an edge of a tetrahedron; the same number for anything else. */
function openingAt(mesh: Mesh, element: number, mask: number): number {
  const others = picked([0, 1, 2, 3], ~mask);
  if (mesh.size < 4 || others.length !== 2) return 1;
  const [a, b] = others.map((corner) =>
    mesh.gradients().subarray(12 * element + 3 * corner, 12 * element + 3 * corner + 3),
  );
  return 180 - vec.angle(a, b);
}

/**
 * Central summation (Beex, Peerlings and Geers, 2014, J. Mech. Phys. Solids): each node is sampled for itself, and the
 * atom nearest to an element's incenter for the rest of the element. It has small ghost forces.
 *
 * @example
 * qc.solve(mesh, qc.central()).relaxationEnergy;
 */
export const central = (): Rule =>
  rule("central", (mesh, terms) => {
    terms.needsOneKind();
    for (let node = 0; node < mesh.nodeCount; node++) terms.site(mesh.siteOf(node));
    const whole = 2 ** mesh.size - 1;
    const weights = new Map(
      mesh.strata().flatMap(({ elements, masks }) => (masks[0] === whole ? [[elements[0], 0]] : [])),
    );
    for (const stratum of mesh.strata()) {
      const { elements, masks, count } = stratum;
      if (elements.every((element) => weights.has(element))) {
        const openings = elements.map((element, k) => openingAt(mesh, element, masks[k]));
        const total = openings.reduce((a, b) => a + b);
        elements.forEach((element, k) => weights.set(element, weights.get(element)! + (count * openings[k]) / total));
      } else forEachSiteOf(mesh, stratum, (site) => terms.site(site));
    }
    const gradients = mesh.gradients();
    for (const [element, weight] of weights) {
      // The side across from a corner is in proportion to the gradient of its shape function.
      const sides = mesh
        .cornersOf(element)
        .map((_, k) => 3 * (mesh.size * element + k))
        .map((at) => Math.hypot(gradients[at], gradients[at + 1], gradients[at + 2]));
      terms.site(
        nearestWithin(mesh, element, pointOf(mesh, element, sides), (_, mask) => mask === whole),
        weight,
      );
    }
  });
