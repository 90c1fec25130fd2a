// Points of a surface with their shape functions. Derivatives are by length along the material's two axes in the unloaded
// surface; second ones are covariant, so that neither depends on the parameters.
import { gaussRule } from "../../../numerics/gauss.ts";
import { JETS, type Edge, type Parameters, type Shape, type SurfaceMesh } from "../surface/surface.ts";
import { dot } from "./surface-point.ts";

/** Points that share their nodes. */
export interface Cell {
  readonly nodes: Int32Array;
  /** The number of nodes, rounded up to an even one. */
  readonly width: number;
  /** For each point and jet, `width` numbers. */
  readonly shapes: Float64Array;
  readonly firstPoint: number;
  readonly pointCount: number;
}

export interface Quadrature {
  readonly cells: readonly Cell[];
  /** For each point: the jets of the unloaded surface, and its share of the area or length. */
  readonly rest: Float64Array;
  readonly weights: Float64Array;
  /** For each point of an edge: its unit tangent on the material's axes, with the surface to its left. */
  readonly tangents: Float64Array;
  /** The sum of the weights. */
  readonly measure: number;
}

interface Sample {
  readonly parameters: Parameters;
  readonly weight: number;
}

/** Turns jets by the parameters into jets by length; `turn` holds ∂u/∂s₁, ∂v/∂s₁, ∂u/∂s₂, ∂v/∂s₂. */
function addTurned(
  turn: Float64Array,
  from: Float64Array,
  at: number,
  stride: number,
  to: Float64Array,
  place: number,
  gap: number,
): void {
  const a = turn[0];
  const b = turn[1];
  const c = turn[2];
  const d = turn[3];
  const uu = from[at + 3 * stride];
  const vv = from[at + 4 * stride];
  const uv = from[at + 5 * stride];
  to[place] += from[at];
  to[place + gap] += a * from[at + stride] + b * from[at + 2 * stride];
  to[place + 2 * gap] += c * from[at + stride] + d * from[at + 2 * stride];
  to[place + 3 * gap] += a * a * uu + b * b * vv + 2 * a * b * uv;
  to[place + 4 * gap] += c * c * uu + d * d * vv + 2 * c * d * uv;
  to[place + 5 * gap] += a * c * uu + b * d * vv + (a * d + b * c) * uv;
}

/** Writes the `turn` to the material's axes, and returns the area for a unit of the parameters. */
function findTurn({ lattice }: SurfaceMesh, { geometry: g }: Shape, turn: Float64Array): number {
  if ("turn" in lattice) return (turn.set(lattice.turn), 1 / (turn[0] * turn[3] - turn[1] * turn[2]));
  const uu = g[3] * g[3] + g[4] * g[4] + g[5] * g[5];
  const uv = g[3] * g[6] + g[4] * g[7] + g[5] * g[8];
  const area = Math.sqrt(uu * (g[6] * g[6] + g[7] * g[7] + g[8] * g[8]) - uv * uv);
  if (!(area > 0))
    throw new RangeError(`The surface has no area at (${g[0]}, ${g[1]}, ${g[2]}): its two directions coincide there.`);
  const [length, angle] = [Math.sqrt(uu), lattice.angle - (lattice.isFromX ? Math.atan2(g[4], g[3]) : 0)];
  const [cos, sin, acrossU, acrossV] = [Math.cos(angle), Math.sin(angle), -uv / (length * area), length / area];
  turn[0] = cos / length + sin * acrossU;
  turn[1] = sin * acrossV;
  turn[2] = -sin / length + cos * acrossU;
  turn[3] = cos * acrossV;
  return area;
}

/** Takes Γᶜ N,c from each second derivative of a point's shapes, and of its `rest`, whose two tangents are orthonormal. */
function makeCovariant(rest: Float64Array, shapes: Float64Array, width: number): void {
  for (let second = 3; second < JETS; second++) {
    for (let first = 1; first < 3; first++) {
      const christoffel = dot(rest, 3 * second, rest, 3 * first);
      for (let c = 0; c < 3; c++) rest[3 * second + c] -= christoffel * rest[3 * first + c];
      for (let k = 0; k < width; k++) shapes[second * width + k] -= christoffel * shapes[first * width + k];
    }
  }
}

