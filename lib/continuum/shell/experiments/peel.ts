import { checkBoolean, checkPositive, isList } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { HeightMap } from "../../substrate/height-map.ts";
import type { Substrate } from "../../substrate/substrate.ts";
import { hold } from "../actions/supports.ts";
import type { Material } from "../materials/material.ts";
import type { ShellRun } from "../results/run.ts";
import type { ShellState } from "../results/state.ts";
import { lastLoad, loadsOf, runShell, SOLVER_OPTIONS, type SolverOptions } from "../solve.ts";
import { MESH_OPTIONS, type Division, type MeshOptions } from "../surface/mesh-options.ts";
import { plate } from "../surface/patches.ts";
import { meshWarnings, stickingOf, topUnder, usualCount, type StickingOptions } from "./sticking.ts";

export interface PeelOptions extends StickingOptions, SolverOptions, Omit<MeshOptions, "elements"> {
  /** Along x, in Å. */
  length: number;
  /** In Å. Without it the strip has no sides, and forces are for a width of 1 Å. */
  width?: number;
  /** How far the end at x = 0 is raised, in Å. */
  lift?: number;
  /** A number of equal steps (default 20), or the lifts themselves. */
  steps?: number | readonly number[];
  /** Whether the lifted end may slide along x. Default true. */
  slide?: boolean;
  /** Along the strip, or along and across it. Default: enough to resolve the lifting, and two across. */
  elements?: number | readonly Division[];
}

/**
 * Lifts one end of a strip off a substrate, while the other end is held along x. The lifted end turns freely. The table has
 * the `force`, the `forcePerWidth`, which tends to the adhesion energy, and its `endAngle` and `slide`.
 *
 * @example
 * shell.peel(shell.graphene(), shell.flatSurface(), { adhesion: 0.14, length: 300, width: 50, lift: 100 });
 */
export function peel(material: Material, body: Substrate | HeightMap, options: PeelOptions): ShellRun {
  const caller = "shell.peel";
  checkOptions(caller, options, [
    "length",
    "width",
    "lift",
    "steps",
    "slide",
    "adhesion",
    "distance",
    ...MESH_OPTIONS,
    ...SOLVER_OPTIONS,
  ]);
  const [length, width] = [
    checkPositive(caller, "length", options.length),
    checkPositive(caller, "width", options.width ?? 1),
  ];
  const steps = loadsOf(caller, options.steps, lastLoad(caller, "lift", options.lift, options.steps), 20);
  const sticking = stickingOf(caller, material, body, options, () =>
    linspace(0, length, 41).map((x) => [x, width / 2]),
  );
  const { elements: given = usualCount(sticking, length, 2000), degree, gaussPoints, latticeAngle } = options;
  const isEndless = options.width === undefined;
  const origin = [0, 0, topUnder(sticking.surface, [0, 0], [length, width]) + sticking.height];
  const elements = isList(given) ? given : [given, isEndless ? 1 : 2];
  const strip = plate({
    size: [length, width],
    origin,
    periodic: [false, isEndless],
    elements,
    degree,
    gaussPoints,
    latticeAngle,
  });
  const directions = checkBoolean(caller, "slide", options.slide ?? true) ? "z" : "xz";
  const supports = [hold("right", { directions: "x" }), hold("left", { directions, displacement: [0, 0, 1] })];
  function columns(state: ShellState): Record<string, number> {
    const [force, { normalX, normalZ, ux }] = [state.forces.left.force[2], state.at([0, width / 2])];
    return {
      force,
      forcePerWidth: (N_PER_M_PER_EV_PER_A2 * force) / width,
      endAngle: (180 / Math.PI) * Math.atan2(normalX, normalZ),
      slide: ux,
    };
  }
  const warnings = meshWarnings(sticking, length / strip.elements[0]);
  const all = {
    ...options,
    supports,
    contacts: [sticking.contact],
    steps: steps[0] === 0 ? steps : [0, ...steps],
    warnings,
  };
  return runShell(caller, strip, material, all, {
    title: `Peeling of ${material.name}`,
    load: "lift",
    curve: "forcePerWidth",
    columns,
    units: { lift: "Å", force: "eV/Å", forcePerWidth: "N/m", endAngle: "deg", slide: "Å" },
    facts: ({ final }) => [{ label: "force for each width", value: columns(final).forcePerWidth, unit: "N/m" }],
    shape: { field: "curvature", azimuth: -65, elevation: 20 },
  });
}
