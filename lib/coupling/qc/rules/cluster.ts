import { checkNotNegative } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { assemble } from "../../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../../numerics/sparse/sparse-solver.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Site } from "../problem/lattice.ts";
import { addSamples, rule, type Form, type Rule } from "./rule.ts";

export interface ClusterOptions {
  /** In Å. With 0, only the nodes are sampled. */
  radius: number;
  /** Default: `"energy"`. The force form is that of Knap and Ortiz. */
  form?: Form;
  /** `"exact"` sums every shape function exactly; `"lumped"` keeps the diagonal of those equations. Default: exact for forces. */
  weights?: Choice<"exact" | "lumped">;
}

const MOST_CLUSTER_SITES = 2e8;

/** The node of each site within the radius of one: the nearest, and of those the first. */
function clustersOf(mesh: Mesh, radius: number): Map<Site, { node: number; distance: number }> {
  const [owners, { body }] = [new Map<Site, { node: number; distance: number }>(), mesh.problem];
  for (let node = 0; node < mesh.nodeCount; node++) owners.set(mesh.siteOf(node), { node, distance: 0 });
  for (let node = 0; node < mesh.nodeCount; node++) {
    const own = mesh.siteOf(node);
    body.latticeOf(own).forEachSiteNear(body.positionOf(own), radius, (site, distance) => {
      const isNearer = distance < (owners.get(body.wrap(site))?.distance ?? Infinity) - 1e-9;
      if (isNearer && mesh.covers(site)) owners.set(body.wrap(site), { node, distance });
    });
  }
  return owners;
}

/**
 * Cluster summation (Knap and Ortiz, 2001, J. Mech. Phys. Solids 49, 1899): the atoms around each node stand for all, with one
 * weight. In the energy form its ghost forces are large.
 *
 * @example
 * qc.cluster({ radius: 6, form: "force" });
 */
export function cluster(options: ClusterOptions): Rule {
  const caller = "qc.cluster";
  checkOptions(caller, options, ["radius", "form", "weights"]);
  const radius = checkNotNegative(caller, "radius", options.radius);
  const form = checkChoice(caller, "form", options.form ?? "energy", ["energy", "force"]);
  const kind = checkChoice(caller, "weights", options.weights ?? (form === "force" ? "exact" : "lumped"), [
    "exact",
    "lumped",
  ]);
  const name = `${radius > 0 ? `cluster ${Number(radius.toPrecision(4))}` : "nodes"}, ${form}`;
  return rule(name, (mesh, terms) => {
    terms.needsOneKind();
    if (mesh.nodeCount * mesh.problem.body.grains[0].lattice.countNear(radius) > MOST_CLUSTER_SITES)
      terms.refuse("take so many atoms into its clusters. Give a smaller radius");
    const members = [...clustersOf(mesh, radius)].map(([site, { node }]) => ({
      site,
      node,
      shares: mesh.sharesAt(site),
    }));
    const sums = assemble(mesh.nodeCount, (add) => {
      for (const { node, shares } of members)
        for (const { node: row, share } of shares) if (kind === "exact" || row === node) add(row, node, share);
    });
    const atoms = mesh.atomsByNode();
    const weights =
      kind === "exact"
        ? new SparseSolver(sums).factorize(sums, false).solve(atoms)
        : atoms.map((count, node) => count / sums.values[node]);
    addSamples(terms, (visit) => members.forEach(({ site, node }) => visit(site, weights[node])), form);
  });
}
