// Small problems of each dimension, for the tests of the quasicontinuum.
import { System, termsOf } from "../../dist/lib/coupling/qc/assembly/system.js";
import { Random } from "../../dist/lib/numerics/random.js";
import { builtinPotential, bulk, lennardJones, orientCrystal, qc } from "../support/library.ts";

export const pair = (cutoff) => lennardJones({ epsilon: 1, sigma: 2 ** (-1 / 6), cutoff, truncation: "plain" });
export const aluminum = builtinPotential("ercolessi-adams");
export const fcc = bulk("Cu", { cubic: true, a: Math.SQRT2 });
export const columns = orientCrystal(bulk("Al", { a: 4.03208 }), { x: [1, 1, 1], y: [-1, 1, 0] });

const graded = (problem, halfWidth) => qc.gradedMesh(problem, { halfWidth, growth: 2 });

export const MESHES = {
  chain: () => graded(qc.problem(qc.chain(), pair(3.5), { cells: [200], border: 4, vacancies: [[0]] }), 8),
  sheet: () => graded(qc.problem(qc.triangular(), pair(2.1), { cells: [50, 30], border: 2.1, vacancies: [[0, 0]] }), 4),
  columns: () => graded(qc.problem(columns, aluminum, { cells: [12, 24], periodic: true, vacancies: [[0, 0]] }), 6),
  solid: () => graded(qc.problem(fcc, pair(1.5), { cells: [14, 14, 14], border: 1.5, vacancies: [[0, 0, 0]] }), 2.2),
};

export const randomField = (mesh, size, seed = 1) =>
  new Random(seed)
    .fillNormal(new Float64Array(3 * mesh.nodeCount))
    .map((x, k) => (k % 3 < mesh.problem.components ? size * x : 0));

export function systemOf(mesh, rule) {
  const F = mesh.problem.deformationAt(0);
  return new System(mesh, termsOf(mesh, rule, F, new Float64Array(3 * mesh.nodeCount)), { F, load: 0 });
}
