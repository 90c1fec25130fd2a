import { checkBoolean } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { atomisticMesh } from "../mesh/build.ts";
import { grainOf, ROUNDING } from "../problem/lattice.ts";
import { Field } from "../solve/field.ts";
import { fieldOf, type Snapshot } from "../solve/solution.ts";

export interface Errors {
  /** Of the length of an atom's error of displacement, in Å: the largest, and the root mean square. */
  readonly max: number;
  readonly rms: number;
  /** The largest error of a bond between nearest neighbors, over its length; and likewise of any of its components. */
  readonly strain: number;
  readonly strainComponent: number;
  /** The solution's energy less the reference's, in eV; and likewise for the relaxation energy. */
  readonly energy: number;
  readonly relaxationEnergy: number;
}

/**
 * The errors of a solution over all the atoms of a reference, such as the fully atomistic one.
 *
 * @param options.corrector With `false`, the sites of a homogenized multilattice do not get their shifts.
 * @example
 * qc.errors(solution, qc.solve(qc.atomisticMesh(mesh), qc.allAtoms())).max;
 */
export function errors(solution: Snapshot, reference: Snapshot, options: { corrector?: boolean } = {}): Errors {
  const caller = "qc.errors";
  checkOptions(caller, options, ["corrector"]);
  const [{ mesh, u, F, terms }, exact] = [fieldOf(caller, solution), fieldOf(caller, reference)];
  if (mesh.problem !== exact.mesh.problem)
    throw new RangeError(`${caller}: the two are solutions of different problems.`);
  const field = new Field(mesh, u, F, terms, checkBoolean(caller, "corrector", options.corrector ?? true));
  const { body, vacancies } = mesh.problem;
  const atoms = exact.mesh.elementCount === 0 ? exact.mesh : atomisticMesh(exact.mesh);
  const gaps = new Float64Array(3 * atoms.nodeCount).fill(NaN);
  let [max, squares, count, strain, strainComponent] = [0, 0, 0, 0, 0];
  atoms.nodes.keys.used.forEach((site, node) => {
    const own = field.at(site);
    const other = exact.at(site)!;
    if (!own || vacancies.has(site)) return;
    for (let a = 0; a < 3; a++) gaps[3 * node + a] = own[a] - other[a];
    const squared = gaps[3 * node] ** 2 + gaps[3 * node + 1] ** 2 + gaps[3 * node + 2] ** 2;
    max = Math.max(max, Math.sqrt(squared));
    squares += squared;
    count++;
  });
  const nearest = body.grains.map(({ lattice }) => lattice.stepsWithin(body.spacing * (1 + ROUNDING)));
  atoms.nodes.keys.used.forEach((site, node) => {
    for (const { offset } of nearest[grainOf(site)]) {
      const other = atoms.nodeAt(site + offset);
      if (other < 0 || Number.isNaN(gaps[3 * node] + gaps[3 * other])) continue;
      let squared = 0;
      for (let a = 0; a < 3; a++) {
        const part = (gaps[3 * other + a] - gaps[3 * node + a]) / body.spacing;
        squared += part * part;
        strainComponent = Math.max(strainComponent, Math.abs(part));
      }
      strain = Math.max(strain, Math.sqrt(squared));
    }
  });
  const relaxationOf = (own: Snapshot): number => (own as { relaxationEnergy?: number }).relaxationEnergy ?? NaN;
  return {
    ...{ max, rms: Math.sqrt(squares / count), strain, strainComponent },
    ...{
      energy: solution.energy - reference.energy,
      relaxationEnergy: relaxationOf(solution) - relaxationOf(reference),
    },
  };
}
