// Meshes of tetrahedra.
import { checkNumbers, describeValue, isList } from "../../core/checks.ts";

export interface SimplexMesh {
  /** Three coordinates a node. */
  readonly nodes: Float64Array;
  /** Four nodes a cell, in any order; three or two in a mesh of fewer dimensions, which only `delaunay` makes. */
  readonly cells: Int32Array;
}

/**
 * The signed volume of a cell.
 * @param gradients Gets the gradients of its four linear shape functions, three numbers each.
 */
export function cellGeometry({ nodes, cells }: SimplexMesh, cell: number, gradients?: Float64Array): number {
  const [o, a, b, c] = [3 * cells[4 * cell], 3 * cells[4 * cell + 1], 3 * cells[4 * cell + 2], 3 * cells[4 * cell + 3]];
  const ax = nodes[a] - nodes[o],
    ay = nodes[a + 1] - nodes[o + 1],
    az = nodes[a + 2] - nodes[o + 2];
  const bx = nodes[b] - nodes[o],
    by = nodes[b + 1] - nodes[o + 1],
    bz = nodes[b + 2] - nodes[o + 2];
  const cx = nodes[c] - nodes[o],
    cy = nodes[c + 1] - nodes[o + 1],
    cz = nodes[c + 2] - nodes[o + 2];
  const determinant = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  if (gradients) {
    const scale = 1 / determinant;
    gradients[3] = scale * (by * cz - bz * cy);
    gradients[4] = scale * (bz * cx - bx * cz);
    gradients[5] = scale * (bx * cy - by * cx);
    gradients[6] = scale * (cy * az - cz * ay);
    gradients[7] = scale * (cz * ax - cx * az);
    gradients[8] = scale * (cx * ay - cy * ax);
    gradients[9] = scale * (ay * bz - az * by);
    gradients[10] = scale * (az * bx - ax * bz);
    gradients[11] = scale * (ax * by - ay * bx);
    for (let k = 0; k < 3; k++) gradients[k] = -gradients[3 + k] - gradients[6 + k] - gradients[9 + k];
  }
  return determinant / 6;
}

export const squaredDistance = (nodes: ArrayLike<number>, a: number, b: number): number =>
  (nodes[3 * a] - nodes[3 * b]) ** 2 +
  (nodes[3 * a + 1] - nodes[3 * b + 1]) ** 2 +
  (nodes[3 * a + 2] - nodes[3 * b + 2]) ** 2;

/** The signed volume over the cube of the mean edge: ±1 for a regular cell, and 0 for a flat one. */
export function cellQuality(mesh: SimplexMesh, cell: number): number {
  let sum = 0;
  for (let i = 4 * cell; i < 4 * cell + 4; i++)
    for (let j = 4 * cell; j < i; j++) sum += squaredDistance(mesh.nodes, mesh.cells[i], mesh.cells[j]);
  return (6 * Math.SQRT2 * cellGeometry(mesh, cell)) / (sum / 6) ** 1.5;
}

/** For each cell and corner, 4 · cell + corner of the same face in the cell across from that corner; −1 on the boundary. */
function faceNeighbors({ cells }: SimplexMesh): Int32Array {
  const [across, seen] = [new Int32Array(cells.length).fill(-1), new Map<string, number>()];
  for (let face = 0; face < cells.length; face++) {
    const key = [1, 2, 3]
      .map((step) => cells[(face & ~3) + ((face + step) & 3)])
      .sort()
      .join();
    const other = seen.get(key);
    if (other === undefined) seen.set(key, face);
    else if (across[other] >= 0)
      throw new RangeError(`the face of the nodes ${key} belongs to more than two tetrahedra.`);
    else [across[face], across[other]] = [other, face];
  }
  return across;
}

/** Three nodes for each face of the boundary. */
export const boundaryFaces = (mesh: SimplexMesh): number[] =>
  Array.from(faceNeighbors(mesh)).flatMap((other, face) =>
    other < 0 ? [1, 2, 3].map((step) => mesh.cells[(face & ~3) + ((face + step) & 3)]) : [],
  );

/** A mesh from the user's rows. */
export function checkedMesh(caller: string, nodes: unknown, tetrahedra: unknown): SimplexMesh {
  const flat = (name: string, rows: unknown, width: number): number[] => {
    if (!isList(rows) || rows.length === 0)
      throw new TypeError(`${caller}: ${name} must be rows of ${width} numbers, but got ${describeValue(rows)}.`);
    return Array.from(rows).flatMap((row, k) => Array.from(checkNumbers(caller, `${name}[${k}]`, row, width)));
  };
  const [coordinates, corners] = [flat("nodes", nodes, 3), flat("tetrahedra", tetrahedra, 4)];
  const [mesh, count, used] = [
    { nodes: Float64Array.from(coordinates), cells: Int32Array.from(corners) },
    coordinates.length / 3,
    new Set(corners),
  ];
  const fail = (problem: string): never => {
    throw new RangeError(`${caller}: ${problem}`);
  };
  for (const node of used)
    if (!Number.isInteger(node) || node < 0 || node >= count)
      fail(`a tetrahedron has the node ${node}, but the nodes go from 0 to ${count - 1}.`);
  for (let node = 0; node < count; node++) if (!used.has(node)) fail(`node ${node} belongs to no tetrahedron.`);
  for (let cell = 0; 4 * cell < corners.length; cell++)
    if (!(Math.abs(cellQuality(mesh, cell)) > 1e-9)) fail(`tetrahedron ${cell} is flat.`);
  try {
    faceNeighbors(mesh);
  } catch (error) {
    fail((error as Error).message);
  }
  return mesh;
}

/** The lines along which the faces of the cells cut the plane where the coordinate `normal` is `height`: six numbers each. */
export function cutMesh({ nodes, cells }: SimplexMesh, normal: number, height: number): number[] {
  const [lines, seen]: [number[], Set<string>] = [[], new Set()];
  const isBelow = (node: number): boolean => nodes[3 * node + normal] < height + 1e-9;
  for (let first = 0; first < cells.length; first += 4) {
    if (
      isBelow(cells[first]) === isBelow(cells[first + 1]) &&
      isBelow(cells[first]) === isBelow(cells[first + 2]) &&
      isBelow(cells[first]) === isBelow(cells[first + 3])
    )
      continue;
    for (let face = 0; face < 4; face++) {
      const corners = [1, 2, 3].map((step) => cells[first + ((face + step) & 3)]).sort();
      if (seen.size === seen.add(corners.join()).size) continue;
      for (const [k, from] of corners.entries()) {
        const to = corners[(k + 1) % 3];
        const t = (height - nodes[3 * from + normal]) / (nodes[3 * to + normal] - nodes[3 * from + normal]);
        if (isBelow(from) !== isBelow(to))
          lines.push(
            ...[0, 1, 2].map((axis) => nodes[3 * from + axis] + t * (nodes[3 * to + axis] - nodes[3 * from + axis])),
          );
      }
    }
  }
  return lines;
}
