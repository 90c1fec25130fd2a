import { multigrid } from "../numerics/sparse/multigrid.ts";
import { assemble } from "../numerics/sparse/sparse-matrix.ts";
import { forEachPair } from "../structure/find-pairs.ts";
import { typicalSpacing } from "../structure/nearest-neighbors.ts";
import type { Structure } from "../structure/structure.ts";

/** In typical spacings: the first shell, and in bcc the second. */
const REACH = 1.35;

/**
 * Replaces forces by the displacements that they would cause in a network of springs between near atoms (Packwood et al.,
 * 2016, J. Chem. Phys. 144, 164109). That undoes the softness of long waves, which is what slows a large relaxation.
 * The result is scaled so that a force on a single atom is about unchanged.
 */
export function bondPreconditioner({ data, pbc, atomCount }: Structure): ((vector: Float64Array) => void) | undefined {
  const spacing = typicalSpacing(data, pbc);
  if (!(spacing > 0 && spacing < Infinity)) return undefined;
  const springs: number[] = [];
  let total = 0;
  forEachPair(data, pbc, REACH * spacing, (first, second, x, y, z) => {
    const stiffness = Math.exp(-3 * Math.max(-0.3, Math.sqrt(x * x + y * y + z * z) / spacing - 1));
    total += 2 * stiffness;
    if (first !== second) springs.push(first, second, stiffness);
  });
  const fixed = data.columns.get("fixed")?.values as readonly boolean[] | undefined;
  const scale = atomCount / total;
  // A weak spring holds each atom in place, about as stiff as the longest wave.
  const anchoring = 2 * atomCount ** (-2 / 3);
  const solverFor = (axis: number): ((b: Float64Array) => Float64Array) =>
    multigrid(
      assemble(atomCount, (add) => {
        const isFree = (atom: number): boolean => !fixed?.[3 * atom + axis];
        for (let atom = 0; atom < atomCount; atom++) add(atom, atom, anchoring);
        for (let k = 0; k < springs.length; k += 3) {
          const [first, second, stiffness] = [springs[k], springs[k + 1], scale * springs[k + 2]];
          add(first, first, stiffness);
          add(second, second, stiffness);
          if (!isFree(first) || !isFree(second)) continue;
          add(first, second, -stiffness);
          add(second, first, -stiffness);
        }
      }),
    );
  const first = solverFor(0);
  const solvers = [0, 1, 2].map((axis) =>
    fixed?.some((isFixed, k) => k % 3 === axis && isFixed !== fixed[k - axis]) ? solverFor(axis) : first,
  );
  const component = new Float64Array(atomCount);
  return (vector) => {
    solvers.forEach((solve, axis) => {
      for (let atom = 0; atom < atomCount; atom++) component[atom] = vector[3 * atom + axis];
      const moved = solve(component);
      for (let atom = 0; atom < atomCount; atom++) vector[3 * atom + axis] = fixed?.[3 * atom + axis] ? 0 : moved[atom];
    });
  };
}
