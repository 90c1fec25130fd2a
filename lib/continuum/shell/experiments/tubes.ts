// Experiments on a tube. Each first lets the free tube relax, and measures from there.
import { checkBoolean, checkFinite } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Load } from "../actions/action.ts";
import { pointForce, pressure } from "../actions/loads.ts";
import { clamp, hold } from "../actions/supports.ts";
import type { Material } from "../materials/material.ts";
import type { Presentation, ShellRun } from "../results/run.ts";
import type { ShellState } from "../results/state.ts";
import type { Actions } from "../shell-system.ts";
import { lastLoad, loadsOf, runShell, SOLVER_OPTIONS, type SolverOptions } from "../solve.ts";
import type { Surface } from "../surface/surface.ts";
import { holdPeriod, withFreePeriod } from "./free-period.ts";
import { relaxTube, ringAt, sizesOf, type RelaxedTube } from "./relax-tube.ts";

export interface TubeLoadOptions extends SolverOptions {
  /** A number of equal steps (default 20), or the loads themselves. */
  steps?: number | readonly number[];
  /** Two opposite forces of this size in eV/Å, which stay at the middle of the tube throughout. Default 0. */
  imperfection?: number;
}

const TUBE_OPTIONS = ["steps", "imperfection", ...SOLVER_OPTIONS] as const;

interface TubeExperiment {
  readonly caller: string;
  readonly last: number;
  /** The direction of the imperfection's force at (radius, 0, length/2). */
  readonly flaw: readonly number[];
  readonly actions: (relaxed: RelaxedTube) => Actions;
  readonly shown: Presentation;
}

function loadTube(
  surface: Surface,
  material: Material,
  options: TubeLoadOptions,
  experiment: TubeExperiment,
): ShellRun {
  const { caller, last, flaw, shown } = experiment;
  const [{ radius, length }, steps] = [sizesOf(caller, surface, false), loadsOf(caller, options.steps, last, 20)];
  const size = checkFinite(caller, "imperfection", options.imperfection ?? 0);
  const flaws = (size === 0 ? [] : [1, -1]).map((side): Load =>
    pointForce(
      [side * radius, 0, length / 2],
      flaw.map((part) => side * size * part),
      { name: "imperfection", ramp: () => 1 },
    ),
  );
  const relaxed = relaxTube(surface, material);
  const { supports, loads = [] } = experiment.actions(relaxed);
  const membraneOf = ({ membraneShare, strainEnergy }: ShellState): number => membraneShare * strainEnergy || 0;
  const columns = (state: ShellState): Record<string, number> => ({
    ...shown.columns!(state),
    addedEnergy: state.strainEnergy - relaxed.strainEnergy,
    membraneShare:
      state.load === 0 && size === 0
        ? NaN
        : (membraneOf(state) - membraneOf(relaxed)) / (state.strainEnergy - relaxed.strainEnergy),
    ...(material.areaPerAtom && { addedEnergyPerAtom: state.energyPerAtom! - relaxed.energyPerAtom! }),
  });
  const units = { ...shown.units, addedEnergy: "eV", addedEnergyPerAtom: "eV" };
  // A list that does not begin at rest is reached from there, so that no instability is passed over.
  const all = {
    ...options,
    supports,
    loads: [...loads, ...flaws],
    steps: steps[0] === 0 ? steps : [0, ...steps],
    start: relaxed,
  };
  return runShell(caller, surface, material, all, { ...shown, columns, units });
}

export interface TwistOptions extends TubeLoadOptions {
  /** In degrees at each end. The two turn against each other, so the whole twist is twice this. */
  angle?: number;
  /** Lets the top ring slide along the axis. Default false. */
  freeLength?: boolean;
}

/**
 * Torsion between rigid end rings, through buckling. The table has the `torque`, the `axialForce` (positive in tension), and
 * the `addedEnergy` over the relaxed tube, with its `membraneShare`. The imperfection is a couple about the axis.
 *
 * @example
 * shell.twist(shell.nanotube(12, 6, { length: 67.4 }), shell.graphene(), { angle: 20 }).bucklingLoad;
 */
export function twist(surface: Surface, material: Material, options: TwistOptions): ShellRun {
  const caller = "shell.twist";
  sizesOf(caller, surface);
  checkOptions(caller, options, ["angle", "freeLength", ...TUBE_OPTIONS]);
  const slide = checkBoolean(caller, "freeLength", options.freeLength ?? false) ? "z" : "";
  const axis = [0, 0, 1];
  return loadTube(surface, material, options, {
    caller,
    last: lastLoad(caller, "angle", options.angle, options.steps),
    flaw: [0, 1, 0],
    actions: () => ({
      supports: [
        clamp("bottom", { rotation: { axis, angle: -1 } }),
        clamp("top", { rotation: { axis, angle: 1 }, slide }),
      ],
    }),
    shown: {
      title: `Torsion of the ${surface.name}`,
      load: "angle",
      curve: "torque",
      columns: ({ forces: { top, bottom } }) => ({
        torque: (top.moment[2] - bottom.moment[2]) / 2,
        axialForce: top.force[2],
      }),
      units: { angle: "deg", torque: "eV", axialForce: "eV/Å" },
    },
  });
}

/**
 * Bending about y between rigid end rings, with no axial force, through kinking. `angle` is in degrees at each end. The
 * table has the `moment` and the `addedEnergy`. The imperfection pinches the tube in the plane of bending.
 *
 * @example
 * shell.bend(shell.nanotube(10, 10, { length: 100 }), shell.graphene(), { angle: 25 });
 */
