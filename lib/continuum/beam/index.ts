// The names of the namespace `beam`, which is also the subpath unitcell/beam.
export { graded } from "../shell/surface/mesh-options.ts";
export { calibrate, type BeamCalibration } from "./atoms/calibrate.ts";
export { compareWall } from "./atoms/compare-wall.ts";
export { fit, type BeamFit } from "./atoms/fit.ts";
export { measure } from "./atoms/measure.ts";
export { pushWallAtoms } from "./atoms/push-wall-atoms.ts";
export { reference, type BeamReference } from "./atoms/reference.ts";
export { deform } from "./atoms/uniform-strain.ts";
export { lineForce, pointForce, pointMoment, type Load } from "./loads.ts";
export { pushWall } from "./push-wall.ts";
export type { BeamRun } from "./results/run.ts";
export type { BeamState } from "./results/state.ts";
export { curvedRod, rod, type Rod } from "./rod.ts";
export { section, type Section } from "./section.ts";
export { solve } from "./solve.ts";
export { clamp, hold, type Support } from "./supports.ts";
export { wall, wallField, type Wall } from "./wall.ts";
