import { Random } from "../random.ts";
import { boundaryFaces, cellQuality, squaredDistance, type SimplexMesh } from "./simplex-mesh.ts";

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
