// The public names of this folder.
import { lazyNamespace } from "../core/on-demand.ts";
import type * as Beam from "./beam/index.ts";
import type * as Shell from "./shell/index.ts";

export type { BeamCalibration, BeamRun, BeamState, Section as BeamSection } from "./beam/index.ts";

/**
 * Wires and tubes as beams: `beam.calibrate` takes atoms and a model to six stiffnesses, and `beam.solve` and `beam.pushWall`
 * load a geometrically exact beam with them.
 *
 * @example
 * beam.calibrate(nanotube(5, 5), builtinPotential("tersoff-1989"));
 */
export const beam: typeof Beam = lazyNamespace("continuum/beam");

export type { Material as ShellMaterial, ShellRun, ShellState, Surface as ShellSurface } from "./shell/index.ts";

/**
 * Thin shells on splines: a surface such as `shell.plate`, a material such as `shell.graphene()`, and `shell.solve`; or a whole
 * experiment: `shell.indent`, `shell.peel`, `shell.drape`, `shell.twist`.
 *
 * @example
 * shell.twist(shell.nanotube(12, 6, { length: 67.4 }), shell.graphene(), { angle: 20 });
 */
export const shell: typeof Shell = lazyNamespace("continuum/shell");
