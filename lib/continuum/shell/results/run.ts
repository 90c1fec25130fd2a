import { checkText } from "../../../core/checks.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult, type Fact } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { describeRun, loadCurve } from "./run-view.ts";
import type { ShapeOptions } from "./state-view.ts";
import type { GridOptions, ShellState } from "./state.ts";
import { writeVtkSeries } from "./vtk.ts";

/** What a run needs of the state of a shell or a beam, whose picture has the options `Shape`. */
export interface RunState<Shape>
  extends
    Pick<ShellState, "load" | "energy" | "strainEnergy" | "maxDisplacement" | "lowestEigenvalue" | "forces">,
    Partial<Pick<ShellState, "energyPerAtom" | "membraneShare">> {
  plot(options?: Shape): Chart;
}

/** Where a stable branch ends. */
export interface RunInstability<Shape = ShapeOptions> {
  /** At a `"bifurcation"` the branch goes on unstable, and at a `"snap"` the body jumps to a distant one. */
  readonly kind: "bifurcation" | "snap";
  readonly load: number;
  /** The last stable state, bent along the mode in which it gives way. */
  plot(options?: Shape): Chart;
}

/** The states of a body along a list of loads. */
export interface Run<State, Shape> {
  /** Whether every load was reached. If not, `reason` says why, and the rest holds the steps that did converge. */
  readonly converged: boolean;
  readonly reason: string | undefined;
  readonly states: readonly State[];
  readonly final: State;
  /**
   * The load of the first instability, if there was one. It is what the run steps through: the factor on your loads, or an
   * experiment's strain, angle or pressure.
   */
  readonly bucklingLoad: number | undefined;
  /**
   * An experiment's own columns at `bucklingLoad`, such as the `force` of `stretch`. They are continued along the line through the
   * last two steps before it; with fewer steps, it is undefined.
   */
  readonly atBuckling: Readonly<Record<string, number>> | undefined;
  readonly instabilities: readonly RunInstability<Shape>[];
  /** A row for each state. */
  readonly table: Table;
  /** A row for each state and each support, load and contact: its force on the body, and its moment about the origin. */
  readonly reactions: Table;
  readonly seconds: number;
  readonly warnings: string[];
  /** The load curve, or for a single state its shape. */
  plot(): Chart;
}

/** The states of a shell along a list of loads. */
export interface ShellRun extends Run<ShellState, ShapeOptions> {
  /** A name that ends in `.pvd` gets every state, as a series for ParaView; `.vts` or `.vtk` gets the last. */
  writeVtk(path: string, options?: GridOptions): void;
}

/** How an experiment shows its run. */
export interface Presentation<State = ShellState, Shape = ShapeOptions> {
  readonly title: string;
  /** What the load is called. */
  readonly load: string;
  /** The column of the load curve. */
  readonly curve: string;
  /** The experiment's own columns, which come first. */
  columns?(state: State): Record<string, number>;
  readonly units?: Readonly<Record<string, string>>;
  facts?(run: Run<State, Shape>): Fact[];
  /** For the picture of the last state. */
  readonly shape?: Shape;
}

export interface RunParts<State = ShellState, Shape = ShapeOptions> extends Pick<
  Run<State, Shape>,
  "reason" | "instabilities" | "seconds" | "warnings"
> {
  readonly steps: readonly { state: State; iterations: number }[];
}

/** The states after an instability lie on another branch, so none of them is used. */
function columnsAt<State extends { load: number }>(
  load: number | undefined,
  states: readonly State[],
  columns: ((state: State) => Record<string, number>) | undefined,
): Record<string, number> | undefined {
  if (load === undefined || !columns) return undefined;
  const passed = states.findIndex((state) => (state.load - load) * (states[0].load - load) <= 0);
  const [earlier, last] = (passed < 0 ? states : states.slice(0, passed)).slice(-2);
  if (!last || last.load === earlier.load) return undefined;
  const [before, share] = [columns(earlier), (load - last.load) / (last.load - earlier.load)];
  return Object.fromEntries(
    Object.entries(columns(last)).map(([name, value]) => [name, value + share * (value - before[name])]),
  );
}

export function runOf<State extends RunState<Shape>, Shape>(
  { steps, reason, instabilities, seconds, warnings }: RunParts<State, Shape>,
  shown: Presentation<State, Shape>,
): Run<State, Shape> {
  const states = steps.map(({ state }) => state);
  const rows = steps.map(({ state, iterations }) => {
    const { load, strainEnergy, energy, energyPerAtom, membraneShare, maxDisplacement, lowestEigenvalue } = state;
    const own = shown.columns?.(state);
    const usual = { strainEnergy, energy, energyPerAtom, membraneShare, maxDisplacement, lowestEigenvalue, iterations };
    return {
      [shown.load]: load,
      ...own,
      ...Object.fromEntries(
        Object.entries(usual).filter(([key, value]) => value !== undefined && !(own && key in own)),
      ),
    };
  });
  const units = {
    strainEnergy: "eV",
    energy: "eV",
    energyPerAtom: "eV",
    maxDisplacement: "Å",
    lowestEigenvalue: "eV/Å^2",
    ...shown.units,
  };
  const forces = states.flatMap((state) =>
    Object.entries(state.forces).map(([name, resultant]) => ({ load: state.load, name, ...resultant })),
  );
  const components = (["force", "moment"] as const).flatMap((kind) =>
    [..."XYZ"].map((axis, c) => ({ name: kind + axis, kind, c })),
  );
  const run: Run<State, Shape> = {
    converged: reason === undefined,
    reason,
    states,
    final: states.at(-1)!,
    bucklingLoad: instabilities[0]?.load,
    atBuckling: columnsAt(instabilities[0]?.load, states, shown.columns),
    instabilities: instabilities.slice(),
    table: createTable(rows, { units: Object.fromEntries(Object.entries(units).filter(([name]) => name in rows[0])) }),
    reactions: createTable(
      {
        [shown.load]: forces.map(({ load }) => load),
        name: forces.map(({ name }) => name),
        ...Object.fromEntries(components.map(({ name, kind, c }) => [name, forces.map((row) => row[kind][c])])),
      },
      {
        units: {
          [shown.load]: shown.units?.[shown.load],
          ...Object.fromEntries(components.map(({ name, kind }) => [name, kind === "force" ? "eV/Å" : "eV"])),
        },
      },
    ),
    seconds,
    warnings: [...(reason ? [`The run stopped early. ${reason}`] : []), ...warnings],
    plot: () => (states.length > 1 ? loadCurve(run, shown) : run.final.plot(shown.shape)),
  };
  return asResult(run, () => describeRun(run, shown));
}

export function shellRunOf(parts: RunParts, shown: Presentation): ShellRun {
  const run = runOf(parts, shown);
  const writeVtk: ShellRun["writeVtk"] = (path, options) => {
    if (!/\.pvd$/i.test(checkText("writeVtk", "path", path))) return run.final.writeVtk(path, options);
    writeVtkSeries(
      path,
      run.states.map((state) => ({ load: state.load, write: (file) => state.writeVtk(file, options) })),
    );
  };
  return Object.assign(run, { writeVtk });
}
