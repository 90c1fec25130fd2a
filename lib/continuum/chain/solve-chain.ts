import { checkInteger } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { Reduction } from "../../numerics/sparse/linear-constraints.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { loadsOf, pathSettingsOf, type SolverOptions } from "../shell/solve.ts";
import { followLoads, type LoadStep } from "../statics/load-steps.ts";
import { Stage } from "../statics/loaded-system.ts";
import { ChainSystem, type ChainLoad, type ChainSupport } from "./chain-system.ts";
import { describeChainRun, shapesChart } from "./chain-view.ts";
import { checkChain, type Chain } from "./chain.ts";
import { atomsOf, elementsOf, type Discretization } from "./discretizations.ts";

export interface SolveChainOptions extends Omit<SolverOptions, "pseudoTime"> {
  supports?: readonly ChainSupport[];
  loads?: readonly ChainLoad[];
  /** A number of equal steps of the load from 0 to 1 (default 10), or the loads themselves. */
  steps?: number | readonly number[];
  /** Solves the continuum, on this many cubic Hermite elements. Default: the atoms themselves. */
  elements?: number;
  /** For each element. Default 8. Fewer ease the locking of a coarse mesh. */
  gaussPoints?: number;
  /** Of the continuum: `"exponential"` (the default), or `"standard"`, which has no stiffness in bending. */
  rule?: Choice<"exponential" | "standard">;
}

export interface ChainRun {
  /** Whether every load was reached. If not, `warnings` says why. */
  readonly converged: boolean;
  readonly bucklingLoad: number | undefined;
  /** A row for each load: `load`, `strainEnergy` and `iterations`. */
  readonly table: Table;
  /** For each load, points of the chain: `load`, `at`, `x` and `y`. */
  readonly shapes: Table;
  /** For each load and support, by its index: `forceX`, `forceY` and `moment` on the chain. */
  readonly reactions: Table;
  /** For each of Newton's steps: `load`, `iteration` and `unbalancedEnergy`, the work of the unbalanced forces along it. */
  readonly convergence: Table;
  /** `[x, y]` at the last load, of the atom or node at a place from 0 to 1. */
  position(at: number): number[];
  readonly warnings: string[];
  /** The shapes. */
  plot(): Chart;
}

const CALLER = "cauchyBorn.solveChain";

function discretize(chain: Chain, { elements, gaussPoints, rule }: SolveChainOptions): Discretization {
  if (elements === undefined && (gaussPoints ?? rule) !== undefined)
    throw new TypeError(`${CALLER}: gaussPoints and rule belong to the continuum, so give elements too.`);
  if (elements === undefined) return atomsOf(chain);
  return elementsOf(
    chain,
    checkInteger(CALLER, "elements", elements, chain.closed ? 3 : 1, 5000),
    checkInteger(CALLER, "gaussPoints", gaussPoints ?? 8, 2, 30),
    checkChoice(CALLER, "rule", rule ?? "exponential", ["exponential", "standard"]) === "exponential",
  );
}

function checkRegular(system: ChainSystem, isStandard: boolean): void {
  const singular = (cause: string): Error => new RangeError(`${CALLER}: the stiffness matrix is singular: ${cause}.`);
  const stage = new Stage(system, 0);
  if (stage.reduction.redundant.length > 0) throw new RangeError(`${CALLER}: two supports hold the same motion.`);
  if (!system.isHeld()) throw singular("the supports leave a rigid motion free. Add one, or clamp one");
  if (!isStandard) return;
  const tangent = stage.hessian(new Float64Array(stage.reduction.free.length));
  if (!stage.solverFor(tangent).factorize(tangent, true).isPositiveDefinite)
    throw singular("the standard rule gives no stiffness in bending. Use the exponential one");
}

