import { insphere, orient3d } from "robust-predicates";
import { maxAbs } from "../arrays.ts";
import { Random } from "../random.ts";
import { boundaryFaces, cellQuality, squaredDistance, type SimplexMesh } from "./simplex-mesh.ts";

/** A cell while the mesh grows. `across[k]` shares the face opposite corner k. */
interface Cell {
  corners: number[];
  across: (Cell | undefined)[];
  isGone: boolean;
}

/** How much larger than the points the cell is that they are put into. */
const FAR = 1e6;

/** The Delaunay mesh of distinct points, by insertion (Bowyer, 1981, and Watson, 1981, Comput. J. 24, 162 and 167). */
export function delaunay(nodes: Float64Array): SimplexMesh {
  const count = nodes.length / 3;
  const at = [...nodes, ...[1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1].map((sign) => sign * FAR * maxAbs(nodes))];
  const coordinatesOf = (corners: number[]): number[] => corners.flatMap((node) => at.slice(3 * node, 3 * node + 3));
  const turnOf = (corners: number[]): number => (orient3d as (...xyz: number[]) => number)(...coordinatesOf(corners));
  const first = [count, count + 1, count + 2, count + 3];
  const all: Cell[] = [
    { corners: turnOf(first) > 0 ? first : [count + 1, count, count + 2, count + 3], across: [], isGone: false },
  ];
  for (let node = 0; node < count; node++) {
    let holder = all.at(-1)!;
    for (let face = 0; face >= 0; holder = holder.across[face] ?? holder)
      face = holder.corners.findIndex((_, k) => turnOf(holder.corners.with(k, node)) < 0);
    const [cavity, open] = [[holder], new Map<string, [Cell, number]>()];
    holder.isGone = true;
    for (const old of cavity) {
      for (let face = 0; face < 4; face++) {
        const other = old.across[face];
        if (other?.isGone) continue;
        if (other && (insphere as (...xyz: number[]) => number)(...coordinatesOf([...other.corners, node])) < 0) {
          other.isGone = true;
          cavity.push(other);
          continue;
        }
        const cell: Cell = { corners: old.corners.with(face, node), across: [], isGone: false };
        cell.across[face] = other;
        if (other) other.across[other.across.indexOf(old)] = cell;
        for (const side of [1, 2, 3].map((step) => (face + step) % 4)) {
          const key = cell.corners.toSpliced(side, 1).sort().join();
          const [twin, twinSide] = open.get(key) ?? [];
          if (twin) [cell.across[side], twin.across[twinSide!]] = [twin, cell];
          else open.set(key, [cell, side]);
        }
        all.push(cell);
      }
    }
  }
  return {
    nodes,
    cells: Int32Array.from(
      all.flatMap(({ corners, isGone }) => (isGone || Math.max(...corners) >= count ? [] : corners)),
    ),
  };
}

const ROUNDS = 12;
const TRIALS = 25;

/**
 * Moves inner nodes from `firstFree` on, in place, where that betters the worst cell around them. It mends the flat cells
 * that any Delaunay mesh in three dimensions has. The cells must all turn the same way.
 */
export function improveShapes(mesh: SimplexMesh, firstFree: number, goal: number): void {
  const { nodes, cells } = mesh;
  const [around, held, random] = [
    Array.from({ length: nodes.length / 3 }, (): number[] => []),
    new Set(boundaryFaces(mesh)),
    new Random(1),
  ];
  cells.forEach((node, at) => around[node].push(at >> 2));
  const sign = Math.sign(around[0].reduce((sum, cell) => sum + cellQuality(mesh, cell), 0));
  const worstAt = (node: number): number =>
    around[node].reduce((worst, cell) => Math.min(worst, sign * cellQuality(mesh, cell)), 1);
  for (let round = 0; round < ROUNDS; round++) {
    for (let node = firstFree; node < around.length; node++) {
      let worst = worstAt(node);
      if (worst >= goal || held.has(node)) continue;
      const others = around[node]
        .flatMap((cell) => [...cells.subarray(4 * cell, 4 * cell + 4)])
        .filter((other) => other !== node);
      const reach = 0.08 * Math.sqrt(Math.min(...others.map((other) => squaredDistance(nodes, node, other))));
      for (let trial = 0; trial < TRIALS && worst < goal; trial++) {
        const before = nodes.slice(3 * node, 3 * node + 3);
        for (let k = 0; k < 3; k++) nodes[3 * node + k] += reach * random.normal();
        const after = worstAt(node);
        if (after > worst) worst = after;
        else nodes.set(before, 3 * node);
      }
    }
  }
}
