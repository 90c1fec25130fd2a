// The public names of this folder.
import { lazyNamespace } from "../core/on-demand.ts";
import type * as Bridging from "./bridging/index.ts";
import type * as Homogenization from "./homogenization/index.ts";
import type * as Quasicontinuum from "./qc/index.ts";
import type * as Reconstruction from "./reconstruction/index.ts";

/**
 * The quasicontinuum: `qc.problem`, a mesh such as `qc.gradedMesh`, a rule such as `qc.central()`, and `qc.solve` or `qc.compare`.
 *
 * @example
 * const problem = qc.problem(qc.triangular(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.2 }), {
 *   cells: [40, 24],
 *   border: 5,
 *   vacancies: [[0, 0]],
 * });
 * const mesh = qc.gradedMesh(problem);
 * const solution = qc.solve(mesh, qc.consistent());
 */
export const qc: typeof Quasicontinuum = lazyNamespace("coupling/qc");

/**
 * Atoms and finite elements in one dynamic simulation of a sheet: `bridging.problem`, and then `equilibrate`, `shear`,
 * `stretch`, `bend` or `indent`.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.indent(sheet, { depth: 2, speed: 0.02, equilibrationTime: 50 });
 */
export const bridging: typeof Bridging = lazyNamespace("coupling/bridging");

/**
 * Orbital-free DFT with the density solved in a few cells and interpolated in the others: `reconstruction.crystal` or
 * `reconstruction.chain`, and then `solve`, `compare` or `relax`.
 *
 * @example
 * const row = bulk("Al", { cubic: true }).repeat([16, 1, 1]).remove([1]);
 * reconstruction.compare(reconstruction.crystal(row, ofdft({ accuracy: 0.1 }), { cells: [16, 1, 1] }));
 */
export const reconstruction: typeof Reconstruction = lazyNamespace("coupling/reconstruction");

/**
 * A defect in a crystal whose electrons are averaged into a continuum: `homogenization.cellSize` says how large a supercell
 * must be, from `unitCell`, `screening` and the correctors.
 *
 * @example
 * homogenization.cellSize(bulk("Al", { cubic: true }), ofdft(), { defect: { vacancy: 0 }, tolerance: 0.002 });
 */
export const homogenization: typeof Homogenization = lazyNamespace("coupling/homogenization");
