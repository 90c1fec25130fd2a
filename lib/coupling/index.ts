// The public names of this folder.
import { lazyNamespace } from "../core/on-demand.ts";
import type * as Quasicontinuum from "./qc/index.ts";

/**
 * The quasicontinuum: `qc.problem`, a mesh such as `qc.gradedMesh`, a rule such as `qc.central()`, and `qc.solve` or `qc.compare`.
 *
 * @example
 * const problem = qc.problem(qc.triangular(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.2 }), {
 *   cells: [100, 60],
 *   border: 5,
 *   vacancies: [[0, 0]],
 * });
 * qc.compare(qc.gradedMesh(problem), [qc.central(), qc.quadrature(), qc.consistent()]);
 */
export const qc: typeof Quasicontinuum = lazyNamespace("coupling/qc");
