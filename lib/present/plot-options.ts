import type { Choice } from "../core/options.ts";

export const MARKS = ["line", "point", "bar", "histogram", "heatmap"] as const;

export interface PlotOptions {
  /** The column along the horizontal axis. */
  x: string;
  /** The column along the vertical axis, or several, each in its own color. Without it, the chart is a histogram of `x`. */
  y?: string | readonly string[];
  /** The column that colors the marks: a color for each category, or a color scale for numbers. */
  color?: string;
  /** The column whose values each get a thin line of their own, with no color or legend, as for the curves of many samples. */
  group?: string;
  /**
   * How to draw. By default: a histogram without `y`, bars for one number in each category, a line if `x` only rises or only falls
   * and there are no error bars, and points otherwise. A heat map shows `color` over `x` and `y`; without `color`, it
   * counts the rows in each cell.
   */
  mark?: Choice<(typeof MARKS)[number]>;
  /** The heading of the chart. */
  title?: string;
  /** The name of this chart in the legend, as when `layer` lays it over others. */
  label?: string;
  /** The column with the half-length of the horizontal error bars. */
  xError?: string;
  /** The column with the half-length of the vertical error bars. */
  yError?: string;
  /** The column whose values each get a small chart of their own. */
  facet?: string;
  /** The number of bins of a histogram, or along each side of a heat map. By default it follows from the data. */
  bins?: number;
  /** Scales a histogram to an area of one, so that a probability density can be laid over it. */
  density?: boolean;
  /** Draws a unit of `x` as long as a unit of `y`, as for a slice through space. */
  equalAspect?: boolean;
  /** Makes the horizontal axis logarithmic. Values that are not positive are left out, and the chart says so. */
  logX?: boolean;
  /** Makes the vertical axis logarithmic. Values that are not positive are left out, and the chart says so. */
  logY?: boolean;
  /** The title of the horizontal axis; by default the column's name. The column's unit is added, unless the title has it. */
  xTitle?: string;
  /** The title of the vertical axis; by default the column's name. The column's unit is added, unless the title has it. */
  yTitle?: string;
  /** The title of the color legend; by default the column's name. The column's unit is added, unless the title has it. */
  colorTitle?: string;
  /** The width of the plotting area, in pixels. Default: 480, or 240 for each facet. */
  width?: number;
  /** The height of the plotting area, in pixels. Default: 300, or 180 for each facet. */
  height?: number;
}

export interface PanelOptions {
  /** How many charts stand side by side; 1 sets them one under another. Default: 2. */
  columns?: number;
  /** Whether the charts are marked (a), (b), and so on. Default false. */
  letters?: boolean;
  /** A heading over all the charts. */
  title?: string;
}