function reactionsOf(system: ChainSystem, body: Discretization, { u, load }: LoadStep): object[] {
  const gradient = new Float64Array(u.length);
  system.evaluate(u, load, gradient);
  const multipliers = new Reduction(u.length, system.constraintsAt(load)).multipliers(gradient);
  let index = 0;
  return system.supports.map((constraints, support) => {
    const row: Record<string, number> = { load, support, forceX: 0, forceY: 0, moment: 0 };
    for (const { reaction, terms } of constraints)
      row[reaction] = multipliers[index++] * (reaction === "moment" ? body.armOf(terms, u) : 1);
    return row;
  });
}

/**
 * The equilibria of a chain as its loads rise: of its atoms, or with `elements` of the curve that the exponential Cauchy-Born rule
 * makes of it (Walchshofer, 2007, diploma thesis, TU Graz). Steps and buckling are as for `shell.solve`.
 *
 * @example
 * const ring = cauchyBorn.chain({ bonds: 64, bondLength: 1.3, closed: true, parameters: { EA: 95, EI: 3.6 } });
 * cauchyBorn.solveChain(ring, { elements: 32, supports: [{ at: 0 }, { at: 0.5, displacement: [0, -12] }] });
 */
export function solveChain(chain: Chain, options: SolveChainOptions): ChainRun {
  checkChain(CALLER, chain);
  checkOptions(CALLER, options, [
    "supports",
    "loads",
    "steps",
    "elements",
    "gaussPoints",
    "rule",
    "buckling",
    "tolerance",
    "maxIterations",
  ]);
  const [body, loads] = [discretize(chain, options), loadsOf(CALLER, options.steps, 1, 10)];
  const [system, settings] = [new ChainSystem(chain, body, options), pathSettingsOf(CALLER, options, "follow")];
  const start = new Float64Array(system.size);
  checkRegular(system, options.rule === "standard");

  const [steps, instabilities] = [[] as LoadStep[], [] as number[]];
  function finish(reason: string | undefined): ChainRun {
    const curves = steps.map(({ u }) => body.curve(body.start.map((value, k) => value + u[k])));
    const unstable = steps.find(({ isStable }) => !isStable);
    let iteration = 0;
    const run: ChainRun = {
      converged: reason === undefined,
      bucklingLoad: instabilities[0],
      table: createTable(
        steps.map(({ load, u, iterations }) => ({ load, strainEnergy: system.strainEnergy(u), iterations })),
      ),
      shapes: createTable(curves.flatMap((curve, k) => curve.map((point) => ({ load: steps[k].load, ...point })))),
      reactions: createTable(steps.flatMap((step) => reactionsOf(system, body, step))),
      convergence: createTable(
        system.history.map(({ load, unbalancedEnergy }, k, all) => ({
          load,
          iteration: (iteration = all[k - 1]?.load === load ? iteration + 1 : 1),
          unbalancedEnergy,
        })),
      ),
      position: (at) =>
        [0, 1].map((c) => body.stride * system.nodeAt(at) + c).map((k) => body.start[k] + steps.at(-1)!.u[k]),
      warnings: [
        ...(reason ? [`The run stopped early. ${reason}`] : []),
        ...(unstable ? [`From the load ${unstable.load}, the equilibrium is unstable.`] : []),
        ...(options.rule === "standard"
          ? ["The standard rule has no stiffness in bending, so only tension holds this shape."]
          : []),
      ],
      plot: () => shapesChart(curves, title),
    };
    return asResult(run, () => describeChainRun(run, title));
  }
  const title = `${chain.closed ? "Ring" : "Chain"} of ${chain.bonds} bonds, ${options.elements ? `on ${options.elements} elements` : "as atoms"}`;
  const reason = withProgress(title, (progress) => {
    progress.keep(() => (steps.length > 0 ? finish("It was interrupted.") : undefined));
    return followLoads(system, start, loads, {
      ...settings,
      onIteration: () => progress.update(steps.length / loads.length),
      onInstability: ({ load }) => void instabilities.push(load),
      onStep: (step) => void steps.push(step),
    });
  });
  if (steps.length === 0) throw new Error(`${CALLER}: ${reason}`);
  return finish(reason);
}
