// No atom may be interpolated across a defect.
import type { Mesh } from "../mesh/mesh.ts";

const found = new WeakMap<Mesh, Set<number>>();

/** The elements that touch a vacancy, or that a crack runs through. */
export function elementsAtDefects(mesh: Mesh): Set<number> {
  if (found.has(mesh)) return found.get(mesh)!;
  const { problem, corners, size } = mesh;
  const [elements, empty] = [new Set<number>(), new Set([...problem.vacancies].map((site) => mesh.nodeAt(site)))];
  if (empty.size > 0) corners.forEach((node, corner) => empty.has(node) && elements.add(Math.floor(corner / size)));
  for (let element = 0; problem.cracks.length > 0 && element < mesh.elementCount; element++) {
    const places = mesh.positionsOf(element);
    if (places.some((from, k) => places.slice(0, k).some((to) => problem.isCut(from, to)))) elements.add(element);
  }
  return found.set(mesh, elements).get(mesh)!;
}

export function checkDefectsResolved(mesh: Mesh): void {
  const lost = [...mesh.problem.vacancies].find((site) => mesh.nodeAt(site) < 0);
  const coarse = [...elementsAtDefects(mesh)].find((element) => mesh.determinants[element] > 1);
  if (lost === undefined && coarse === undefined) return;
  const place = (lost === undefined ? mesh.centerOf(coarse!) : mesh.positionOf(lost)).map((x) => Number(x.toFixed(2)));
  throw new RangeError(
    `qc: the mesh does not resolve the defect near [${place.join(", ")}]. Make every atom around it a node.`,
  );
}
