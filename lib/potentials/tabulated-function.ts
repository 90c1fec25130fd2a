import { checkFinite, checkNumbers, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { clampedSpline, localSpline, type CubicSpline } from "../numerics/cubic-spline.ts";

/** A function given at equally spaced points, joined by cubics and continued as a straight line past its ends. */
export interface TabulatedFunction {
  /** The first point. Default 0. */
  start?: number;
  /** The step between points. */
  spacing: number;
  values: ArrayLike<number>;
  /** The slopes at the first and last point. With them the spline has a continuous second derivative; without, it is LAMMPS's. */
  endSlopes?: readonly [number, number];
}

export function splineOf(caller: string, name: string, table: TabulatedFunction): CubicSpline {
  checkOptions(`${caller}: ${name}`, table, ["spacing", "values", "start", "endSlopes"]);
  const start = checkFinite(caller, `${name}.start`, table.start ?? 0);
  const spacing = checkPositive(caller, `${name}.spacing`, table.spacing);
  const values = checkNumbers(caller, `${name}.values`, table.values);
  if (values.length < 2) throw new RangeError(`${caller}: ${name}.values needs at least 2 numbers.`);
  if (table.endSlopes === undefined) return localSpline(start, spacing, values);
  checkNumbers(caller, `${name}.endSlopes`, table.endSlopes, 2);
  return clampedSpline(start, spacing, values, table.endSlopes);
}
