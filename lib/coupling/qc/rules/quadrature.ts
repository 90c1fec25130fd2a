import { checkChoice, checkOptions } from "../../../core/options.ts";
import { invert } from "../../../numerics/dense.ts";
import { simplexPlanes } from "../../../numerics/mesh/lattice-points.ts";
import { vec } from "../../../numerics/vectors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { forEachSiteOf, nearestWithin, pointOf, type Stratum } from "../mesh/strata.ts";
import type { Site } from "../problem/lattice.ts";
import { addSamples, rule, type Form, type Rule, type Sampler } from "./rule.ts";

/** By dimension: how much more a point weighs its own corner than each other. In 1D the points lie at the thirds. */
const LEANING = [NaN, 2, 4, 2 + Math.sqrt(5)];

/** d + 1 of an element's own sites, with positive weights that sum linear functions exactly over them all, if there are such. */
function pointsOf(
  mesh: Mesh,
  element: number,
  strata: readonly Stratum[],
): { sites: Site[]; weights: number[] } | undefined {
  const [corners, sites, lattice] = [mesh.cornersOf(element), [] as Site[], mesh.latticeOf(element)];
  if (strata.reduce((sum, { count }) => sum + count, 0) <= corners.length) return undefined;
  for (const own of corners.keys()) {
    const target = pointOf(
      mesh,
      element,
      corners.map((_, k) => (k === own ? LEANING[mesh.size - 1] : 1)),
    );
    sites.push(
      nearestWithin(
        mesh,
        element,
        target,
        (site, mask) => !sites.includes(site) && strata.some(({ masks }) => masks[0] === mask),
      ),
    );
  }
  const [places, planes] = [sites.map((site) => lattice.coordinatesOf(site)), mesh.planesOf(element)];
  if (simplexPlanes(places, []) === 0) return undefined;
  const shapes = corners.map((_, k) =>
    places.map((at) => vec.dot(planes.subarray(4 * k, 4 * k + 4), [...at, 1]) / mesh.determinants[element]),
  );
  const sums = strata.map(({ shares }) => shares).reduce(vec.add);
  const weights = invert(shapes)!.map((row) => vec.dot(row, sums));
  return weights.every((weight) => weight > 0) ? { sites, weights } : undefined;
}

/** The nodes, and d + 1 sites of each element. A site that several elements share belongs to the first. */
export const quadratureSamples =
  (mesh: Mesh): Sampler =>
  (visit) => {
    for (let node = 0; node < mesh.nodeCount; node++) visit(mesh.siteOf(node), 1);
    const owned = new Map<number, Stratum[]>();
    for (const stratum of mesh.strata())
      owned.set(stratum.elements[0], [...(owned.get(stratum.elements[0]) ?? []), stratum]);
    for (const [element, strata] of owned) {
      const found = pointsOf(mesh, element, strata);
      if (found) found.sites.forEach((site, k) => visit(mesh.problem.body.wrap(site), found.weights[k]));
      else for (const stratum of strata) forEachSiteOf(mesh, stratum, (site) => visit(site, 1));
    }
  };

/**
 * The quadrature rule (Gunzburger and Zhang, 2010, Multiscale Model. Simul. 8, 571): the nodes, and d + 1 atoms of each
 * element, whose weights sum linear functions exactly. An element that has no such atoms is summed in full.
 *
 * @param options.form Default: `"force"`, which has no ghost forces. The energy form has.
 *
 * @example
 * qc.solve(mesh, qc.quadrature()).relaxationEnergy;
 */
export function quadrature(options: { form?: Form } = {}): Rule {
  checkOptions("qc.quadrature", options, ["form"]);
  const form = checkChoice("qc.quadrature", "form", options.form ?? "force", ["energy", "force"]);
  return rule(`quadrature, ${form}`, (mesh, terms) => {
    terms.needsOneKind();
    addSamples(terms, quadratureSamples(mesh), form);
  });
}
