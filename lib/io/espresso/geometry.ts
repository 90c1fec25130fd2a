// The cell and the atoms of an input of pw.x, and of the same cards in its output.
import { describeValue } from "../../core/checks.ts";
import { BOHR } from "../../core/constants.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { splitFields } from "../../core/parse-numbers.ts";
import { multiplyRows, rowsOf3 } from "../../numerics/matrix3.ts";
import { spansVolume } from "../../structure/structure-data.ts";
import { apply, operationsOfSetting, orbitOf } from "../../structure/symmetry/operations.ts";
import { settingsOfName } from "../../structure/symmetry/settings.ts";
import { wyckoffPositions } from "../../structure/symmetry/wyckoff.ts";
import { cellOfIbrav, type Shape } from "./bravais.ts";
import { failAt, numberAt, type Card, type Entry } from "./syntax.ts";

/** A number of &system, if it is there. */
export type Setting = (name: string) => number | undefined;

export interface Atoms {
  labels: string[];
  positions: Float64Array;
  /** Three flags an atom. */
  fixed: boolean[];
}

/** Fortran also takes commas between fields. One between two digits is more likely a decimal comma. */
export const fieldsAt = ({ text }: Entry): string[] =>
  splitFields(/\.\d/.test(text) ? text.replaceAll(",", " ") : text);

export function rowsOfCard(reader: LineReader, card: Card, count: number): Entry[] {
  if (card.rows.length < count)
    failAt(reader, card.rows.at(-1) ?? card, `${card.text} needs ${count} lines, but has ${card.rows.length}.`);
  return card.rows.slice(0, count);
}

/** @param alat In Å, if the file gives one. */
export function cellOfCard(reader: LineReader, card: Card, alat: number | undefined): Float64Array {
  const [, unit, stated] = /^([a-z]*)(?:=(.*))?$/.exec(card.option) ?? [];
  const own = stated === undefined ? alat : BOHR * numberAt(reader, card, stated, "alat");
  const scale =
    new Map([
      ["bohr", BOHR],
      ["angstrom", 1],
      ["alat", own],
    ]).get(unit) ?? (["", "cubic", "hexagonal"].includes(unit) ? (own ?? BOHR) : undefined);
  if (scale === undefined)
    failAt(reader, card, "CELL_PARAMETERS must be in bohr or angstrom, or in alat with celldm(1) or A in &system.");
  const rows = rowsOfCard(reader, card, 3).flatMap((row) =>
    [0, 1, 2].map((k) => scale * numberAt(reader, row, fieldsAt(row)[k], "a cell vector")),
  );
  return spansVolume(Float64Array.from(rows))
    ? Float64Array.from(rows)
    : failAt(reader, card, "the three cell vectors span no volume.");
}

function shapeOf(setting: Setting, ibrav: number): Shape {
  const a = setting("a");
  if (a !== undefined)
    return {
      b: setting("b")! / a,
      c: setting("c")! / a,
      cosAB: setting("cosab") ?? 0,
      cosAC: setting("cosac") ?? 0,
      cosBC: setting("cosbc") ?? 0,
    };
  const [b, c, ...cosines] = [2, 3, 4, 5, 6].map((k) => setting(`celldm(${k})`) ?? (k > 3 ? 0 : NaN));
  return { b, c, cosAB: cosines[ibrav === 14 ? 2 : 0], cosAC: cosines[1], cosBC: cosines[0] };
}

export function cellOfSettings(
  reader: LineReader,
  setting: Setting,
  ibrav: number,
  alat: number | undefined,
  at: Entry,
): Float64Array {
  const cell = Float64Array.from(cellOfIbrav(ibrav, shapeOf(setting, ibrav)) ?? [], (value) => value * alat!);
  if (cell.length === 9 && spansVolume(cell)) return cell;
  return failAt(
    reader,
    at,
    `ibrav = ${ibrav} is unknown, or lacks sound values of celldm, or of A, B, C and the cosines.`,
  );
}

function flagsOf(reader: LineReader, row: Entry, fields: string[]): boolean[] {
  if (fields.length > 0 && (fields.length !== 3 || !fields.every((field) => /^[01]$/.test(field))))
    failAt(
      reader,
      row,
      `after a position come three of 0 and 1, or nothing, but here is ${describeValue(fields.join(" "))}.`,
    );
  return [0, 1, 2].map((k) => fields[k] === "0");
}

