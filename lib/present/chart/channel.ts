// The columns of a chart, and how each becomes a field of its spec.
import { formatCell, formatCount, formatUnit, titleWithUnit } from "../format.ts";
import { checkColumn, unitsOf, type Table } from "../table.ts";
import { withRaisedDecimals } from "./scripts.ts";
import { COLOR_SCALE, type Spec } from "./spec.ts";

export type Value = number | string;

export interface Channel {
  /** The name in the spec. Vega reads dots, brackets and quotes in a name as code, so such a name is replaced. */
  readonly field: string;
  readonly title: string;
  readonly type: "quantitative" | "nominal" | "temporal";
  readonly isLog: boolean;
  /** Numbers, with NaN for a missing one; or text. */
  readonly values: readonly Value[];
}

/** What a mark is drawn from. */
export interface Drawing {
  x: Channel;
  y?: Channel;
  color?: Channel;
  group?: Channel;
  facet?: Channel;
  xError?: Channel;
  yError?: Channel;
  /** The rows that can be drawn. */
  rows: number[];
  /** What the chart should say about itself. */
  notes: string[];
}

export const numbersOf = (channel: Channel): readonly number[] => channel.values as number[];

/** `potentialEnergy` becomes `potential energy`. Symbols such as `pH` and `kPlus` stay. */
export const inWords = (name: string): string =>
  /^[a-z]{3,}([A-Z][a-z]{2,})+$/.test(name) ? name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`) : name;

export function titleFor(name: string, unit: string | undefined, given?: string): string {
  const hasUnit =
    given !== undefined && unit !== undefined && [unit, formatUnit(unit)].some((text) => given.includes(`(${text})`));
  return withRaisedDecimals(titleWithUnit(given ?? inWords(name), hasUnit || given === "" ? undefined : unit));
}

export function channelOf(table: Table, role: string, name: string, title?: string, isLog = false): Channel {
  const raw = table.array(checkColumn("plot", table, role, name));
  const isAll = (test: (value: unknown) => boolean): boolean =>
    raw.every((value) => value === null || value === undefined || test(value));
  const type = isAll((value) => typeof value === "number" || typeof value === "bigint")
    ? "quantitative"
    : isAll((value) => value instanceof Date)
      ? "temporal"
      : "nominal";
  if (isLog && type !== "quantitative")
    throw new TypeError(`plot: a log axis needs numbers, but the column "${name}" has other values.`);
  const isPlain = /^[A-Za-z][A-Za-z0-9_]*$/.test(name) && !(name in Object.prototype);
  return {
    field: isPlain ? name : `_${role}`,
    title: titleFor(name, new Map(Object.entries(unitsOf(table))).get(name), title),
    type,
    isLog,
    values: type === "nominal" ? raw.map(formatCell) : raw.map((value) => (value === null ? NaN : Number(value))),
  };
}

/** The rows whose numbers can be placed. The others are counted in `notes`. */
export function drawableRows(channels: readonly Channel[], notes: string[]): number[] {
  const numeric = channels.filter(({ type }) => type !== "nominal");
  const rows = [];
  let [missing, notPositive] = [0, 0];
  for (let row = 0; row < channels[0].values.length; row++) {
    if (!numeric.every(({ values }) => Number.isFinite(values[row]))) missing++;
    else if (numeric.some(({ values, isLog }) => isLog && (values[row] as number) <= 0)) notPositive++;
    else rows.push(row);
  }
  const count = (n: number): string => `${formatCount(n)} row${n === 1 ? "" : "s"}`;
  if (missing > 0) notes.push(`Left out: ${count(missing)} with a missing or infinite value.`);
  if (notPositive > 0) notes.push(`Left out: ${count(notPositive)} with a value that is not positive on a log axis.`);
  return rows;
}

/** The place of a value along its axis. */
export const placeOf = ({ isLog }: Channel, value: number): number => (isLog ? Math.log10(value) : value);

/** The least and the largest place of the rows along an axis. */
export function extentOf(channel: Channel, rows: readonly number[]): [number, number] {
  const values = numbersOf(channel);
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) [low, high] = [Math.min(low, values[row]), Math.max(high, values[row])];
  return rows.length === 0 ? [0, 1] : [placeOf(channel, low), placeOf(channel, high)];
}

/** The rows of each series: of each facet, and each color. */
export function seriesOf(rows: number[], channels: readonly (Channel | undefined)[]): number[][] {
  let groups = [rows];
  for (const { values } of channels.filter((channel) => channel !== undefined)) {
    groups = groups.flatMap((group) => {
      const parts = new Map<Value, number[]>();
      for (const row of group) (parts.get(values[row]) ?? parts.set(values[row], []).get(values[row])!).push(row);
      return [...parts.values()];
    });
  }
  return groups;
}

/** Digits beyond these only lengthen the notebook. */
export const shortened = (value: Value): Value =>
  typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(12)) : value;

/** One row's values, by field. */
export const datumOf = (row: number, channels: readonly (Channel | undefined)[]): Spec =>
  Object.fromEntries(channels.flatMap((channel) => (channel ? [[channel.field, shortened(channel.values[row])]] : [])));

export const fieldOf = ({ field, type, title }: Channel): Spec => ({
  field,
  type,
  title,
  ...(type === "nominal" && { sort: null }),
});

/** The encoding of an axis. Very large and very small numbers are labeled with exponents. */
export function axisOf(channel: Channel, rows: readonly number[], scale: Spec = {}): Spec {
  if (channel.type !== "quantitative") return fieldOf(channel);
  const [low, high] = extentOf(channel, rows);
  const size = Math.max(-low, high);
  const needsExponent = channel.isLog ? low < -3 || high > 5 : size >= 1e6 || (size < 1e-3 && size > 0);
  const isWhole =
    !channel.isLog && high - low >= 2 && high - low < 12 && rows.every((row) => Number.isInteger(channel.values[row]));
  const axis = {
    ...(isWhole && { tickCount: high - low }),
    ...(needsExponent && { format: "~e", labelExpr: 'datum.value === 0 ? "0" : datum.label' }),
    ...(channel.isLog && high - low > 3 && { tickCount: 6 }),
  };
  return {
    ...fieldOf(channel),
    scale: channel.isLog ? { type: "log", ...scale, zero: undefined } : { zero: false, ...scale },
    axis,
  };
}

/** Vega-Lite pastes a tooltip's titles into an expression, so the characters that could end a string are replaced. */
export function tooltipOf(channels: readonly (Pick<Channel, "field" | "type" | "title"> | undefined)[]): Spec[] {
  const safe = (title: string): string => title.replaceAll("\\", "∖").replaceAll('"', "″").replace(/\s/g, " ");
  return channels.flatMap((channel) =>
    channel
      ? [
          {
            field: channel.field,
            type: channel.type,
            title: safe(channel.title) || channel.field,
            ...(channel.type === "quantitative" && { format: ".8~g" }),
          },
        ]
      : [],
  );
}

export function colorOf(color: Channel): Spec {
  return { ...fieldOf(color), ...(color.type !== "nominal" && COLOR_SCALE) };
}