/** @param over What a weight is a share of: the area, the length of an edge, or nothing. */
function build(mesh: SurfaceMesh, groups: readonly Sample[][], over: "area" | Edge | undefined): Quadrature {
  const total = groups.reduce((sum, group) => sum + group.length, 0);
  const [rest, weights, tangents] = [3 * JETS, 1, typeof over === "object" ? 2 : 0].map(
    (count) => new Float64Array(count * total),
  );
  const [placeOf, turn] = [new Int32Array(mesh.nodeCount).fill(-1), new Float64Array(4)];
  let point = 0;
  const cells = groups.map((group): Cell => {
    const [found, nodes] = [group.map(({ parameters }) => mesh.shapeAt(...parameters)), [] as number[]];
    for (const shape of found) {
      for (let k = 0; k < shape.nodes.length; k++)
        if (placeOf[shape.nodes[k]] < 0) placeOf[shape.nodes[k]] = nodes.push(shape.nodes[k]) - 1;
    }
    const width = nodes.length + (nodes.length % 2);
    const cell = {
      nodes: Int32Array.from(nodes),
      width,
      shapes: new Float64Array(group.length * JETS * width),
      firstPoint: point,
      pointCount: group.length,
    };
    found.forEach((shape, local) => {
      const [area, count] = [findTurn(mesh, shape, turn), shape.nodes.length];
      for (let k = 0; k < count; k++)
        addTurned(turn, shape.values, k, count, cell.shapes, local * JETS * width + placeOf[shape.nodes[k]], width);
      for (let c = 0; c < 3; c++) addTurned(turn, shape.geometry, c, 3, rest, 3 * JETS * point + c, 3);
      makeCovariant(rest.subarray(3 * JETS * point), cell.shapes.subarray(local * JETS * width), width);
      weights[point] = group[local].weight * (over === "area" ? area : 1);
      if (typeof over === "object") {
        const along = over.axis === 0 ? [-turn[2], turn[0]] : [turn[3], -turn[1]];
        const [size, sign] = [Math.hypot(...along), over.axis === over.end ? -1 : 1];
        weights[point] *= size * area;
        tangents.set([(sign * along[0]) / size, (sign * along[1]) / size], 2 * point);
      }
      point++;
    });
    for (const node of nodes) placeOf[node] = -1;
    return cell;
  });
  return { cells, rest, weights, tangents, measure: weights.reduce((sum, weight) => sum + weight, 0) };
}

export function gaussPointsAlong(mesh: SurfaceMesh, axis: number): { t: number; weight: number }[][] {
  const [{ nodes, weights }, breaks] = [gaussRule(mesh.gaussPoints), mesh.breaks[axis]];
  return breaks.slice(1).map((end, cell) =>
    nodes.map((node, k) => ({
      t: breaks[cell] + node * (end - breaks[cell]),
      weight: weights[k] * (end - breaks[cell]),
    })),
  );
}

function groupsAlong(mesh: SurfaceMesh, axis: number): ReturnType<typeof gaussPointsAlong> {
  const [cells, half] = [gaussPointsAlong(mesh, axis), Math.ceil(mesh.gaussPoints / 2)];
  if (!mesh.groupsAtBreaks) return cells;
  const groups = [...cells, []].map((cell, k) => [...(cells[k - 1]?.slice(half) ?? []), ...cell.slice(0, half)]);
  if (mesh.isPeriodic[axis]) groups[0].push(...groups.pop()!);
  return groups;
}

const quadratures = new WeakMap<SurfaceMesh, Quadrature>();

export function quadratureOf(mesh: SurfaceMesh): Quadrature {
  if (!quadratures.has(mesh)) {
    const [alongU, alongV] = [groupsAlong(mesh, 0), groupsAlong(mesh, 1)];
    const groups = alongU.flatMap((us) =>
      alongV.map((vs) =>
        us.flatMap((u) => vs.map((v): Sample => ({ parameters: [u.t, v.t], weight: u.weight * v.weight }))),
      ),
    );
    quadratures.set(mesh, build(mesh, groups, "area"));
  }
  return quadratures.get(mesh)!;
}

export function edgeQuadrature(mesh: SurfaceMesh, edge: Edge): Quadrature {
  const groups = gaussPointsAlong(mesh, 1 - edge.axis).map((cell) =>
    cell.map(({ t, weight }): Sample => ({ parameters: edge.axis === 0 ? [edge.end, t] : [t, edge.end], weight })),
  );
  return build(mesh, groups, edge);
}

/** How near a pole the derivatives are taken. */
const BESIDE_POLE = 1e-7;

/** Single points, each with the weight 1. */
export function pointsOf(mesh: SurfaceMesh, list: readonly Parameters[]): Quadrature {
  const least = mesh.ties.length > 0 ? BESIDE_POLE : -Infinity;
  return build(
    mesh,
    list.map(([u, v]) => [{ parameters: [Math.max(least, u), v], weight: 1 }]),
    undefined,
  );
}