export function bend(surface: Surface, material: Material, options: TubeLoadOptions & { angle?: number }): ShellRun {
  const caller = "shell.bend";
  sizesOf(caller, surface);
  checkOptions(caller, options, ["angle", ...TUBE_OPTIONS]);
  const axis = [0, 1, 0];
  return loadTube(surface, material, options, {
    caller,
    last: lastLoad(caller, "angle", options.angle, options.steps),
    flaw: [-1, 0, 0],
    actions: () => ({
      supports: [
        clamp("bottom", { rotation: { axis, angle: -1 } }),
        clamp("top", { rotation: { axis, angle: 1 }, slide: "z" }),
      ],
    }),
    shown: {
      title: `Bending of the ${surface.name}`,
      load: "angle",
      curve: "moment",
      columns: ({ forces: { top, bottom } }) => ({ moment: (top.moment[1] - bottom.moment[1]) / 2 }),
      units: { angle: "deg", moment: "eV" },
      shape: { azimuth: -80, elevation: 5 },
    },
  });
}

export interface StretchOptions extends TubeLoadOptions {
  /** The change of length over the relaxed length. Negative for compression. */
  strain?: number;
  /** Holds the ends only along the axis, so that they shrink and turn freely. Default false: rigid rings. */
  freeEnds?: boolean;
}

/**
 * Tension or compression along the axis. The table has the `force`, the nominal `stress`, the `stretch` of the unrelaxed
 * length, and the `twist` for each such length, which a chiral tube shows with `freeEnds`. The imperfection pinches it. A
 * periodic tube has its period changed.
 *
 * @example
 * shell.stretch(shell.nanotube(9, 3, { length: 50 }), shell.graphene(), { strain: 0.15, freeEnds: true });
 */
export function stretch(tube: Surface, material: Material, options: StretchOptions): ShellRun {
  const caller = "shell.stretch";
  const { radius, length } = sizesOf(caller, tube, false);
  const isPeriodic = tube.edgeNames.length === 0;
  const surface = isPeriodic ? withFreePeriod(tube) : tube;
  checkOptions(caller, options, ["strain", "freeEnds", ...TUBE_OPTIONS]);
  const isFree = checkBoolean(caller, "freeEnds", options.freeEnds ?? false);
  if (isFree && isPeriodic) throw new TypeError(`${caller}: a periodic tube has no ends to free.`);
  const last = lastLoad(caller, "strain", options.strain, options.steps);
  if (Math.abs(last) >= 1) throw new RangeError(`${caller}: strain is a fraction, such as 0.05, but got ${last}.`);
  const lengthOf = (state: ShellState): number =>
    isPeriodic ? length + state.displacements.at(-1)! : state.at([radius, 0, length]).z - state.at([radius, 0, 0]).z;
  function columns(state: ShellState): Record<string, number> {
    const [low, high] = [0.25, 0.75].map((share) => ringAt(state, radius, share * length));
    const turns = low.map(({ x, y }, k) => Math.atan2(x * high[k].y - y * high[k].x, x * high[k].x + y * high[k].y));
    const force = (state.forces.top ?? state.forces.period).force[2];
    return {
      force,
      stress: (N_PER_M_PER_EV_PER_A2 * force) / (2 * Math.PI * radius),
      stretch: lengthOf(state) / length,
      twist: ((180 / Math.PI) * turns.reduce((sum, turn) => sum + turn)) / turns.length / (length / 2),
    };
  }
  return loadTube(surface, material, options, {
    caller,
    last,
    flaw: [-1, 0, 0],
    actions(relaxed) {
      const displacement = [0, 0, lengthOf(relaxed)];
      if (isPeriodic) return { supports: [holdPeriod(displacement[2])] };
      return {
        supports: isFree
          ? [hold("bottom", { directions: "z" }), hold("top", { directions: "z", displacement })]
          : [clamp("bottom"), clamp("top", { displacement })],
      };
    },
    shown: {
      title: `Stretching of the ${surface.name}`,
      load: "strain",
      curve: "stress",
      columns,
      units: { force: "eV/Å", stress: "N/m", twist: "deg/Å" },
    },
  });
}

/**
 * A pressure in GPa from outside, through the loss of the round shape. The length stays: the ends are clamped, or the tube is
 * periodic. A long tube turns oval at 3D/R³. The table has the `ovality`, (a − b)/(a + b) for the greatest and the least radius at
 * the middle. The imperfection pinches it.
 *
 * @example
 * shell.squeeze(shell.nanotube(10, 10, { length: 20, periodic: true, elements: [24, 1] }), shell.graphene(), { pressure: 2.4 });
 */
export function squeeze(
  surface: Surface,
  material: Material,
  options: TubeLoadOptions & { pressure?: number },
): ShellRun {
  const caller = "shell.squeeze";
  const { radius, length } = sizesOf(caller, surface, false);
  checkOptions(caller, options, ["pressure", ...TUBE_OPTIONS]);
  function columns(state: ShellState): Record<string, number> {
    const radii = ringAt(state, radius, length / 2, 48).map(({ x, y }) => Math.hypot(x, y));
    const [most, least] = [Math.max(...radii), Math.min(...radii)];
    return { ovality: (most - least) / (most + least) };
  }
  return loadTube(surface, material, options, {
    caller,
    last: lastLoad(caller, "pressure", options.pressure, options.steps),
    flaw: [-1, 0, 0],
    actions: () => ({ supports: surface.edgeNames.map((edge) => clamp(edge)), loads: [pressure(-1)] }),
    shown: {
      title: `Pressure on the ${surface.name}`,
      load: "pressure",
      curve: "ovality",
      columns,
      units: { pressure: "GPa" },
    },
  });
}
