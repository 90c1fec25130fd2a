// Follows a system through a list of loads. It cuts its steps where it must, finds where the branch turns unstable, and
// goes on along a stable one.
import { maxAbs } from "../../numerics/arrays.ts";
import { balance, descend, type Attempt, type EquilibriumSettings } from "./equilibrium.ts";
import { Stage, type LoadedSystem } from "./loaded-system.ts";
import { comeToRest, type PseudoTime } from "./pseudo-time.ts";
import { leaveAlong, stabilityOf, stiffnessAlong, type Mode } from "./stability.ts";

export interface LoadStep {
  readonly load: number;
  readonly u: Float64Array;
  /** Those since the last step of the list, failed ones included. */
  readonly iterations: number;
  readonly isStable: boolean;
  readonly lowestEigenvalue?: number;
}

/** Where a stable branch ends: at a `"bifurcation"` it goes on unstable, and at a `"snap"` it turns back. */
export interface Instability {
  readonly kind: "bifurcation" | "snap";
  readonly load: number;
  /** The last stable state before it. */
  readonly before: LoadStep;
  /** The direction in which the body gives way. */
  readonly mode: Float64Array;
}

export interface PathSettings extends EquilibriumSettings {
  /** `"follow"` finds each instability and leaves it; `"watch"` finds the first and stays on the branch; `"ignore"` only minimizes. */
  readonly buckling: "follow" | "watch" | "ignore";
  readonly pseudoTime?: PseudoTime;
  /** How often the first step is halved to begin with. */
  readonly firstCuts?: number;
  /** Hears each step of the list. It may give a reason to stop before that step. */
  onStep(step: LoadStep): string | undefined;
  onInstability(instability: Instability): void;
}

interface Point {
  readonly stage: Stage;
  readonly q: Float64Array;
  readonly u: Float64Array;
  readonly isStable: boolean;
  /** Whether it lies on one smooth branch with the point before it. */
  readonly isSmooth: boolean;
  readonly mode?: Mode;
}

/** How often a step is halved before the run stops, and to locate the first and the later instabilities. */
const [MOST_CUTS, FIRST_CUTS, LATER_CUTS] = [10, 3, 1];
const MOST_ESCAPES = 8;
/** A step that is this many times as fast as the one before may have left its branch. */
const JUMP = 3;
/** How many times its own length the line through two points is trusted beyond them. */
const LONGEST_LINE = 4.5;
/** The iterations that a whole step may take, and as many more with each cut; and those within which the next step may be longer. */
const [PATIENCE, EASY] = [25, 12];

class Path {
  readonly #system: LoadedSystem;
  readonly #settings: PathSettings;
  #stage: Stage | undefined;
  #mode: Mode | undefined;
  #firstEigenvalue: number | undefined;
  #instabilities = 0;
  #earlier: Point | undefined;
  latest: Point | undefined;
  iterations = 0;

  constructor(system: LoadedSystem, settings: PathSettings) {
    [this.#system, this.#settings] = [system, settings];
  }

  #count(attempt: Attempt): Attempt {
    this.iterations += attempt.iterations;
    return attempt;
  }

  /** The line through the last two points, if they lie on one branch or it has less energy; else the last point. */
  #guessAt(stage: Stage, start: Float64Array): Float64Array | undefined {
    const [earlier, latest] = [this.#earlier, this.latest];
    const allowed = (u: Float64Array): { q?: Float64Array; energy: number } => {
      const moves = stage.moves(u);
      const q = moves ? stage.linearStep(u) : stage.reduction.pick(u);
      this.iterations += Number(moves);
      const energy = q ? stage.energyAt(q) : Infinity;
      return { q: energy < Infinity ? q : undefined, energy };
    };
    const ratio = earlier && latest ? (stage.load - latest.stage.load) / (latest.stage.load - earlier.stage.load) : 0;
    if (!(ratio > 0)) return allowed(latest?.u ?? start).q;
    const onward = allowed(latest!.u.map((value, k) => value + ratio * (value - earlier!.u[k])));
    if (onward.q && latest!.isSmooth && ratio < LONGEST_LINE) return onward.q;
    const staying = allowed(latest!.u);
    return onward.energy < staying.energy ? onward.q : staying.q;
  }

