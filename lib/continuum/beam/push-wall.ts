import { checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { lastLoad, loadsOf } from "../shell/solve.ts";
import { graded } from "../shell/surface/mesh-options.ts";
import type { BeamRun } from "./results/run.ts";
import type { BeamState } from "./results/state.ts";
import { straightRod, type RodOptions } from "./rod.ts";
import { dot } from "./rotations.ts";
import { sectionOf, type SectionSource } from "./section.ts";
import { runBeam, SOLVER_OPTIONS, type SolverOptions } from "./solve.ts";
import { clamp } from "./supports.ts";
import { planeOf, wall, WALL_OPTIONS, type Plane, type WallForces } from "./wall.ts";

export interface PushOptions extends WallForces {
  /** The wall's last displacement along its normal, in Å. It is zero where the wall meets the unloaded tip's center. */
  displacement?: number;
  /** A number of equal steps (default 30) from where the wall is clear of the tip, or the rising displacements themselves. */
  steps?: number | readonly number[];
}

export const PUSH_OPTIONS = [...WALL_OPTIONS, "displacement", "steps"] as const;
export const PUSH_UNITS = { displacement: "Å", force: "eV/Å", eccentricity: "Å", gap: "Å" };

/** In ranges σ: the gap at which a run begins. */
const FIRST_GAP = 2.5;

/** The wall through the tip of a beam along z, and its displacements, which begin clear of a section of this radius. */
export function approachOf(
  caller: string,
  options: PushOptions,
  length: number,
  radius: number,
): { plane: Plane; displacements: number[] } {
  const plane = planeOf(caller, { ...options, point: [0, 0, length] });
  if (plane.normal[2] >= 0)
    throw new RangeError(
      `${caller}: the beam stands along z, so the wall's normal must point down toward it, as [0, 0.3, -1] does.`,
    );
  const clear = -radius * Math.hypot(plane.normal[0], plane.normal[1]) - FIRST_GAP * plane.sigma;
  const last = options.displacement === 0 ? 0 : lastLoad(caller, "displacement", options.displacement, options.steps);
  const given = loadsOf(caller, options.steps, last - clear, 30).map((own) => (Number.isNaN(last) ? own : clear + own));
  if (given.slice(1).some((own, k) => own < given[k]))
    throw new RangeError(
      `${caller}: the displacements must rise, from ${clear.toPrecision(3)} Å where the wall is clear of the tip.`,
    );
  return { plane, displacements: given[0] > clear ? [clear, ...given] : given };
}

export interface PushWallOptions extends PushOptions, SolverOptions, Pick<RodOptions, "elements"> {
  /** In Å. */
  length: number;
}

/**
 * A wall moves against the tip of a beam that is clamped at the origin and stands along z (Schmidt, Ismail and Sauer, 2015,
 * Int. J. Multiscale Comput. Eng.). The table has the `force` on the beam along the normal, the tip's `eccentricity` from the
 * z axis, and the `gap`. By default the mesh is graded toward the tip.
 *
 * @example
 * const wire = { GA: 291, EA: 581, EI: 47400, GJ: 56300, radius: 21.1, atomsPerLength: 56.3 };
 * beam.pushWall(wire, { length: 327, normal: [0, 0.3, -0.954], epsilon: 3.745e-4, sigma: 3.5, displacement: 60 });
 */
export function pushWall(section: SectionSource, options: PushWallOptions): BeamRun {
  const caller = "beam.pushWall";
  const checked = sectionOf(caller, section);
  checkOptions(caller, options, ["length", ...PUSH_OPTIONS, "elements", ...SOLVER_OPTIONS]);
  const length = checkPositive(caller, "length", options.length);
  const { plane, displacements } = approachOf(caller, options, length, checked.radius ?? 0);
  const { normal, epsilon, sigma } = plane;
  const elements =
    options.elements ??
    graded(length, { fine: [{ from: length, size: sigma / 20 }], largest: length / 24, growth: 1.6 });
  const contacts = [wall({ point: [0, 0, length], normal, epsilon, sigma, advance: 1 })];
  function columns({ forces, positions, gap }: BeamState): Record<string, number> {
    const [x, y] = positions.at(-1)!;
    return { force: dot(forces.wall.force, normal), eccentricity: Math.hypot(x, y), gap: gap! };
  }
  const shape = { azimuth: (Math.atan2(normal[1], normal[0]) * 180) / Math.PI - 100, elevation: 5 };
  return runBeam(
    caller,
    straightRod(caller, { length, elements }),
    checked,
    { ...options, supports: [clamp("start")], contacts, steps: displacements },
    { title: "A wall against a beam", load: "displacement", curve: "force", columns, units: PUSH_UNITS, shape },
  );
}
