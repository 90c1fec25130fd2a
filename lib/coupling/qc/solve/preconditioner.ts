// A Laplacian on the nodes, which stands in for the stiffness, so that a minimizer takes as few steps for any size.
import { growingFloats } from "../../../numerics/key-index.ts";
import { multigrid } from "../../../numerics/sparse/multigrid.ts";
import { assemble } from "../../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../../numerics/sparse/sparse-solver.ts";
import type { Unknowns } from "../assembly/unknowns.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf, ROUNDING } from "../problem/lattice.ts";

/** By dimension: above so many nodes, multigrid is quicker than factors. */
const MOST_FACTORIZED = [NaN, Infinity, 150_000, 1000];
/** Each edge of an element has at least this share of a plain spring's stiffness. */
const LEAST_SHARE = 0.02;

/** Three numbers a spring: two nodes and a stiffness. */
function springsOf(mesh: Mesh): Float64Array {
  const [{ size, corners, problem, hasElement }, springs] = [mesh, growingFloats()];
  const { body, vacancies, cracks, interactions, dimension } = problem;
  const add = (a: number, b: number, stiffness: number): void => {
    const from = mesh.siteOf(a);
    const to = mesh.siteOf(b);
    if (a === b || vacancies.has(from) || vacancies.has(to)) return;
    const isCut = cracks.length > 0 && problem.isCut(body.positionOf(from), body.positionOf(to));
    springs.push(a);
    springs.push(b);
    springs.push(isCut ? 1e-6 * stiffness : stiffness);
  };
  const g = mesh.gradients();
  const product = (a: number, b: number): number =>
    g[3 * a] * g[3 * b] + g[3 * a + 1] * g[3 * b + 1] + g[3 * a + 2] * g[3 * b + 2];
  for (let a = 0; a < corners.length; a++) {
    const element = Math.floor(a / size);
    for (let b = size * element; b < a; b++)
      add(
        corners[a],
        corners[b],
        mesh.volumeOf(element) * Math.max(-product(a, b), LEAST_SHARE * Math.min(product(a, a), product(b, b))),
      );
  }
  const nearest = body.grains.map(({ lattice }) => lattice.stepsWithin(body.spacing * (1.16 + ROUNDING)));
  const stiffness = problem.components / (nearest[0].length * body.spacing ** 2);
  for (let node = 0; node < mesh.nodeCount; node++) {
    const site = mesh.siteOf(node);
    for (const { offset } of hasElement[node] ? [] : nearest[grainOf(site)]) {
      for (const sign of [1, -1]) {
        const other = mesh.nodeAt(site + sign * offset);
        if (other < 0)
          for (const { node: far, share } of mesh.sharesAt(site + sign * offset)) add(node, far, share * stiffness);
        else if (sign > 0 || hasElement[other]) add(node, other, stiffness);
      }
    }
    if (body.grains.length === 1 || !mesh.isResolved(node)) continue;
    for (const { lattice } of body.grains.slice(grainOf(site) + 1))
      lattice.forEachSiteNear(body.positionOf(site), Math.min(interactions.range, 1.1 * body.spacing), (other) => {
        if (mesh.nodeAt(other) >= 0)
          add(node, mesh.nodeAt(other), stiffness / (dimension < problem.components ? 2 : 1));
      });
  }
  return springs.used;
}

/** Gives the function that replaces a vector of unknowns by the Laplacian's solution for it, component by component. */
export function laplacePreconditioner(mesh: Mesh, { indexOf }: Unknowns): (vector: Float64Array) => void {
  const springs = springsOf(mesh);
  const made: { nodes: Int32Array; components: number[]; solve(b: Float64Array): Float64Array }[] = [];
  for (let a = 0; a < mesh.problem.components; a++) {
    const nodes = new Int32Array(mesh.nodeCount).map((_, node) => node).filter((node) => indexOf[3 * node + a] >= 0);
    const twin = made.find(
      (own) => own.nodes.length === nodes.length && own.nodes.every((node, k) => node === nodes[k]),
    );
    twin?.components.push(a);
    if (twin || nodes.length === 0) continue;
    const rowOf = new Int32Array(mesh.nodeCount).fill(-1);
    nodes.forEach((node, row) => (rowOf[node] = row));
    // A trace on the diagonal keeps it regular where nothing holds the body.
    const diagonal = new Float64Array(mesh.nodeCount).fill(1e-30);
    for (let k = 0; k < springs.length; k += 3)
      for (let end = k; end < k + 2; end++) diagonal[springs[end]] += springs[k + 2] * (1 + 1e-11);
    const matrix = assemble(nodes.length, (add) => {
      nodes.forEach((node, row) => add(row, row, diagonal[node] > 1e-29 ? diagonal[node] : 1));
      for (let k = 0; k < springs.length; k += 3) {
        const i = rowOf[springs[k]];
        const j = rowOf[springs[k + 1]];
        if (i < 0 || j < 0) continue;
        add(i, j, -springs[k + 2]);
        add(j, i, -springs[k + 2]);
      }
    });
    const isLarge = nodes.length > MOST_FACTORIZED[mesh.problem.dimension];
    made.push({
      nodes,
      components: [a],
      solve: isLarge ? multigrid(matrix, [], true) : new SparseSolver(matrix).factorize(matrix, true).solveRoughly,
    });
  }
  const room = new Float64Array(mesh.nodeCount);
  return (vector) => {
    for (const { nodes, components, solve } of made) {
      const b = room.subarray(0, nodes.length);
      for (const a of components) {
        for (let k = 0; k < nodes.length; k++) b[k] = vector[indexOf[3 * nodes[k] + a]];
        const solved = solve(b);
        for (let k = 0; k < nodes.length; k++) vector[indexOf[3 * nodes[k] + a]] = solved[k];
      }
    }
  };
}
