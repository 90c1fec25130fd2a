// The coarse mesh: the atoms, shells of nodes around each, and the wall. Lengths are in bohr.
import { BOHR } from "../../core/constants.ts";
import { multiplyRows, rotation3, rowsOf3 } from "../../numerics/matrix3.ts";
import { delaunay } from "../../numerics/mesh/delaunay.ts";
import { improveShapes } from "../../numerics/mesh/improve-shapes.ts";
import { boundaryFaces, type SimplexMesh } from "../../numerics/mesh/simplex-mesh.ts";
import { vec } from "../../numerics/vectors.ts";
import { boundsOf } from "../../structure/edits.ts";
import { cuspLength, isBare } from "../ions/ion.ts";
import type { Problem } from "../solution.ts";
import type { TetrahedraSettings } from "./options.ts";

export interface CoarseMesh extends SimplexMesh {
  /** The node of each atom. */
  readonly atomNodes: number[];
  /** For each node and atom, the share of the atom's displacement that the node takes. They sum to 1. */
  readonly shares: Float64Array;
}

const GOLDEN = (1 + Math.sqrt(5)) / 2;
/** (0, ±a, ±b) and its cyclic permutations. */
const cyclic = (a: number, b: number): number[][] =>
  [a, -a].flatMap((s) =>
    [b, -b].flatMap((t) => [
      [0, s, t],
      [s, t, 0],
      [t, 0, s],
    ]),
  );
const CUBE = [1, -1].flatMap((x) => [1, -1].flatMap((y) => [1, -1].map((z) => [x, y, z])));
const ICOSAHEDRON = cyclic(1, GOLDEN).map(vec.normalize);
/**
 * The directions of the shells, in turn: an icosahedron's corners, and the middles of its faces. Of the orders tried, this one
 * gave neon the least error for its nodes. The small turn keeps them off the lines between atoms.
 */
const SHELLS = [ICOSAHEDRON, [...cyclic(GOLDEN, 1 / GOLDEN), ...CUBE].map(vec.normalize)].map((directions) =>
  rowsOf3(multiplyRows(directions.flat(), rotation3(vec.normalize([1, 2, 3]), 0.05))),
);
/** The first shell of an ion without a cusp. */
const SMOOTH_INNERMOST = 1.5;
/** Beyond this distance from the atoms there are hardly any electrons, and the elements grow as r^(6/5). */
const FAR_FIELD = 10;
const GOOD_QUALITY = 0.4;
const NODE_TOLERANCE = 1e-6;

function wallNodes(boundary: TetrahedraSettings["boundary"], radius: number): number[][] {
  if (boundary === "ball") return ICOSAHEDRON.map((direction) => vec.scale(direction, 1.26 * radius));
  return [...CUBE, ...[0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [0, 0, 0].with(axis, sign)))].map((corner) =>
    vec.scale(corner, radius),
  );
}

function generated(
  { ions, functional }: Problem,
  positions: Float64Array,
  { boundary, radius: given, growth = ions.some(isBare) ? 1.25 : 1.4 }: TetrahedraSettings,
): SimplexMesh {
  const { low, high } = boundsOf(positions);
  const center = low.map((value, k) => (value + high[k]) / 2);
  const atoms = rowsOf3(positions).map((position) => vec.subtract(position, center));
  const size = atoms.reduce((most, atom) => Math.max(most, vec.norm(atom)), 0);
  const radius = given ?? 100 * Math.max(1, size);
  if (radius < size + 6)
    throw new RangeError(
      `ofdft: mesh.radius must be at least ${((size + 6) * BOHR).toFixed(1)} Å, to hold the electrons.`,
    );
  const candidates = atoms.flatMap((atom, index) => {
    const shells = [];
    for (let r = isBare(ions[index]) ? 2 * cuspLength(ions[index], functional.lambda) : SMOOTH_INNERMOST; r < radius;) {
      const step = (growth - 1) * r * Math.max(1, r / FAR_FIELD) ** 0.2;
      shells.push(
        SHELLS[shells.length % 2].map((direction) => ({
          r,
          point: vec.add(atom, vec.scale(direction, r)),
        })),
      );
      r += step;
    }
    return shells.flat();
  });
  const points = [...atoms];
  const room = Math.min(0.5, 0.9 * (1 - growth ** -2));
  for (const { r, point } of candidates.sort((a, b) => a.r - b.r)) {
    const isNear = (distance: number) => (other: number[]) =>
      (other[0] - point[0]) ** 2 + (other[1] - point[1]) ** 2 + (other[2] - point[2]) ** 2 < distance ** 2;
    if (vec.norm(point) < 0.7 * radius && !atoms.some(isNear(0.8 * r)) && !points.some(isNear(room * r)))
      points.push(point);
  }
  const mesh = delaunay(Float64Array.from([...points, ...wallNodes(boundary, radius)].flat()));
  improveShapes(mesh, atoms.length, GOOD_QUALITY);
  return { ...mesh, nodes: mesh.nodes.map((value, k) => value + center[k % 3]) };
}

export function coarseMesh(problem: Problem, positions: Float64Array, settings: TetrahedraSettings): CoarseMesh {
  const mesh = settings.given ?? generated(problem, positions, settings);
  const [atoms, nodes, wall] = [rowsOf3(positions), rowsOf3(mesh.nodes), new Set(boundaryFaces(mesh))];
  const distances = nodes.map((node) =>
    atoms.map((atom) => Math.hypot(node[0] - atom[0], node[1] - atom[1], node[2] - atom[2])),
  );
  const atomNodes = atoms.map((_, atom) => {
    const node = distances.findIndex((row) => row[atom] < NODE_TOLERANCE);
    if (node < 0 || wall.has(node))
      throw new RangeError(`ofdft: the mesh has no inner node at atom ${atom}. Each atom must be one.`);
    return node;
  });
  // The nodes near an atom move with it as one body.
  const shares = distances.flatMap((row) => {
    const pulls = row.map((distance) => (distance < NODE_TOLERANCE ? 1e100 : distance ** -4));
    const sum = pulls.reduce((total, pull) => total + pull);
    return pulls.map((pull) => pull / sum);
  });
  return { ...mesh, atomNodes, shares: Float64Array.from(shares) };
}
