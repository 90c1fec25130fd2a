// Sums over a deformed shell: its energies, and the forces of its supports, loads and contacts.
import { Reduction } from "../../../numerics/sparse/linear-constraints.ts";
import { shellVariables } from "../element/kirchhoff-love.ts";
import { quadratureOf } from "../element/quadrature.ts";
import { forEachPoint } from "../element/surface-point.ts";
import { leastAcousticDeterminant } from "../materials/ellipticity.ts";
import type { Deformed } from "./fields.ts";

/** What acts on the shell: a force in eV/Å, and its moment about the origin in eV. */
export interface Resultant {
  readonly force: number[];
  readonly moment: number[];
}

function resultantOf({ system, u }: Deformed, nodal: Float64Array, sign: number): Resultant {
  const [force, moment, { positions }] = [[0, 0, 0], [0, 0, 0], system.setting.mesh];
  for (let first = 0; first < nodal.length; first += 3) {
    for (let c = 0; c < 3; c++) {
      const [next, last] = [first + ((c + 1) % 3), first + ((c + 2) % 3)];
      force[c] += sign * nodal[first + c];
      moment[c] += sign * ((positions[next] + u[next]) * nodal[last] - (positions[last] + u[last]) * nodal[next]);
    }
  }
  return { force, moment };
}

/** Relative to the loads: the most that may rest on the pins against rigid motion. */
const MOST_IMBALANCE = 1e-3;

export function forcesOf(deformed: Deformed): {
  energy: number;
  forces: Record<string, Resultant>;
  isBalanced: boolean;
} {
  const { system, u, load } = deformed;
  const [gradient, constraints] = [new Float64Array(u.length), system.constraintsAt(load)];
  const energy = system.evaluate(u, load, gradient);
  const multipliers = new Reduction(u.length, constraints).multipliers(gradient);
  let [index, applied] = [system.ties.length, 0];
  const reactions = system.supports.map(({ name, constraintsAt }) => {
    const nodal = new Float64Array(u.length);
    for (const end = index + constraintsAt(load).length; index < end; index++)
      for (const [entry, coefficient] of constraints[index].terms) nodal[entry] += multipliers[index] * coefficient;
    return [name, resultantOf(deformed, nodal, 1)] as const;
  });
  const actions = system.terms.map((term) => {
    const nodal = system.forcesOf(term, u, load).gradient;
    applied += nodal.reduce((sum, value) => sum + Math.abs(value), 0);
    return [term.name, resultantOf(deformed, nodal, -1)] as const;
  });
  const isBalanced =
    applied === 0 ||
    multipliers.subarray(index).every((value) => Math.abs(value) <= MOST_IMBALANCE * applied + 1e-10 * system.length);
  return { energy, forces: Object.fromEntries([...reactions, ...actions]), isBalanced };
}

/** Below this strain, ellipticity is not tested. */
const SMALL_STRAIN = 0.03;

export function strainEnergiesOf({ system, u }: Deformed): { total: number; membrane: number; doubts: string[] } {
  const [quadrature, { law }] = [quadratureOf(system.setting.mesh), system.setting.material];
  const variables = new Float64Array(9);
  let [total, membrane, least, most, isElliptic] = [0, 0, 0, 0, true];
  let ownDoubt: string | undefined;
  forEachPoint(quadrature, u, (point) => {
    total += quadrature.weights[point.index] * law.density(point, false);
    ownDoubt ??= law.doubt?.();
    membrane += quadrature.weights[point.index] * law.membraneEnergy(point);
    shellVariables(point, variables);
    const mean = (variables[0] + variables[1] - 2) / 4;
    const radius = Math.hypot((variables[0] - variables[1]) / 4, variables[2] / 2);
    least = Math.min(least, mean - radius);
    most = Math.max(most, mean + radius);
    if (isElliptic && Math.abs(mean) + radius > SMALL_STRAIN)
      isElliptic = leastAcousticDeterminant(law.membrane, variables, 24) > 0;
  });
  const [from, to] = law.range ?? [-Infinity, Infinity];
  const doubts = [
    ...(ownDoubt ? [ownDoubt] : []),
    ...(isElliptic ? [] : ["the membrane has lost its ellipticity somewhere, so the result depends on the mesh"]),
    // Poisson's contraction is no reason to doubt a law that was fitted in tension.
    ...(most > to || least < Math.min(from, -most / 2) - 0.01
      ? [`the strain leaves the law's fitted range of ${from} to ${to}`]
      : []),
  ];
  return { total, membrane, doubts };
}
