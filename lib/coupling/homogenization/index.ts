// The public names of the homogenized defect: `homogenization.` in a cell, and "unitcell/homogenization" in a script.
export { cellSize, type CellSize, type CellSizeOptions } from "./cell-size.ts";
export { ball, type Ball, type BallOptions } from "./correctors/ball.ts";
export { boxCorrector, type BoxCorrector, type BoxOptions } from "./correctors/box.ts";
export { fullCorrector, type FullCorrector, type FullOptions } from "./correctors/full.ts";
export { radialCorrector, type RadialCorrector, type RadialOptions } from "./correctors/radial.ts";
export type { Defect } from "./defect.ts";
export { fitKernel, type KernelFit } from "./kernel-fit.ts";
export { medium, type Medium } from "./medium.ts";
export { screening, type Screening } from "./screening.ts";
export { deformedMedium, unitCell, type UnitCell, type UnitCellOptions } from "./unit-cell.ts";
