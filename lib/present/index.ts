// The public names of this folder.
export type { Chart } from "./chart.ts";
export { comparisonTable, type Comparison, type ComparisonRow } from "./comparison.ts";
export { clearOutput, display, type DisplayHandle } from "./display.ts";
export { help, type Help } from "./help.ts";
export type { MimeBundle } from "./host.ts";
export { layer, panels, plot, type PlotOptions } from "./plot.ts";
export { withProgress, type Progress } from "./progress.ts";
export { aq, createTable, op, unitsOf, withUnits, type Table } from "./table.ts";
export { fromDanfo, toDanfo } from "./danfo.ts";
export { fitCurve, type CurveFit } from "./fit-curve.ts";
export { readTable, type ReadTableOptions } from "./read-table.ts";
export { convert } from "./units.ts";
export { writeTable } from "./write-table.ts";
