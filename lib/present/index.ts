// The public names of this folder.
export type { Chart } from "./chart.ts";
export { clearOutput, display, type DisplayHandle } from "./display.ts";
export type { MimeBundle } from "./host.ts";
export { layer, panels, plot, type PlotOptions } from "./plot.ts";
export { withProgress, type Progress } from "./progress.ts";
export { aq, createTable, op, unitsOf, withUnits, type Table } from "./table.ts";
