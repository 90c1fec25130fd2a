// A shell that nothing holds against some rigid motion has a singular tangent. One unknown is then pinned for each.
import { symmetricEigen } from "../../numerics/dense.ts";
import type { Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Setting } from "./actions/action.ts";
import { sizeOf } from "./surface/surface.ts";

/** Relative to the best-held motion. */
const FREE = 1e-13;

/** @param pulls The forces of contacts on the nodes: a motion that changes their energy at any node is held. */
export function pinsAgainstRigidMotion(
  { mesh, start }: Setting,
  held: readonly Constraint[],
  pulls: readonly Float64Array[],
): Constraint[] {
  const size = sizeOf(mesh);
  const arms = mesh.positions.map((value, k) => (value + start[k] - mesh.positions[k % 3]) / size);
  /** The displacement of an unknown in each of three translations and three rotations. */
  const motionsOf = (entry: number): number[] => {
    const [c, first] = [entry % 3, entry - (entry % 3)];
    if (first / 3 === mesh.periodNode) return [0, 0, 0, 0, 0, 0];
    const [next, last] = [(c + 1) % 3, (c + 2) % 3];
    return [0, 0, 0, 0, 0, 0]
      .with(c, 1)
      .with(3 + next, arms[first + last])
      .with(3 + last, -arms[first + next]);
  };
  const gram = Array.from({ length: 6 }, () => new Float64Array(6));
  const note = (row: readonly number[]): void =>
    gram.forEach((own, i) => row.forEach((value, j) => (own[j] += row[i] * value)));
  const noteSum = (terms: Constraint["terms"]): void => {
    const scale = Math.max(...terms.map(([, weight]) => Math.abs(weight)));
    if (scale > 0)
      note(
        terms.reduce(
          (row: number[], [entry, weight]) => vec.add(row, vec.scale(motionsOf(entry), weight / scale)),
          [0, 0, 0, 0, 0, 0],
        ),
      );
  };
  for (const { terms } of held) noteSum(terms);
  for (const pull of pulls)
    for (let k = 0; k < pull.length; k += 3) noteSum([0, 1, 2].map((c) => [k + c, pull[k + c]]));
  // A rotation must leave the periods as they are.
  for (const period of mesh.periods)
    for (let c = 0; c < 3; c++) note([0, 0, 0, ...vec.cross(vec.normalize(period), [0, 0, 0].with(c, 1))]);

  const { values, vectors } = symmetricEigen(gram);
  const free = values.flatMap((value, k) =>
    value > FREE * values[5]
      ? []
      : [start.map((_, entry) => motionsOf(entry).reduce((sum, part, i) => sum + part * vectors[i][k], 0))],
  );
  const anchored = mesh.anchors?.flatMap((node) => [3 * node, 3 * node + 1, 3 * node + 2]);
  return free.map((motion, k) => {
    if (anchored)
      return {
        terms: anchored.map((entry) => [entry, motion[entry]]),
        value: anchored.reduce((sum, entry) => sum + motion[entry] * start[entry], 0),
      };
    const entry = motion.reduce(
      (best, value, other) => (Math.abs(value) > 1.001 * Math.abs(motion[best]) ? other : best),
      0,
    );
    for (let later = k + 1; later < free.length; later++)
      free[later] = free[later].map((value, other, own) => value - (own[entry] / motion[entry]) * motion[other]);
    return { terms: [[entry, 1]], value: start[entry] };
  });
}
