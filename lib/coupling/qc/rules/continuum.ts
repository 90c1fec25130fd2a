// Rules with no atoms of their own.
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { everySite } from "./all-atoms.ts";
import { rule, type Rule, type Terms } from "./rule.ts";

function checkElements(mesh: Mesh, terms: Terms): void {
  if (mesh.hasElement.includes(0)) terms.refuse("take nodes that belong to no element");
  if (mesh.problem.body.grains.length > 1) terms.refuse("join several grains. See qc.localNonlocal");
}

/**
 * The local quasicontinuum (Tadmor, Ortiz and Phillips, 1996, Philos. Mag. A 73, 1529): each element is a uniformly deformed crystal.
 *
 * @example
 * const chain = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), { cells: [1000], border: 5, deformation: [[1.01]] });
 * qc.solve(qc.gradedMesh(chain), qc.cauchyBorn()).energy;
 */
export const cauchyBorn = (): Rule =>
  rule("Cauchy-Born", (mesh, terms) => {
    checkElements(mesh, terms);
    for (let element = 0; element < mesh.elementCount; element++) terms.cauchyBorn(element);
  });

/**
 * The homogenized quasicontinuum of a multilattice (Abdulle, Lin and Shapeev, 2012, MATHICSE report 38.2012). A cell problem
 * in each element relaxes the kinds of site against each other. The solution's atoms have those shifts: the corrector.
 *
 * @param options.loads `"exact"` sums the body force over every atom. Default: `"quadrature"`.
 *
 * @example
 * const chain = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), { cells: [1000], border: 5, deformation: [[1.01]] });
 * qc.solve(qc.gradedMesh(chain), qc.homogenized()).energy;
 */
export function homogenized(options: { loads?: Choice<"exact" | "quadrature"> } = {}): Rule {
  checkOptions("qc.homogenized", options, ["loads"]);
  const loads = checkChoice("qc.homogenized", "loads", options.loads ?? "quadrature", ["exact", "quadrature"]);
  return rule("homogenized", (mesh, terms) => {
    checkElements(mesh, terms);
    for (let element = 0; element < mesh.elementCount; element++) terms.homogenized(element);
    if (loads === "exact") terms.loadsOn(everySite(mesh));
  });
}