  #pointAt(stage: Stage, q: Float64Array, isSmooth: boolean, needsMode: boolean): Point {
    const { isStable, softestMode } = stabilityOf(stage, q, this.#firstEigenvalue);
    const mode = (isStable ? needsMode : this.#settings.buckling === "watch" && needsMode)
      ? softestMode(this.#mode)
      : undefined;
    this.#mode = mode ?? this.#mode;
    return { stage, q, u: stage.reduction.expand(q), isStable, isSmooth, mode };
  }

  /** A stable state below `q`. */
  #settle(stage: Stage, q: Float64Array, needsMode: boolean, patience = Infinity): Point | undefined {
    const { pseudoTime, maxIterations } = this.#settings;
    const settings = { ...this.#settings, maxIterations: Math.min(maxIterations, patience) };
    for (let escapes = 0; escapes < MOST_ESCAPES; escapes++) {
      const attempt = pseudoTime ? comeToRest(stage, q, pseudoTime, this.#settings) : descend(stage, q, settings);
      if (!this.#count(attempt).converged) return undefined;
      const point = this.#pointAt(stage, q, escapes === 0 && !attempt.wasUnstable, needsMode);
      if (point.isStable || this.#settings.buckling === "watch") return point;
      q = leaveAlong(stage, q, stabilityOf(stage, q, this.#firstEigenvalue).softestMode());
    }
    return undefined;
  }

  #report(kind: Instability["kind"], load: number, mode: Float64Array): void {
    const { stage, u } = this.latest!;
    this.#instabilities++;
    this.#settings.onInstability({ kind, load, before: { load: stage.load, u, iterations: 0, isStable: true }, mode });
  }

  /** The load at which the stiffness along the unstable mode passes through zero. */
  #reportBifurcation(stage: Stage, mode: Mode): void {
    const { stage: before, q } = this.latest!;
    const stiffness = q.length === mode.vector.length ? Math.max(0, stiffnessAlong(before, q, mode.vector)) : 0;
    const load = before.load + ((stage.load - before.load) * stiffness) / (stiffness - mode.value);
    this.#report("bifurcation", load, stage.reduction.expand(mode.vector, true));
  }

  /** The equilibrium at `load`, or `undefined` if the step should be cut. It has been cut `cuts` times. */
  #solve(load: number, start: Float64Array, cuts: number, isListed: boolean): Point | undefined {
    const [{ buckling }, { isConservative }, latest] = [this.#settings, this.#system, this.latest];
    const stage = (this.#stage = new Stage(this.#system, load, this.#stage));
    const [guess, needsMode] = [this.#guessAt(stage, start), isListed && buckling !== "ignore"];
    if (!guess) return undefined;
    if (isConservative && !latest) return this.#settle(stage, guess, needsMode);
    if (isConservative && buckling === "ignore") return this.#settle(stage, guess, needsMode, PATIENCE * (1 + cuts));
    const q = guess.slice();
    const point = this.#count(balance(stage, q, this.#settings)).converged
      ? this.#pointAt(stage, q, true, needsMode)
      : undefined;
    const isCutEnough = cuts >= (this.#instabilities === 0 ? FIRST_CUTS : LATER_CUTS);
    if (point && (buckling === "ignore" || !latest?.isStable)) return point;
    if (point?.isStable && !(isConservative && this.#mayHaveJumped(point))) return point;
    if (!isCutEnough) return undefined;
    if (point?.isStable) return this.#reportIfSnapped(point) ? { ...point, isSmooth: false } : point;
    if (point) {
      const mode = stabilityOf(stage, q, this.#firstEigenvalue).softestMode();
      const isStaying = buckling === "watch" || !isConservative;
      const next = isStaying ? point : this.#settle(stage, leaveAlong(stage, q, mode), needsMode);
      if (next) this.#reportBifurcation(stage, mode);
      return next && { ...next, isSmooth: isStaying };
    }
    if (!isConservative || buckling === "watch") return undefined;
    const next = this.#settle(stage, guess, needsMode);
    return next && this.#reportIfSnapped(next) ? { ...next, isSmooth: false } : next;
  }

  /** Whether the body has moved much faster than in the step before. */
  #mayHaveJumped(point: Point): boolean {
    const speed = (from: Point, to: Point): number =>
      maxAbs(to.u.map((value, k) => value - from.u[k])) / Math.abs(to.stage.load - from.stage.load);
    return this.#earlier !== undefined && speed(this.latest!, point) > JUMP * speed(this.#earlier, this.latest!);
  }

  /** After a snap, the body stays where it has gone when the load is taken back. */
  #reportIfSnapped({ u, stage: { load } }: Point): boolean {
    const { stage, u: before } = this.latest!;
    const back = stage.moves(u) ? stage.linearStep(u) : stage.reduction.pick(u);
    if (!back || !this.#count(descend(stage, back, this.#settings)).converged) return false;
    const [jump, rest] = [u, stage.reduction.expand(back)].map((own) => own.map((value, k) => value - before[k]));
    const hasSnapped = maxAbs(rest) > maxAbs(jump) / 2;
    if (hasSnapped) this.#report("snap", (stage.load + load) / 2, jump);
    return hasSnapped;
  }

  /** Whether it has moved on to `load`. */
  advance(load: number, start: Float64Array, cuts: number, isListed: boolean): boolean {
    const point = this.#solve(load, start, cuts, isListed);
    if (!this.latest) this.#firstEigenvalue = point?.mode?.value;
    if (point) [this.#earlier, this.latest] = [this.latest, point];
    return point !== undefined;
  }
}

/** Returns the reason for stopping early, if it did. The steps go to `settings.onStep`. */
export function followLoads(
  system: LoadedSystem,
  start: Float64Array,
  loads: readonly number[],
  settings: PathSettings,
): string | undefined {
  const path = new Path(system, settings);
  const shown = (load: number): number => Number(load.toPrecision(6));
  // After a failure, a few easy steps must pass before the step grows again.
  let [cuts, waiting] = [settings.firstCuts ?? 0, 0];
  for (const target of loads) {
    const from = path.latest?.stage.load;
    if (from === undefined && !path.advance(target, start, 0, true))
      return `No equilibrium was found at the first load, ${shown(target)}. Begin with a smaller one, or raise maxIterations.`;
    // `done` is a sum of powers of two, so it reaches 1 exactly.
    for (let done = 0; from !== undefined && done < 1;) {
      const [next, before] = [Math.min(1, done + 2 ** -cuts), path.iterations];
      if (path.advance(next === 1 ? target : from + next * (target - from), start, cuts, next === 1)) {
        done = next;
        if (path.iterations - before <= EASY && waiting-- <= 0) cuts = Math.max(0, cuts - 1);
        continue;
      }
      [cuts, waiting] = [Math.ceil(-Math.log2(next - done)) + 1, 2];
      if (cuts > MOST_CUTS) {
        const reached = shown(path.latest!.stage.load);
        return `No equilibrium was found beyond the load ${reached}, though the step was halved ${MOST_CUTS} times. The body may carry no more, or the mesh may be too coarse.`;
      }
    }
    const { u, isStable, mode } = path.latest!;
    const reason = settings.onStep({
      load: target,
      u,
      iterations: path.iterations,
      isStable,
      lowestEigenvalue: mode?.value,
    });
    if (reason) return reason;
    path.iterations = 0;
  }
  return undefined;
}
