// The canonical position of a slender body (Schmidt, Ismail and Sauer, 2015).
import { symmetricEigen } from "../../../numerics/dense.ts";
import { minimizeLbfgs } from "../../../numerics/lbfgs.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { multiplyRows, rotation3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { boundsOf, rotated, translated } from "../../../structure/edits.ts";
import { massesOf } from "../../../structure/masses.ts";
import type { StructureData } from "../../../structure/structure-data.ts";
import { Structure } from "../../../structure/structure.ts";
import { withoutVacuumPeriods } from "../../../structure/vacuum.ts";
import { AXES, frameOf, turnBetween, type Vector } from "../rotations.ts";

export function centroidOf(positions: Float64Array, weights?: Float64Array): number[] {
  const sums = [0, 0, 0, 0];
  for (let atom = 0; 3 * atom < positions.length; atom++) {
    const weight = weights?.[atom] ?? 1;
    for (let k = 0; k < 3; k++) sums[k] += weight * positions[3 * atom + k];
    sums[3] += weight;
  }
  return [0, 1, 2].map((k) => sums[k] / sums[3]);
}

/** Σ weight · Q ⊗ Q. */
export const secondMomentsOf = (positions: Float64Array, weights: Float64Array): number[][] =>
  [0, 1, 2].map((i) =>
    [0, 1, 2].map((j) =>
      weights.reduce((sum, own, atom) => sum + own * positions[3 * atom + i] * positions[3 * atom + j], 0),
    ),
  );

/** The least rotation, acting on rows, that takes a direction to z. */
const ontoZ = (direction: Vector): Float64Array =>
  Float64Array.from(frameOf(turnBetween(vec.normalize(direction), AXES[2])).flat());

/** The softness of the largest distance from the axis, relative to that distance, in each round. */
const SOFTNESSES = [1e-1, 1e-2, 1e-3, 1e-4];

/** The direction of the line near z from which the farthest point is nearest, with a soft maximum. */
function thinnerAxis(points: Float64Array, softness: number): number[] {
  const { low, high } = boundsOf(points);
  const [width, , length] = vec
    .subtract(high, low)
    .map((_, k, sizes) => (k < 2 ? Math.max(sizes[0], sizes[1]) : sizes[2]));
  const [squares, scale] = [new Float64Array(points.length / 3), (softness * width * width) / 2];
  const offset = (line: Float64Array, at: number, k: number): number =>
    points[at + k] - line[k] - (line[2 + k] * points[at + 2]) / length;
  function evaluate(line: Float64Array, gradient: Float64Array): number {
    for (let atom = 0; atom < squares.length; atom++)
      squares[atom] = offset(line, 3 * atom, 0) ** 2 + offset(line, 3 * atom, 1) ** 2;
    const most = maxAbs(squares);
    let total = 0;
    gradient.fill(0);
    for (let atom = 0; atom < squares.length; atom++) {
      if (squares[atom] < most - 30 * scale) continue;
      const weight = Math.exp((squares[atom] - most) / scale);
      total += weight;
      for (let k = 0; k < 2; k++) {
        gradient[k] -= 2 * weight * offset(line, 3 * atom, k);
        gradient[2 + k] -= (2 * weight * offset(line, 3 * atom, k) * points[3 * atom + 2]) / length;
      }
    }
    for (let k = 0; k < 4; k++) gradient[k] /= total;
    return most + scale * Math.log(total);
  }
  const { x } = minimizeLbfgs({ evaluate }, new Float64Array(4), {
    maxSteps: 100,
    initialScale: softness,
    isConverged: ({ gradient }) => maxAbs(gradient) < 1e-6 * width,
  });
  return [x[2], x[3], length];
}

/** Principal moments that differ by less than this share name no axes. */
const LEAST_ANISOTROPY = 0.01;
const LEAST_SLENDERNESS = 1.2;

/** The structure in one piece, periodic along at most one cell vector. */
export function slenderOf(caller: string, structure: Structure): { data: StructureData; period?: Vector } {
  const data = structure.pbc.filter(Boolean).length > 1 ? withoutVacuumPeriods(structure.data) : structure.data;
  const periods = data.pbc.flatMap((isPeriodic, k) => (isPeriodic ? [[...data.cell!.subarray(3 * k, 3 * k + 3)]] : []));
  if (periods.length > 1)
    throw new RangeError(
      `${caller}: ${structure.formula} is periodic in ${periods.length} directions, so it is no beam. Cut one with nanowire or nanotube.`,
    );
  return { data, period: periods[0] };
}

/**
 * With z along the period or the thinnest enclosing cylinder, the center of mass on that axis, the first atom at z = 0, and the
 * principal axes on x and y. Of the rotations that do so, it takes the least.
 */
export function aligned(caller: string, structure: Structure): Structure {
  const [{ data, period }, masses] = [slenderOf(caller, structure), massesOf(caller, structure)];
  const centered = translated(data, vec.scale(centroidOf(data.positions, masses), -1));
  const { values, vectors } = symmetricEigen(secondMomentsOf(centered.positions, masses));
  if (!period && !(values[2] > LEAST_SLENDERNESS ** 2 * values[1]))
    throw new RangeError(
      `${caller}: ${structure.formula} is about as wide as it is long, so it has no axis. Give a longer piece, or one that is periodic along its axis.`,
    );
  const longest = vectors.map((row) => row[2]);
  const lead = [2, 0, 1].find((k) => Math.abs(longest[k]) > 0.5)!;
  let rotation = ontoZ(period ?? vec.scale(longest, Math.sign(longest[lead])));
  for (const softness of period || values[1] < 1e-12 * values[2] ? [] : SOFTNESSES)
    rotation = multiplyRows(rotation, ontoZ(thinnerAxis(multiplyRows(centered.positions, rotation), softness)));
  const [[xx, xy], [, yy]] = secondMomentsOf(multiplyRows(centered.positions, rotation), masses);
  if (Math.hypot(xx - yy, 2 * xy) > (LEAST_ANISOTROPY * (xx + yy)) / 2)
    rotation = multiplyRows(rotation, rotation3(AXES[2], -Math.atan((2 * xy) / (xx - yy)) / 2));
  const turned = rotated(centered, rotation);
  const { low, high } = boundsOf(turned.positions);
  const side = 2 * Math.max(maxAbs(low.slice(0, 2)), maxAbs(high.slice(0, 2))) + 15;
  return new Structure({
    ...translated(turned, [0, 0, -low[2]]),
    cell: period && Float64Array.of(side, 0, 0, 0, side, 0, 0, 0, vec.norm(period)),
    pbc: Object.freeze([false, false, period !== undefined] as const),
  });
}
