import { multiplyRows } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Grid } from "./grid.ts";
import type { Mirror } from "./mirror.ts";

/** Where the faces of the elements, or the planes of nodes of plane waves, cut a Cartesian plane: six numbers a line. */
export function gridLines({ axes, frame }: Grid, mirrors: readonly Mirror[], normal: number, height: number): number[] {
  const planes = axes.map(({ edges, coordinates, period }, a) => {
    const own = edges ?? [...coordinates, period!];
    return mirrors.some(({ axis }) => axis === a)
      ? [
          ...own
            .slice(1)
            .map((edge) => -edge)
            .reverse(),
          ...own,
        ]
      : own;
  });
  return planes.flatMap((own, a) =>
    own.flatMap((edge) => {
      const [b, c] = [(a + 1) % 3, (a + 2) % 3];
      const corners = [
        [0, 0],
        [0, -1],
        [-1, -1],
        [-1, 0],
      ].map(([j, k]) =>
        vec.add(
          frame.origin,
          multiplyRows([0, 0, 0].with(a, edge).with(b, planes[b].at(j)!).with(c, planes[c].at(k)!), frame.basis),
        ),
      );
      // A hair above, so that a plane which is itself a face has the lines of the elements on it.
      const crossings = corners.flatMap((from, k) => {
        const [to, level] = [corners[(k + 1) % 4], height + 1e-7];
        return from[normal] < level === to[normal] < level
          ? []
          : vec.add(from, vec.scale(vec.subtract(to, from), (level - from[normal]) / (to[normal] - from[normal])));
      });
      return crossings.length === 6 ? crossings : [];
    }),
  );
}
