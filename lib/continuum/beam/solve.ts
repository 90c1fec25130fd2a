import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { linspace } from "../../numerics/vectors.ts";
import { formatNumber } from "../../present/format.ts";
import { withProgress } from "../../present/progress.ts";
import { runOf, type Presentation, type RunInstability } from "../shell/results/run.ts";
import { loadsOf, pathSettingsOf, type SolverOptions as ShellSolverOptions } from "../shell/solve.ts";
import { followLoads, type Instability } from "../statics/load-steps.ts";
import { BeamSystem, type Actions } from "./beam-system.ts";
import type { BeamRun } from "./results/run.ts";
import type { BeamShapeOptions } from "./results/state-view.ts";
import { stateOf, type BeamState } from "./results/state.ts";
import { checkRod, type Rod } from "./rod.ts";
import { sectionOf, type Section, type SectionSource } from "./section.ts";

export type SolverOptions = Omit<ShellSolverOptions, "pseudoTime">;

export const SOLVER_OPTIONS = ["buckling", "tolerance", "maxIterations"] as const;

export interface SolveOptions extends Actions, SolverOptions {
  /** A number of equal steps of the load from 0 to 1 (default 10), or the loads themselves. Steps between are cut as needed. */
  steps?: number | readonly number[];
}

type BeamInstability = RunInstability<BeamShapeOptions>;

/** The size of a drawn mode, over the beam's length. */
const MODE_SIZE = 0.1;

function instabilityOf(system: BeamSystem, { kind, load, before, mode }: Instability, title: string): BeamInstability {
  const factor = (MODE_SIZE * system.length) / maxAbs(mode);
  const u = before.u.map((value, k) => value + factor * mode[k]);
  const plot: BeamInstability["plot"] = (options) =>
    stateOf({ system, u, load: before.load }, `The mode at ${title}`).state.plot(options);
  return { kind, load, plot };
}

/** In degrees, for a clamp in one step. After two whole turns its quaternion is back where it was, and the beam would not notice. */
const MOST_TURN = 180;
const MOST_PIECES = 10_000;

/** The loads, and between them as many unlisted ones as the turning clamps need. */
function pathOf(
  caller: string,
  { supports }: BeamSystem,
  loads: readonly number[],
): { load: number; isListed: boolean }[] {
  return loads.flatMap((load, k) => {
    const turn = maxAbs(
      supports.map(({ angleAt }) => (angleAt ? angleAt(load) - (k > 0 ? angleAt(loads[k - 1]) : 0) : 0)),
    );
    const pieces = Math.max(1, Math.ceil(turn / MOST_TURN));
    if (pieces > (k > 0 ? MOST_PIECES : 1))
      throw new RangeError(
        `${caller}: a clamp turns by ${formatNumber(turn, 4)}° ${k > 0 ? "in one step. Its angle is in degrees for a unit of load" : "at the first load. Begin the steps where it has turned by half a turn at most"}.`,
      );
    const between = pieces > 1 ? linspace(loads[k - 1], load, pieces + 1).slice(1, -1) : [];
    return [...between.map((own) => ({ load: own, isListed: false })), { load, isListed: true }];
  });
}

/** `solve` for the experiments, which have read their own options. */
export function runBeam(
  caller: string,
  rod: Rod,
  section: Section,
  options: Omit<SolveOptions, "steps"> & { steps: readonly number[] },
  shown: Presentation<BeamState, BeamShapeOptions>,
): BeamRun {
  const [began, loads, system] = [performance.now(), options.steps, new BeamSystem(caller, rod, section, options)];
  const [start, path] = [system.restAt(loads[0]), pathOf(caller, system, loads)];
  const usual = system.isConservative && system.walls.length === 0 ? "follow" : "ignore";
  const settings = pathSettingsOf(caller, options, usual);
  if (system.evaluate(start, loads[0], start.slice()) === Infinity)
    throw new RangeError(
      `${caller}: at the first load the beam reaches into a wall. Move the wall back, or turn its normal toward the beam.`,
    );

  const [steps, instabilities]: [{ state: BeamState; iterations: number }[], BeamInstability[]] = [[], []];
  const warnings = new Map<string, string>();
  const where = (load: number): string =>
    [shown.load, formatNumber(load, 4), shown.units?.[shown.load] ?? []].flat().join(" ");
  function finish(reason: string | undefined): BeamRun {
    const seconds = (performance.now() - began) / 1000;
    return runOf({ steps, instabilities, reason, seconds, warnings: [...warnings.values()] }, shown);
  }
  let [reached, spent] = [0, 0];
  const reason = withProgress(shown.title, ({ keep, update }) => {
    keep(() => steps[0] && finish("It was interrupted."));
    const stops = path.map(({ load }) => load);
    return followLoads(system, start, stops, {
      ...settings,
      onIteration: () => update(steps.length / loads.length),
      onInstability: (found) => void instabilities.push(instabilityOf(system, found, where(found.load))),
      onStep({ load, u, iterations, isStable, lowestEigenvalue }) {
        spent += iterations;
        if (!path[reached++].isListed) return undefined;
        const { state, doubts } = stateOf({ system, u, load }, `At ${where(load)}`, lowestEigenvalue);
        if (!isStable && system.isConservative) doubts.push("the equilibrium is unstable");
        for (const doubt of doubts) warnings.set(doubt, warnings.get(doubt) ?? `From ${where(load)}, ${doubt}.`);
        steps.push({ state, iterations: spent });
        return void (spent = 0);
      },
    });
  });
  if (steps.length === 0) throw new Error(`${caller}: ${reason}`);
  return finish(reason);
}

/**
 * The equilibria of a geometrically exact beam (Simo, 1985, Comput. Methods Appl. Mech. Eng.) as a load rises. Its
 * strains are Γ = Λᵀr′ − E3 and Ω = axial(ΛᵀΛ′), for the center line r and the frame Λ. Steps and buckling are as in `shell.solve`.
 *
 * @example
 * beam.solve(beam.rod({ length: 300 }), { GA: 291, EA: 581, EI: 47400, GJ: 56300 }, {
 *   supports: [beam.clamp("start")],
 *   loads: [beam.pointForce("end", [0, 0, -2])],
 * }).bucklingLoad;
 */
export function solve(rod: Rod, section: SectionSource, options: SolveOptions = {}): BeamRun {
  const caller = "beam.solve";
  checkRod(caller, rod);
  const checked = sectionOf(caller, section);
  checkOptions(caller, options, ["supports", "loads", "contacts", "steps", ...SOLVER_OPTIONS]);
  const shown = { title: `A beam of ${formatNumber(rod.length, 4)} Å`, load: "load", curve: "maxDisplacement" };
  return runBeam(caller, rod, checked, { ...options, steps: loadsOf(caller, options.steps, 1, 10) }, shown);
}
