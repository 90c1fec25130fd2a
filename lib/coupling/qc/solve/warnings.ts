// What makes a solution doubtful, though it has converged.
import { multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf, ROUNDING } from "../problem/lattice.ts";

/** In spacings: atoms of two grains that are nearer than this overlap. A good tilt boundary may start at 0.4. */
const LEAST_DISTANCE = 1 / 3;

/** Says so if F brings sites within the cutoff that are too far apart in the perfect lattice to be listed as neighbors. */
export function rangeWarnings({ problem }: Mesh, F: Float64Array): string[] {
  const [{ cutoff, range }, { lattice }] = [problem.interactions, problem.body.grains[0]];
  if (cutoff === Infinity || problem.options.range !== undefined) return [];
  const missed = lattice
    .stepsWithin(1.5 * range)
    .map(({ vector }) => [vec.norm(vector), vec.norm(multiplyRows(vector, transpose3(F)))])
    .findLast(([before, after]) => before > range * (1 + ROUNDING) && after < cutoff);
  return missed
    ? [
        `The deformation brings further atoms within the cutoff. Give the problem a range of ${(missed[0] + 0.01).toFixed(2)} Å.`,
      ]
    : [];
}

/** Says so if atoms of two grains start on top of each other. */
export function overlapWarnings(mesh: Mesh): string[] {
  const [{ body, vacancies }, places] = [mesh.problem, [] as number[][]];
  const least = LEAST_DISTANCE * body.spacing;
  for (const site of body.grains.length > 1 ? mesh.nodes.keys.used : []) {
    const position = body.positionOf(site);
    for (const { lattice } of vacancies.has(site) ? [] : body.grains.slice(grainOf(site) + 1)) {
      lattice.forEachSiteNear(position, least, (other, distance) => {
        const along = lattice.rank > lattice.dimension ? Math.abs(body.positionOf(other)[2] - position[2]) : 0;
        const isNear = Math.hypot(distance, Math.min(along, Math.abs(lattice.basis[8] - along))) < least;
        if (isNear && mesh.covers(other) && !vacancies.has(other)) places.push(body.positionOf(other));
      });
    }
  }
  if (places.length === 0) return [];
  const listed = places.slice(0, 10).map((place) => `[${place.map((x) => Number(x.toFixed(3))).join(", ")}]`);
  return [
    `Atoms of two grains overlap in ${places.length} places, such as ${listed.join(", ")}. Put vacancies there, or shift a grain.`,
  ];
}
