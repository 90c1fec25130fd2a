// The thermo output in a log of LAMMPS: in one line a step, in the style multi, or as YAML.
import { basename } from "node:path";
import { checkText } from "../../core/checks.ts";
import { checkOptions, type Choice } from "../../core/options.ts";
import { LineReader } from "../../core/line-reader.ts";
import { parseNumber, splitFields } from "../../core/parse-numbers.ts";
import type { Chart } from "../../present/chart.ts";
import { panels, plot } from "../../present/plot.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { UNIT_STYLES, unitFactors, type UnitFactors, type UnitStyle } from "./units.ts";

export interface LammpsLog {
  /** A table for each `run` or `minimize`, under LAMMPS's own headings. The built-in keywords are in the library's units. */
  readonly runs: readonly Table[];
  /** All runs in one table, with their index in the column `run`. */
  readonly table: Table;
  /** The unit style of the last run, if it is known. */
  readonly units: string | undefined;
  readonly warnings: string[];
  /** Temperature, energy and pressure, or else the first columns, against the step. */
  plot(): Chart;
}

const MAX_CELLS = 5e7;

/** The headings of the built-in keywords, with their unit here and its size in a style's units. */
const QUANTITIES: [RegExp, string, (factors: UnitFactors) => number][] = [
  [/^Temp$/, "K", () => 1],
  [
    /^(PotEng|KinEng|TotEng|Enthalpy|Ecouple|Econserve|E_(vdwl|coul|pair|bond|angle|dihed|impro|mol|long|tail))$/,
    "eV",
    ({ energy }) => energy,
  ],
  [/^(Press|P(xx|yy|zz|xy|xz|yz))$/, "GPa", ({ pressure }) => pressure],
  [/^(L[xyz]|[XYZ](lo|hi|lat)|Xy|Xz|Yz|Cell[abc])$/, "Å", ({ length }) => length],
  [/^Volume$/, "Å^3", ({ length }) => length ** 3],
  [/^Density$/, "g/cm^3", ({ density }) => density],
  [/^(Time|Dt)$/, "fs", ({ time }) => time],
  [/^F(max|norm)$/, "eV/Å", ({ force }) => force],
];

interface Run {
  columns: Map<string, number[]>;
  units: string | undefined;
}

const isNotFinite = (field: string): boolean => /^-?(nan|inf)$/i.test(field);
const isValue = (field: string): boolean => !Number.isNaN(parseNumber(field)) || isNotFinite(field);

