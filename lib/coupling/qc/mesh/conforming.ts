import { grainOf } from "../problem/lattice.ts";
import type { Mesh } from "./mesh.ts";
import { facetKey, picked } from "./strata.ts";

/** Throws unless the elements meet corner to corner and face to face. Otherwise some atoms would count twice. */
export function checkConforming(caller: string, mesh: Mesh): void {
  const [{ size, problem }, locator] = [mesh, mesh.locator()];
  mesh.nodes.keys.used.forEach((site, node) => {
    const at = problem.body.latticeOf(site).coordinatesOf(site);
    const other = locator.elementAt(grainOf(site), at, (element) => !mesh.cornersOf(element).includes(node));
    if (other >= 0)
      throw new RangeError(
        `${caller}: the node at [${mesh.positionOf(site)}] lies in elements[${other}], but is no corner of it. Divide that element.`,
      );
  });
  // The middle of an element, or of a face, may lie only in the elements that have it.
  const masks = [0, ...Array.from({ length: size }, (_, corner) => 2 ** corner)].map((bit) => 2 ** size - 1 - bit);
  for (let element = 0; element < mesh.elementCount; element++) {
    for (const mask of masks) {
      const [corners, key] = [picked(mesh.coordinatesOf(element), mask), facetKey(mesh, element, mask)];
      // Shares that are powers of two keep the point exactly on its face.
      const shares = corners.length === 3 ? [0.5, 0.25, 0.25] : corners.map(() => 1 / corners.length);
      const at = [0, 1, 2].map((axis) => corners.reduce((sum, corner, k) => sum + shares[k] * corner[axis], 0));
      const lacksIt = (own: number): boolean =>
        own !== element && (mask === masks[0] || masks.every((face) => facetKey(mesh, own, face) !== key));
      const other = locator.elementAt(grainOf(mesh.cornerSites[size * element]), at, lacksIt);
      if (other >= 0)
        throw new RangeError(
          `${caller}: elements[${element}] and elements[${other}] overlap, or do not meet face to face.`,
        );
    }
  }
}
