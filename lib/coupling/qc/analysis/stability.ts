import { checkPositive } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { dominantEigenvalues } from "../../../numerics/sparse/dominant-eigenvalues.ts";
import { solverCache } from "../../../numerics/newton.ts";
import { withProgress } from "../../../present/progress.ts";
import { System, termsOf } from "../assembly/system.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import { checkDeformation, checkFunction } from "../problem/read-options.ts";
import { checkRule, Unsuitable, type Rule } from "../rules/rule.ts";

export interface StabilityOptions {
  /** F at a strain t. Default: a stretch by 1 + t along x. */
  deformation?(strain: number): ArrayLike<ArrayLike<number>>;
  /** The largest strain that is tried. Default 0.4. */
  maxStrain?: number;
  /** To which the limit is found. Default 1e-4. */
  tolerance?: number;
}

/** The strain rises in so many steps before the limit is closed in on. */
const STEPS = 8;

/** For an energy: whether its Hessian is positive. For forces: whether the slowest modes of the Jacobian all decay. */
function isStable(system: System, solverFor: ReturnType<typeof solverCache>): boolean {
  const [u, { unknowns, mesh }] = [new Float64Array(3 * system.mesh.nodeCount), system];
  if (unknowns.turns.length > 0)
    throw new Unsuitable(
      "A body that is free to turn has no stability limit. Give it a border or supports, or make it periodic.",
    );
  if (!system.isForceBased) {
    const hessian = system.energy(u).hessian(unknowns.gather(u));
    return solverFor(hessian).factorize(hessian, true).isPositiveDefinite;
  }
  const [size, { floating, anchor, count }] = [unknowns.extendedCount, unknowns];
  const jacobian = system.residual(u).jacobian(new Float64Array(size));
  const { solveRoughly } = solverFor(jacobian).factorize(jacobian, false);
  // The displacements that some forces cause, per atom's mass, as forces again.
  const respond = (forces: Float64Array): Float64Array => {
    unknowns.center(unknowns.scatter(solveRoughly(forces), u.fill(0)));
    const weighted = u.map((x, place) => x * mesh.atomsOf(Math.floor(place / 3)));
    const next = unknowns.gather(weighted, new Float64Array(size));
    floating.forEach((a, k) => (next[count + k] = weighted[3 * anchor + a]));
    return next;
  };
  return dominantEigenvalues(respond, size).every(({ real }) => real > 0);
}

/**
 * The uniform strain at which a rule first finds the perfect crystal unstable. It is 0 if the rule is unstable from the start,
 * and Infinity if it is stable up to `maxStrain`. The nodes are not relaxed, so ghost forces stay.
 *
 * @example
 * qc.stabilityLimit(mesh, qc.consistent(), { deformation: (t) => [[1, t], [0, 1]] });
 */
export function stabilityLimit(mesh: Mesh, rule: Rule, options: StabilityOptions = {}): number {
  const caller = "qc.stabilityLimit";
  checkMesh(caller, mesh);
  checkRule(caller, rule);
  checkOptions(caller, options, ["deformation", "maxStrain", "tolerance"]);
  checkFunction(caller, "deformation", options.deformation);
  const [maxStrain, tolerance] = [
    checkPositive(caller, "maxStrain", options.maxStrain ?? 0.4),
    checkPositive(caller, "tolerance", options.tolerance ?? 1e-4),
  ];
  const deformationAt = (strain: number): Float64Array =>
    checkDeformation(caller, options.deformation?.(strain) ?? [[1 + strain]]);
  const [terms, solverFor] = [
    termsOf(mesh, rule, deformationAt(0), new Float64Array(3 * mesh.nodeCount)),
    solverCache(),
  ];
  return withProgress("Stability limit", (progress) => {
    const holdsAt = (strain: number): boolean => {
      progress.update(NaN, `strain ${strain.toPrecision(4)}`);
      return isStable(new System(mesh, terms, { F: deformationAt(strain), load: 0, isPerfect: true }), solverFor);
    };
    let step = 0;
    while (step <= STEPS && holdsAt((step * maxStrain) / STEPS)) step++;
    if (step === 0 || step > STEPS) return step && Infinity;
    let [low, high] = [((step - 1) * maxStrain) / STEPS, (step * maxStrain) / STEPS];
    while (high - low > Math.max(2 * tolerance, 1e-15)) {
      if (holdsAt((low + high) / 2)) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return (low + high) / 2;
  });
}