export function atomsOfCard(reader: LineReader, card: Card, count: number, cell: Float64Array, alat: number): Atoms {
  const scale = new Map([
    ["", alat],
    ["alat", alat],
    ["bohr", BOHR],
    ["angstrom", 1],
    ["crystal", 1],
  ]).get(card.option);
  if (scale === undefined)
    failAt(reader, card, "ATOMIC_POSITIONS must be in alat, bohr, angstrom, crystal or crystal_sg.");
  const [labels, coordinates, fixed]: [string[], number[], boolean[]] = [[], [], []];
  for (const row of rowsOfCard(reader, card, count)) {
    const [label, ...fields] = fieldsAt(row);
    labels.push(label);
    coordinates.push(...[0, 1, 2].map((k) => scale * numberAt(reader, row, fields[k], "a position")));
    fixed.push(...flagsOf(reader, row, fields.slice(3)));
  }
  return {
    labels,
    fixed,
    positions: card.option === "crystal" ? multiplyRows(coordinates, cell) : Float64Array.from(coordinates),
  };
}

/** The conventional cell and all its atoms, for `crystal_sg`: one atom of each set, by coordinates or by Wyckoff position. */
export function crystalOfCard(
  reader: LineReader,
  card: Card,
  count: number,
  setting: Setting,
  alat: number | undefined,
): Atoms & { cell: Float64Array } {
  const number = setting("space_group") ?? 0;
  const [isUniqueB, isRhombohedral] = [setting("uniqueb") === 1, setting("rhombohedral") !== 0];
  const wanted = [
    String(setting("origin_choice") ?? 1),
    isRhombohedral ? "R" : "H",
    ...(isUniqueB ? ["b", "b1"] : ["c", "c2", "c1"]),
    "",
  ];
  const settings = settingsOfName(number);
  const chosen =
    wanted.flatMap((name) => settings.filter((own) => own.setting === name))[0] ??
    failAt(reader, card, "crystal_sg needs space_group in &system, from 1 to 230.");
  if (number >= 3 && number <= 15 && !isUniqueB && chosen.setting !== "c")
    failAt(
      reader,
      card,
      "a monoclinic group with glides or centering is read only with uniqueb = .true. Otherwise, read the output of the run.",
    );
  const lasts = [
    [2, 14],
    [15, isUniqueB ? -12 : 12],
    [74, 8],
    [142, 6],
    [194, chosen.centering === "R" || chosen.setting === "R" ? 5 : 4],
    [230, 1],
  ];
  const given = cellOfSettings(reader, setting, lasts.find(([last]) => number <= last)![1], alat, card);
  // With coordinates in hexagonal axes, pw.x still takes the lengths and angles of the rhombohedron.
  const cell = chosen.setting === "H" ? multiplyRows([1, -1, 0, 0, 1, -1, 1, 1, 1], given) : given;
  const [operations, positions] = [operationsOfSetting(chosen.hall_number), wyckoffPositions(chosen.hall_number)];
  const atoms = rowsOfCard(reader, card, count).flatMap((row) => {
    const [label, ...fields] = fieldsAt(row);
    const letter = /^\d*([a-zA-Z])\d*$/.exec(fields[0] ?? "")?.[1];
    if (letter) fields.shift();
    const { form } =
      (letter ? positions.find((own) => own.letter === letter) : positions.at(-1)) ??
      failAt(reader, row, `group ${number} has no position ${letter}.`);
    const free = rowsOf3(form.matrix).map((axis) =>
      axis.some(Boolean) ? numberAt(reader, row, fields.shift(), "a position") : 0,
    );
    const fixed = flagsOf(reader, row, fields);
    return orbitOf(operations, apply(form, free), cell, 0.01).map((site) => ({ label, site, fixed }));
  });
  return {
    cell,
    labels: atoms.map(({ label }) => label),
    fixed: atoms.flatMap(({ fixed }) => fixed),
    positions: multiplyRows(
      atoms.flatMap(({ site }) => site),
      cell,
    ),
  };
}
