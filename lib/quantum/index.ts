// The public names of this folder.
import { lazyNamespace } from "../core/on-demand.ts";
import type * as Quantum from "./path-integrals/index.ts";

/**
 * Quantum crystals by path-integral Monte Carlo: `quantum.pathIntegral` for energy and stress, `quantum.elasticConstants`,
 * and `quantum.volumeScan`.
 *
 * @example
 * quantum.pathIntegral(bulk("Ne", { cubic: true }).repeat(3), lennardJones({ epsilon: 0.00317, sigma: 2.79 }), { temperature: 10 });
 */
export const quantum: typeof Quantum = lazyNamespace("quantum/path-integrals");
