// How the coarse nodes follow the atoms: first as one rigid body, and then each by its shares of what is left. So the
// energy changes with neither a shift nor a turn of the atoms.
import { lessMeanRow } from "../../numerics/arrays.ts";
import { bestRotation } from "../../numerics/best-rotation.ts";
import { invert3, multiplyRows, rowsOf3, scaling3 } from "../../numerics/matrix3.ts";
import { cellQuality } from "../../numerics/mesh/simplex-mesh.ts";
import { vec } from "../../numerics/vectors.ts";
import type { CoarseMesh } from "./coarse-mesh.ts";

/** A mesh is made anew when a cell keeps less than this share of its quality. */
const LEAST_QUALITY = 0.5;

const atomsOf = ({ atomNodes }: CoarseMesh, nodes: Float64Array): Float64Array =>
  Float64Array.from(atomNodes.flatMap((node) => [...nodes.subarray(3 * node, 3 * node + 3)]));

/** The nodes around the middle of the atoms, turned as these have. */
function turnedNodes(mesh: CoarseMesh, positions: Float64Array): Float64Array {
  const centered = lessMeanRow(mesh.nodes, atomsOf(mesh, mesh.nodes));
  return multiplyRows(centered, bestRotation(atomsOf(mesh, centered), lessMeanRow(positions)));
}

/** The nodes after the atoms have moved, or `undefined` if the mesh no longer serves. */
export function movedNodes(mesh: CoarseMesh, positions: Float64Array): Float64Array | undefined {
  const [nodes, count] = [turnedNodes(mesh, positions), mesh.atomNodes.length];
  const rest = vec.subtract(positions, atomsOf(mesh, nodes));
  mesh.shares.forEach((share, at) => {
    for (let k = 0; k < 3; k++) nodes[3 * Math.floor(at / count) + k] += share * rest[3 * (at % count) + k];
  });
  for (let cell = 0; 4 * cell < mesh.cells.length; cell++)
    if (!(cellQuality({ ...mesh, nodes }, cell) / cellQuality(mesh, cell) > LEAST_QUALITY)) return undefined;
  return nodes;
}

/** The forces on the atoms, from the gradient of the energy by the nodes of `movedNodes`. */
export function forcesOnAtoms(mesh: CoarseMesh, positions: Float64Array, gradient: Float64Array): Float64Array {
  const [forces, count] = [new Float64Array(positions.length), mesh.atomNodes.length];
  mesh.shares.forEach((share, at) => {
    for (let k = 0; k < 3; k++) forces[3 * (at % count) + k] -= share * gradient[3 * Math.floor(at / count) + k];
  });
  if (count === 1) return forces;
  // The turn takes up the torque. It keeps Σ y × x = 0, for the atoms at x and the turned mesh's atoms at y.
  const [xs, ys, pulls] = [lessMeanRow(positions), atomsOf(mesh, turnedNodes(mesh, positions)), forces].map(rowsOf3);
  const torque = xs.map((x, atom): number[] => vec.cross(x, pulls[atom])).reduce(vec.add);
  // The surplus keeps the inertia of a line of atoms regular.
  const inertia = scaling3((1 + 1e-9) * vec.dot(xs.flat(), ys.flat()));
  xs.forEach((x, atom) => inertia.forEach((_, k) => (inertia[k] -= x[Math.floor(k / 3)] * ys[atom][k % 3])));
  const spin = multiplyRows(torque, invert3(inertia));
  return Float64Array.from(ys.flatMap((y, atom) => vec.subtract(pulls[atom], vec.cross(spin, y))));
}
