import { checkNumbers, describeValue } from "../../../core/checks.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { rootMeanSquare } from "../../../numerics/linear-fit.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { checkColumn, createTable, isTable, type Table } from "../../../present/table.ts";
import { comparisonChart } from "./views.ts";

export interface WallComparison {
  /** What is added to the beam's displacements to bring its curves nearest to the atoms', in Å. */
  readonly shift: number;
  /** The root mean square differences that remain, over the largest value of the atoms. */
  readonly forceMisfit: number;
  readonly eccentricityMisfit: number;
  /** A row for each step of the atoms, with their `force` and `eccentricity`, and `beamForce` and `beamEccentricity`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

const CALLER = "beam.compareWall";
const NAMES = ["displacement", "force", "eccentricity"] as const;
/** In Å. */
const MOST_SHIFT = 10;
const POOR_FIT = 0.15;

function curvesOf(name: string, given: Table | { readonly table: Table }): number[][] {
  const table = isTable(given) ? given : given?.table;
  if (!isTable(table) || table.numRows() < 2)
    throw new TypeError(
      `${CALLER}: ${name} must be a run against a wall with two steps or more, or its table, but got ${describeValue(given)}.`,
    );
  return NAMES.map((column) =>
    Array.from(checkNumbers(CALLER, `${name}.${column}`, table.array(checkColumn(CALLER, table, column, column)))),
  );
}

/** Linear between the points, and along the first or the last piece beyond them. */
function interpolated(xs: readonly number[], ys: readonly number[], x: number): number {
  const k = Math.min(
    xs.length - 2,
    Math.max(
      0,
      xs.findLastIndex((own) => own <= x),
    ),
  );
  return ys[k] + ((ys[k + 1] - ys[k]) * (x - xs[k])) / (xs[k + 1] - xs[k]);
}

/**
 * A run of `beam.pushWall` beside one of `beam.pushWallAtoms`, or beside your own table with the same three columns. Where the
 * surface of a few atoms lies is a matter of convention, so the beam's curves are shifted sideways, by least squares.
 *
 * @example
 * const [tube, model] = [nanotube(5, 5), builtinPotential("tersoff-1989")];
 * const wall = { normal: [0, 0.3, -0.954], epsilon: 6.2e-3, sigma: 2.5, displacement: 1 };
 * const atoms = beam.pushWallAtoms(tube, model, { length: 60, steps: 8, ...wall });
 * beam.compareWall(beam.pushWall(beam.calibrate(tube, model), { length: atoms.length, ...wall }), atoms);
 */
export function compareWall(
  run: Table | { readonly table: Table },
  atoms: Table | { readonly table: Table },
): WallComparison {
  const [[steps, ...curves], [displacement, ...measured]] = [curvesOf("run", run), curvesOf("atoms", atoms)];
  if (steps.slice(1).some((own, k) => own <= steps[k]))
    throw new RangeError(`${CALLER}: the displacements of run must rise.`);
  const shifted = (k: number, shift: number): number[] =>
    displacement.map((own) => interpolated(steps, curves[k], own - shift));
  const misfitsAt = (shift: number): number[] =>
    measured.map(
      (values, k) => rootMeanSquare(shifted(k, shift).map((own, row) => own - values[row])) / (maxAbs(values) || 1),
    );
  const shifts = linspace(-MOST_SHIFT, MOST_SHIFT, 2001);
  const totals = shifts.map((shift) => Math.hypot(...misfitsAt(shift)));
  const shift = Number(shifts[totals.indexOf(Math.min(...totals))].toFixed(2));
  const [[forceMisfit, eccentricityMisfit], [force, eccentricity]] = [misfitsAt(shift), measured];
  const units = { displacement: "Å", force: "eV/Å", eccentricity: "Å" };
  const table = createTable(
    { displacement, force, beamForce: shifted(0, shift), eccentricity, beamEccentricity: shifted(1, shift) },
    { units: { ...units, beamForce: "eV/Å", beamEccentricity: "Å" } },
  );
  const line = createTable(
    { displacement: steps.map((own) => own + shift), force: curves[0], eccentricity: curves[1] },
    { units },
  );
  const warnings = [
    ...(forceMisfit > POOR_FIT
      ? ["The forces differ widely. If the atoms have kinked or yielded, compare only the steps before that."]
      : []),
    ...(Math.abs(shift) === MOST_SHIFT ? [`No shift within ${MOST_SHIFT} Å brings the curves together.`] : []),
    ...(Math.max(...displacement) - shift > steps.at(-1)! + 0.1 * (steps.at(-1)! - steps[0])
      ? ["The beam's curves end early, and were extended as lines. Push it farther."]
      : []),
  ];
  const result = { shift, forceMisfit, eccentricityMisfit, table, warnings, plot: () => comparisonChart(line, table) };
  const facts = [
    { label: "shift", value: shift, unit: "Å" },
    { label: "misfit of the force", value: 100 * forceMisfit, unit: "%" },
    { label: "misfit of the eccentricity", value: 100 * eccentricityMisfit, unit: "%" },
  ];
  return asResult(result, () => ({ title: "The beam against the atoms", facts, chart: result.plot() }));
}
