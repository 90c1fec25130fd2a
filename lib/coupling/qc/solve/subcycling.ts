// How many time steps each element and node may skip (Shenoy, 2003, Bull. Mater. Sci. 26, 53, Eqs. 17 to 20).
import { ACCELERATION_UNIT } from "../../../core/constants.ts";
import { symmetricEigen } from "../../../numerics/dense.ts";
import { CauchyBorn } from "../assembly/cauchy-born.ts";
import { cornerBlock } from "../assembly/element-part.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf } from "../problem/lattice.ts";
import type { Terms } from "../rules/rule.ts";

/** 2/ω of each element's fastest vibration with lumped masses, in fs, at the uniform deformation. */
export function criticalSteps(mesh: Mesh, F: Float64Array, mass: number): Float64Array {
  const [{ size, problem }, gradients, block, byShape] = [
    mesh,
    mesh.gradients(),
    new Float64Array(9),
    new Map<string, number>(),
  ];
  const tangents = problem.body.grains.map((_, grain) => {
    const tangent = new Float64Array(81);
    new CauchyBorn(problem.interactions, grain, F).respond(new Float64Array(9), 0, new Float64Array(9), tangent);
    return tangent;
  });
  return mesh.determinants.map((_, element) => {
    const grain = grainOf(mesh.cornerSites[size * element]);
    const shape = `${grain} ${gradients.subarray(3 * size * element, 3 * size * (element + 1))}`;
    if (!byShape.has(shape)) {
      const stiffness = Array.from({ length: 3 * size }, () => new Float64Array(3 * size));
      for (let a = 0; a < size; a++)
        for (let b = 0; b < size; b++)
          cornerBlock(gradients, tangents[grain], size * element + a, size * element + b, block).forEach(
            (value, k) => (stiffness[3 * a + Math.floor(k / 3)][3 * b + (k % 3)] = value),
          );
      byShape.set(shape, 2 / Math.sqrt((ACCELERATION_UNIT * size * symmetricEigen(stiffness).values.at(-1)!) / mass));
    }
    return byShape.get(shape)!;
  });
}

/** The least stride of the elements at each node; 1 for a node that an atom's term may move. */
export function nodeStrides(mesh: Mesh, terms: Terms, strides: Float64Array): Float64Array {
  const found = new Float64Array(mesh.nodeCount).fill(Infinity);
  mesh.corners.forEach(
    (node, corner) => (found[node] = Math.min(found[node], strides[Math.floor(corner / mesh.size)])),
  );
  const hurry = (site: number): void => {
    const node = mesh.nodeAt(site);
    if (node >= 0) found[node] = 1;
    else for (const share of mesh.sharesAt(site)) found[share.node] = 1;
  };
  terms.sites.forEach((site) => {
    hurry(site);
    for (const { offset } of mesh.problem.interactions.bonds[grainOf(site)])
      [site + offset, site - offset].forEach(hurry);
  });
  for (let { values, length } = terms.bonds, k = 0; k < length; k += 3)
    [values[k], values[k] + terms.pattern[values[k + 1]].offset].forEach(hurry);
  return found.map((stride) => (stride < Infinity ? stride : 1));
}
