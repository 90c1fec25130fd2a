import { FRAME_OPTIONS, type FrameOptions, type TrajectorySource } from "../../../atomistics/trajectory/frames.ts";
import { checkPositive, checkText } from "../../../core/checks.ts";
import { BOLTZMANN } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { checkModel, type Calculator, type Model } from "../../../model/model.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { massesOf } from "../../../structure/masses.ts";
import type { Structure } from "../../../structure/structure.ts";
import { MEASURES, measureUnits, named } from "../strains.ts";
import { Average } from "./averages.ts";
import { asReference, type BeamReference } from "./reference.ts";
import { Gauge, segmentLengthOf } from "./segments.ts";
import { forEachWholeFrame, partsOf, snapshotOf, steadier } from "./snapshots.ts";
import { profileChart } from "./views.ts";

export interface MeasureOptions extends FrameOptions {
  /** Gives each atom's virial, for the resultants. */
  model?: Model;
  /** In place of a model: the per-atom column with virials in eV, tension positive and without the kinetic part, in the order xx yy zz yz xz xy. */
  virials?: string;
  /** In K, for the kinetic part −kT of each virial where the frames have no velocities. */
  temperature?: number;
  /** The distance between segments, in Å. Default 10. */
  segment?: number;
}

export interface BeamMeasurement {
  /**
   * A row a segment: its `arc` in the reference, `gamma1` to `omega3`, and with virials `N1` to `M3`. For a trajectory each has
   * a standard error from blocks of frames, such as `N3Error`.
   */
  readonly table: Table;
  readonly frameCount: number;
  readonly warnings: string[];
  /** Each along the beam. */
  plot(): Chart;
}

const CALLER = "beam.measure";

/** Twelve values or the first six, and their errors if there are any, as a row. */
export function rowOf(values: ArrayLike<number>, errors: ArrayLike<number> | undefined): Record<string, number> {
  const names = MEASURES.slice(0, values.length);
  return { ...named(names, values), ...(errors && named(names, errors, "Error")) };
}

export function measureTable(rows: readonly object[], more: Record<string, string>): Table {
  const units = Object.entries({ ...more, ...measureUnits(), ...measureUnits("Error") });
  return createTable(rows, { units: Object.fromEntries(units.filter(([name]) => name in rows[0])) });
}

function columnOf({ data }: Structure, name: string): Float64Array {
  const column = data.columns.get(checkText(CALLER, "virials", name));
  if (column?.width === 6 && column.values instanceof Float64Array) return column.values;
  throw new RangeError(
    `${CALLER}: the frames have no column "${name}" of six numbers an atom. Theirs are: ${[...data.columns.keys()].join(", ") || "none"}.`,
  );
}

/**
 * A beam's strains Γ and Ω along a deformed structure, or along the mean of a trajectory, with the section forces N and
 * moments M from the atoms' virials (Schmidt, Ismail and Sauer, 2015, Int. J. Multiscale Comput. Eng.). Rigid motions do not
 * count. Two segments at each end are left out.
 *
 * @example
 * const tube = beam.reference(nanotube(5, 5, { length: 80 }));
 * beam.measure(tube, beam.deform(tube, { omega: [0, 0, 0.002] }), { model: builtinPotential("tersoff-1989") });
 */
export function measure(
  reference: BeamReference | Structure,
  source: Structure | TrajectorySource,
  options: MeasureOptions = {},
): BeamMeasurement {
  const { structure: rest, length } = asReference(CALLER, reference);
  checkOptions(CALLER, options, ["model", "virials", "temperature", "segment", ...FRAME_OPTIONS]);
  const { model, virials: column } = options;
  if (model !== undefined) checkModel(`${CALLER}: model`, model);
  if (model && column !== undefined) throw new TypeError(`${CALLER}: give model or virials, not both.`);
  const heat =
    options.temperature === undefined ? 0 : BOLTZMANN * checkPositive(CALLER, "temperature", options.temperature);
  const gauge = new Gauge(CALLER, rest.data.positions, length, segmentLengthOf(CALLER, options.segment), length);
  const [masses, average, steady, warnings] = [
    massesOf(CALLER, rest),
    new Average(),
    steadier(rest.atomCount),
    [] as string[],
  ];
  let calculator: Calculator | undefined;
  let lacksMotion = false;
  forEachWholeFrame(CALLER, source, options, warnings, (frame) => {
    if (average.count === 0 && frame.species.join() !== rest.species.join())
      throw new RangeError(
        `${CALLER}: ${frame.formula} must have the atoms of the reference, ${rest.formula}, in their order.`,
      );
    calculator ??= model?.prepare(frame, { motion: true });
    let virials = column === undefined ? calculator?.compute(frame.data, "atoms").virials : columnOf(frame, column);
    if (model && !virials)
      throw new RangeError(
        `${CALLER}: ${model.name} has no virials of single atoms. Leave it out, for the strains alone.`,
      );
    if (virials && !frame.data.columns.has("velocities"))
      [virials, lacksMotion] = [virials.map((value, k) => value - (k % 6 < 3 ? heat : 0)), heat === 0];
    average.add(steady(snapshotOf(frame, masses, undefined, virials)));
  });
  if (lacksMotion && average.count > 1)
    warnings.push("The frames have no velocities, so the forces lack their kinetic part. Give the temperature.");
  warnings.push(...(calculator?.warnings ?? []));
  const stray = gauge.firstMisfit(partsOf(average.mean, rest.atomCount).positions);
  if (stray !== undefined)
    warnings.push(
      `Near z = ${stray.toPrecision(4)} Å the atoms do not move as a beam's sections do, so the strains there mean little. The structure may have kinked, or its atoms may be in another order or another image of the cell than in the reference.`,
    );
  const read = (mean: Float64Array): number[][] => gauge.read(partsOf(mean, rest.atomCount));
  const errors = average.errorsOf((mean) => read(mean).flat());
  const rows = read(average.mean).map((values, k) => ({
    arc: gauge.middles[k],
    ...rowOf(values, errors?.slice(k * values.length)),
  }));
  const table = measureTable(rows, { arc: "Å" });
  const result = { table, frameCount: average.count, warnings, plot: () => profileChart(table) };
  const facts = [
    { label: "frames", value: average.count },
    { label: "segments", value: rows.length },
  ];
  return asResult(result, () => ({ title: `${rest.formula} along its axis`, facts, chart: result.plot() }));
}
