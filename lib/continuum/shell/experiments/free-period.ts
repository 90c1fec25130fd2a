// A periodic tube whose period can change. One more node, the last, moves each point by v times its displacement.
import type { Support } from "../actions/action.ts";
import { JETS, type Shape, type Surface, type SurfaceMesh } from "../surface/surface.ts";

export function withFreePeriod(surface: Surface): Surface {
  const { mesh } = surface;
  const periodNode = mesh.nodeCount;
  function shapeAt(u: number, v: number): Shape {
    const { nodes, values, geometry } = mesh.shapeAt(u, v);
    const [count, more] = [nodes.length, new Float64Array(values.length + JETS)];
    [v, 0, 1, 0, 0, 0].forEach((own, jet) => {
      more.set(values.subarray(jet * count, (jet + 1) * count), jet * (count + 1));
      more[jet * (count + 1) + count] = own;
    });
    return { nodes: [...Array.from(nodes), periodNode], values: more, geometry };
  }
  const extended: SurfaceMesh = {
    ...mesh,
    nodeCount: periodNode + 1,
    periodNode,
    positions: Float64Array.from([...mesh.positions, ...mesh.periods[0]]),
    places: [Float64Array.from([...mesh.places[0], -1]), Float64Array.from([...mesh.places[1], -1])],
    shapeAt,
    handlesAt: () => [],
  };
  return { ...surface, mesh: extended };
}

/** Keeps the period along z. It grows by `change` Å for a unit of load, or without that is free. */
export const holdPeriod = (change?: number): Support => ({
  name: "period",
  recipe: { make: "shell.stretch", args: [] },
  constrain({ mesh, start }) {
    const first = 3 * mesh.periodNode!;
    return (load) =>
      [0, 0, ...(change === undefined ? [] : [load * change])].map((shift, c) => ({
        terms: [[first + c, 1]],
        value: start[first + c] + shift,
      }));
  },
});