/** The lines of one run's output, as names and values. Other lines, such as warnings, are passed over. */
function* rowsOfRun(reader: LineReader): Generator<[string[], string[]]> {
  let [names, values]: string[][] = [[], []];
  let isMulti = false;
  for (
    let line;
    (line = reader.peek()) !== undefined && !/Loop\s+time|^\s*ERROR|Per\s+MPI\s+rank|Memory\s+usage\s+per/.test(line);
  ) {
    reader.next();
    const step = /^\s*-+\s+Step\s+(\d+)\s+-+\s+CPU\s+=\s+(\S+)/.exec(line);
    const fields = splitFields(
      line.replace(/^keywords:|^\s*- \[|[[,']|\]\s*$/g, (match) => (/^\s*(keywords:|- \[)/.test(line!) ? " " : match)),
    );
    if (step) {
      if (isMulti) yield [names, values];
      [isMulti, names, values] = [true, ["Step", "CPU"], step.slice(1)];
    } else if (isMulti) {
      for (const [, name, value] of line.startsWith("WARNING") ? [] : line.matchAll(/(\S+)\s+=\s+(\S+)/g))
        if (isValue(value))
          [names, values] = [
            [...names, name],
            [...values, value],
          ];
    } else if (names.length === 0) {
      if (!/^\s*(WARNING|---)/.test(line))
        names = line.startsWith("keywords:") ? Array.from(line.matchAll(/'([^']*)'/g), (match) => match[1]) : fields;
      if (names.some(isValue)) names = [];
    } else if (fields.length > 0 && isValue(fields[0]) && reader.peek() !== undefined) {
      if (fields.length === names.length && fields.every(isValue)) yield [names, fields];
      else reader.warn(`this line is not ${names.length} numbers with decimal points, and is left out.`);
    }
  }
  if (/Loop\s+time/.test(reader.peek() ?? "")) {
    if (isMulti) yield [names, values];
  } else
    reader.warn(
      `the run that ends here did not finish.${reader.peek()?.includes("ERROR") ? ` ${reader.peek()!.slice(0, 200)}` : ""}`,
    );
}

/** Whether the next line has names, and the one after it as many numbers. */
function startsTable(reader: LineReader): boolean {
  const [names, values] = [0, 1].map((ahead) => splitFields(reader.peek(ahead) ?? ""));
  return (
    names.length > 1 &&
    names.length === values.length &&
    values.every(isValue) &&
    names.every((name) => /^[A-Z]|^[cfv]_/.test(name))
  );
}

function readRuns(reader: LineReader, given: string | undefined, onRow: () => void): Run[] {
  const runs: Run[] = [];
  let [units, cells] = [given, 0];
  for (let line; (line = reader.peek()) !== undefined;) {
    // A run with "pre no" does not report its memory.
    const isHeading = /^\s*(keywords:|-+\s+Step\s)/.test(line) || startsTable(reader);
    if (!isHeading) reader.next();
    units =
      given ?? UNIT_STYLES.find((name) => name === /^\s*(?:units|Unit style\s*:)\s+(\w+)/.exec(line!)?.[1]) ?? units;
    if (!isHeading && !/^\s*(Per MPI rank memory|Memory usage per processor)/.test(line)) continue;
    const columns = new Map<string, number[]>();
    let rows = 0;
    for (const [names, values] of rowsOfRun(reader)) {
      if ((cells += names.length) > MAX_CELLS) reader.fail(`the tables have more than ${MAX_CELLS} cells.`);
      if (values.some((value) => !Number.isFinite(parseNumber(value)))) reader.warn("a value is not a finite number.");
      names.forEach(
        (name, k) => ((columns.get(name) ?? columns.set(name, []).get(name)!)[rows] = parseNumber(values[k])),
      );
      if (++rows % 1024 === 0) onRow();
    }
    for (const values of columns.values()) values.length = rows;
    if (rows > 0) runs.push({ columns, units });
  }
  return runs;
}

function inLibraryUnits({ columns, units }: Run): { columns: Record<string, number[]>; units: Record<string, string> } {
  const factors = units === undefined || units === "lj" ? undefined : unitFactors("readLammpsLog", units);
  const entries = Array.from(columns, ([name, values]) => {
    const [, unit, sizeOf] = (factors && QUANTITIES.find(([pattern]) => pattern.test(name))) ?? [];
    return { name, unit, values: sizeOf ? values.map((value) => value * sizeOf(factors!)) : values };
  });
  return {
    columns: Object.fromEntries(entries.map(({ name, values }) => [name, values])),
    units: Object.fromEntries(entries.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []))),
  };
}

function chartOf(table: Table, runCount: number): Chart {
  const names = table.columnNames().filter((name) => name !== "run");
  const x = names.includes("Step") ? "Step" : names[0];
  const usual = ["Temp", names.includes("PotEng") ? "PotEng" : "TotEng", "Press"].filter((name) =>
    names.includes(name),
  );
  const shown = usual.length > 0 ? usual : names.filter((name) => name !== x || names.length === 1).slice(0, 3);
  return panels(
    shown.map((y) =>
      plot(table, {
        x,
        y,
        mark: "line",
        ...(runCount > 1 && runCount <= 10 && { color: "run" }),
        width: 240,
        height: 200,
      }),
    ),
    { title: "LAMMPS log" },
  );
}

/**
 * The thermo tables of a LAMMPS log. Computes, fixes and variables keep the numbers that were printed.
 * @param options.units The unit style, for a log that does not echo its `units` command.
 *
 * @example
 * plot(readLammpsLog("log.lammps").runs[0], { x: "Step", y: "Press" });
 */
export function readLammpsLog(path: string, options: { units?: Choice<UnitStyle> } = {}): LammpsLog {
  checkText("readLammpsLog", "path", path);
  checkOptions("readLammpsLog", options, ["units"]);
  if (options.units !== undefined) unitFactors("readLammpsLog", options.units);
  const reader = new LineReader(path);
  const found = withProgress(`Reading ${basename(path)}`, (progress) =>
    readRuns(reader, options.units, () => progress.update(reader.fractionRead)),
  );
  if (found.length === 0) reader.fail("the file has no thermo output. Is it a log of LAMMPS?");
  const parts = found.map(inLibraryUnits);
  const lengths = parts.map(({ columns }) => Object.values(columns)[0].length);
  const names = [...new Set(parts.flatMap(({ columns }) => Object.keys(columns)))];
  const joined = names.map((name) => [
    name,
    parts.flatMap(({ columns }, run) => Array.from({ length: lengths[run] }, (_, row) => columns[name]?.[row])),
  ]);
  const table = createTable(
    { ...Object.fromEntries(joined), run: lengths.flatMap((length, run) => new Array(length).fill(run)) },
    { units: Object.assign({}, ...parts.map(({ units }) => units)) },
  );
  const { units } = found.at(-1)!;
  const unknown =
    units === undefined
      ? ["The log does not show its unit style, so its numbers are as printed. Give the units option."]
      : [];
  const log: LammpsLog = {
    runs: parts.map((part) => createTable(part.columns, { units: part.units })),
    table,
    units,
    warnings: [...unknown, ...reader.warnings],
    plot: () => chartOf(table, found.length),
  };
  return asResult(log, () => ({
    title: `Thermo output of ${basename(path)}`,
    facts: [
      { label: "Runs", value: found.length },
      { label: "Rows", value: table.numRows() },
      { label: "Columns", value: names.join(", ") },
    ],
    chart: log.plot(),
  }));
}
