// Rules that give each node either its real neighbors or the Cauchy-Born crystal.
import { checkBoolean, checkPositive } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { rule, type Rule, type Terms } from "./rule.ts";
import { automaticStatus, checkRegion, nodesWithin, type Region } from "./status.ts";

export interface LocalNonlocalOptions {
  /**
   * The nodes that see their real neighbors: all that are `"resolved"` (the default), those of a region, or the `"automatic"`
   * ones: resolved nodes near a defect, a free surface or a quickly changing strain, chosen anew as the crystal deforms.
   */
  atomistic?: Region | "resolved" | "automatic" | (string & {});
  /** Removes the ghost forces by dead loads, which are renewed until they settle. Default false. */
  correctGhostForces?: boolean;
  /** For `"automatic"`: by how much the principal stretches within `radius` may differ. Default 0.1. */
  threshold?: number;
  /** In Å. Default: two cutoffs. */
  radius?: number;
}

/** An element counts for the share of its corners that are local. So a uniform strain leaves no force between local nodes. */
function addEnergy(mesh: Mesh, terms: Terms, isAtom: Uint8Array): void {
  terms.needsOneKind();
  isAtom.forEach((flag, node) => flag && terms.site(mesh.siteOf(node)));
  for (let element = 0; element < mesh.elementCount; element++) {
    let localCount = 0;
    for (let k = 0; k < mesh.size; k++) localCount += 1 - isAtom[mesh.corners[mesh.size * element + k]];
    if (localCount > 0) terms.cauchyBorn(element, (mesh.volumeOf(element) * localCount) / mesh.size);
  }
}

function addForces(mesh: Mesh, terms: Terms, isAtom: Uint8Array): void {
  isAtom.forEach((flag, node) => (flag ? terms.atomForce(mesh.siteOf(node)) : terms.continuumForce(node)));
}

/**
 * The local and nonlocal quasicontinuum (Shenoy, 2003, Bull. Mater. Sci. 26, 53), also called QCE. It takes any model, and
 * several grains. It has ghost forces where the two kinds of node meet, unless they are corrected.
 *
 * @example
 * qc.localNonlocal({ atomistic: "automatic", correctGhostForces: true });
 */
export function localNonlocal(options: LocalNonlocalOptions = {}): Rule {
  const caller = "qc.localNonlocal";
  checkOptions(caller, options, ["atomistic", "correctGhostForces", "threshold", "radius"]);
  const { atomistic, radius } = options;
  checkRegion(caller, "atomistic", atomistic, ["resolved", "automatic"]);
  const isCorrected = checkBoolean(caller, "correctGhostForces", options.correctGhostForces ?? false);
  const automatic = automaticStatus(
    checkPositive(caller, "threshold", options.threshold ?? 0.1),
    radius === undefined ? undefined : checkPositive(caller, "radius", radius),
  );
  const followsState = atomistic === "automatic";
  return rule(
    `local-nonlocal${isCorrected ? ", corrected" : ""}`,
    (mesh, terms, state) => {
      const isAtom = followsState
        ? automatic(mesh, state)
        : nodesWithin(mesh, terms, typeof atomistic === "function" ? atomistic : undefined);
      addEnergy(mesh, terms, isAtom);
      if (isCorrected) addForces(mesh, terms, isAtom);
      terms.usesDeadLoads = isCorrected;
    },
    { followsState },
  );
}

/**
 * The force-based quasicontinuum, QCF (Dobson, Luskin and Ortner, 2010, Multiscale Model. Simul. 8, 782): an atomistic node
 * feels the forces of a fully atomistic body, and any other those of a fully local one. It has no ghost forces, and no energy
 * of its own; the one reported is that of `localNonlocal`.
 *
 * @param options.atomistic Default: every resolved node.
 *
 * @example
 * qc.solve(mesh, qc.forceBased()).relaxationEnergy;
 */
export function forceBased(options: { atomistic?: Region } = {}): Rule {
  checkOptions("qc.forceBased", options, ["atomistic"]);
  checkRegion("qc.forceBased", "atomistic", options.atomistic);
  return rule("force-based", (mesh, terms) => {
    const isAtom = nodesWithin(mesh, terms, options.atomistic);
    addEnergy(mesh, terms, isAtom);
    addForces(mesh, terms, isAtom);
  });
}
