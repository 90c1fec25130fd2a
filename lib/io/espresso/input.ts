// The input of Quantum ESPRESSO's pw.x.
import { checkText, describeValue } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { LineReader } from "../../core/line-reader.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import type { Column } from "../../structure/columns.ts";
import { findElement } from "../../structure/elements.ts";
import { meshSize } from "../../structure/reciprocal/k-mesh.ts";
import type { Structure } from "../../structure/structure.ts";
import {
  checkAtomCount,
  fixedRow,
  numberColumn,
  numbersOf,
  requireCell,
  structureOfFile,
  type StructureFormat,
} from "../format.ts";
import { elementOfLabel, mapNames } from "../species-names.ts";
import {
  atomsOfCard,
  cellOfCard,
  cellOfSettings,
  crystalOfCard,
  fieldsAt,
  rowsOfCard,
  type Atoms,
  type Setting,
} from "./geometry.ts";
import { failAt, numberAt, parseInput, type Card, type Entry, type Input } from "./syntax.ts";

/** One bohr per Rydberg unit of time, in Å/fs. */
const VELOCITY_UNIT = BOHR / 0.048377686531;
export const FORCE_UNIT = HARTREE / 2 / BOHR;
/** The settings that describe the structure, and so do not carry over from a template. */
const GEOMETRY = /^(ibrav|nat|ntyp|celldm.*|[abc]|cos(ab|ac|bc)|space_group|uniqueb|origin_choice|rhombohedral)$/;

/** The elements, and the columns that say what the labels and the flags do beyond them. */
export function namedAtoms({ labels, fixed }: Omit<Atoms, "positions">): {
  species: readonly string[];
  columns: Record<string, Column | undefined>;
} {
  const species = mapNames(labels, (label) => elementOfLabel(label) ?? label);
  return {
    species,
    columns: {
      label: labels.some((label, atom) => label !== species[atom]) ? { width: 1, values: labels } : undefined,
      fixed: fixed.includes(true) ? { width: 3, values: fixed } : undefined,
    },
  };
}

function settingsOf(reader: LineReader, system: Map<string, Entry>): Setting {
  return (name) => {
    // "celldm = 10, 0, 1.6" gives several entries at once.
    const [, stem, index] = /^(celldm)\((\d)\)$/.exec(name) ?? [];
    const list = stem && !system.get(name) ? (system.get(stem) ?? system.get(`${stem}(1)`)) : undefined;
    const entry = system.get(name) ?? list;
    const isList = entry !== undefined && stem !== undefined && /^[^,]*\..*,/.test(entry.text);
    const text = isList
      ? entry.text.split(", ")[list ? Number(index) - 1 : 0]
      : list && index !== "1"
        ? undefined
        : entry?.text;
    if (text === undefined) return undefined;
    return /^\.?[tf]/i.test(text) ? Number(/^\.?t/i.test(text)) : numberAt(reader, entry!, text, name);
  };
}

function readInput(reader: LineReader): Structure {
  const { namelists, cards } = parseInput(reader);
  const system = namelists.get("system") ?? reader.fail("the file has no namelist &system.");
  const setting = settingsOf(reader, system);
  const cardOf = (name: string): Card => cards.get(name) ?? reader.fail(`the card ${name} is missing.`);
  const count = checkAtomCount(reader, setting("nat") ?? reader.fail("&system lacks nat."));
  const alat = setting("a") ?? (setting("celldm(1)") ? setting("celldm(1)")! * BOHR : undefined);
  const card = cardOf("ATOMIC_POSITIONS");
  let atoms: Atoms & { cell: Float64Array };
  if (card.option === "crystal_sg") atoms = crystalOfCard(reader, card, count, setting, alat);
  else {
    const ibrav = setting("ibrav") ?? reader.fail("&system lacks ibrav.");
    const cell =
      ibrav === 0
        ? cellOfCard(reader, cardOf("CELL_PARAMETERS"), alat)
        : cellOfSettings(reader, setting, ibrav, alat, system.get("ibrav")!);
    atoms = { cell, ...atomsOfCard(reader, card, count, cell, alat ?? Math.hypot(...cell.subarray(0, 3))) };
  }
  if (card.rows.length > count && fieldsAt(card.rows[count]).length >= 4)
    failAt(reader, card.rows[count], `there are more atoms than nat = ${count}.`);

  const { species, columns } = namedAtoms(atoms);
  const kinds = new Map(
    cards
      .get("ATOMIC_SPECIES")
      ?.rows.filter((row) => fieldsAt(row).length > 1)
      .map((row) => [fieldsAt(row)[0], numberAt(reader, row, fieldsAt(row)[1], "the mass")]),
  );
  const unlisted = kinds.size > 0 ? atoms.labels.find((label) => !kinds.has(label)) : undefined;
  if (unlisted !== undefined) failAt(reader, card, `ATOMIC_SPECIES does not list ${describeValue(unlisted)}.`);
  // A static run ignores the masses, so many inputs give 0 or 1 for all.
  const usual = species.map((symbol) => findElement(symbol)?.mass ?? 0);
  const masses = atoms.labels.map((label, atom) => ((kinds.get(label) ?? 0) > 1 ? kinds.get(label)! : usual[atom]));
  if (masses.some((mass, atom) => Math.abs(mass - usual[atom]) > 0.005 * usual[atom]))
    columns.masses = numberColumn(masses);
  for (const [name, title, unit] of [
    ["velocities", "ATOMIC_VELOCITIES", VELOCITY_UNIT],
    ["externalForces", "ATOMIC_FORCES", FORCE_UNIT],
  ] as const) {
    const rows = cards.has(title) ? rowsOfCard(reader, cardOf(title), species.length) : undefined;
    if (rows)
      columns[name] = numberColumn(
        rows.flatMap((row) => [1, 2, 3].map((k) => unit * numberAt(reader, row, fieldsAt(row)[k], title))),
        3,
      );
  }
  return structureOfFile(
    reader,
    { species, positions: atoms.positions, cell: atoms.cell, charge: setting("tot_charge") ?? 0 },
    columns,
  );
}

/** Settings that pw.x accepts, for the user to refine. */
function plainInput(structure: Structure): Input {
  const entries = (values: Record<string, string>): Map<string, Entry> =>
    new Map(Object.entries(values).map(([name, text]) => [name, { text, line: 0 }]));
  const mesh = {
    text: "K_POINTS automatic",
    line: 0,
    option: "",
    rows: [{ text: `${meshSize(structure).join(" ")} 0 0 0`, line: 0 }],
  };
  return {
    namelists: new Map([
      ["control", entries({ calculation: "'scf'", tprnfor: ".true.", tstress: ".true." })],
      ["system", entries({ ecutwfc: "50", occupations: "'smearing'", degauss: "0.01" })],
      ["electrons", entries({})],
    ]),
    cards: new Map([["K_POINTS", mesh]]),
  };
}

/** The lines of ATOMIC_SPECIES, and each atom's label. Those of a template keep their order, which its settings refer to. */
function kindsOf(
  structure: Structure,
  template: Card | undefined,
  fileOf: (element: string) => string,
): { rows: string[]; labels: readonly string[] } {
  const { species, data } = structure;
  const [own, listed] = [
    data.columns.get("label")?.values,
    new Map(template?.rows.map((row) => [fieldsAt(row)[0], row.text])),
  ];
  const fits = (label: unknown, atom: number): label is string =>
    typeof label === "string" &&
    /^\w{1,3}$/.test(label) &&
    elementOfLabel(label) === species[atom] &&
    (!template || listed.has(label));
  const keepsLabels = own !== undefined && new Set<unknown>(own).size <= 10 && Array.from<unknown>(own).every(fits);
  const labels = keepsLabels ? (own as string[]) : species;
  const masses = numbersOf(structure, "masses");
  const rows = template ? [...listed.values()] : [];
  for (const label of new Set(labels)) {
    const atom = labels.indexOf(label);
    if (masses?.some((mass, other) => labels[other] === label && mass !== masses[atom]))
      throw new RangeError(
        `writeStructure: the atoms of ${label} differ in mass. Give each isotope its own name in a column "label", such as ${species[atom]}1.`,
      );
    if (!template)
      rows.push(`${label} ${masses?.[atom] ?? findElement(species[atom])?.mass ?? 1} ${fileOf(species[atom])}`);
    else if (!listed.has(label))
      throw new RangeError(`writeStructure: the template's ATOMIC_SPECIES does not list ${label}.`);
  }
  return { rows, labels };
}

/** The settings in a user's input. */
export function readTemplate(caller: string, path: string): Input {
  const input = parseInput(new LineReader(checkText(caller, "template", path)));
  if (!input.namelists.has("system")) throw new RangeError(`${caller}: the template ${path} has no namelist &system.`);
  return input;
}

/**
 * The lines of an input with this structure and these settings.
 * @param fileOf The pseudopotential of an element, if the settings have no ATOMIC_SPECIES.
 */
export function* inputLines(
  structure: Structure,
  { namelists, cards }: Input,
  fileOf = (element: string): string => `${element}.UPF`,
): Generator<string> {
  const cell = requireCell(structure, "an input of pw.x");
  const { rows, labels } = kindsOf(structure, cards.get("ATOMIC_SPECIES"), fileOf);
  for (const [name, entries] of namelists) {
    const own =
      name !== "system"
        ? {}
        : {
            ibrav: 0,
            nat: structure.atomCount,
            ntyp: rows.length,
            ...(structure.charge !== 0 && { tot_charge: structure.charge }),
          };
    const kept = [...entries]
      .filter(([key]) => name !== "system" || !(GEOMETRY.test(key) || key in own))
      .map(([key, { text }]) => [key, text]);
    yield* [
      `&${name.toUpperCase()}`,
      ...[...Object.entries(own), ...kept].map(([key, text]) => `  ${key} = ${text}`),
      "/",
    ];
  }
  yield* [
    "",
    "ATOMIC_SPECIES",
    ...rows,
    "",
    "CELL_PARAMETERS angstrom",
    ...[0, 1, 2].map((axis) => fixedRow(cell, axis, 12)),
    "",
    "ATOMIC_POSITIONS crystal",
  ];
  const [fractional, fixed] = [
    multiplyRows(structure.data.positions, invert3(cell)),
    structure.data.columns.get("fixed")?.values,
  ];
  for (const [atom, label] of labels.entries())
    yield (
      label.padEnd(3) +
      fixedRow(fractional, atom, 14) +
      (fixed ? [0, 1, 2].map((k) => (fixed[3 * atom + k] ? " 0" : " 1")).join("") : "")
    );
  for (const [name, { text, rows }] of cards)
    if (!/^(ATOMIC_|CELL_)/.test(name)) yield* ["", text, ...rows.map((row) => row.text)];
  const velocities = numbersOf(structure, "velocities")?.map((value) => value / VELOCITY_UNIT);
  if (velocities)
    yield* [
      "",
      "ATOMIC_VELOCITIES a.u",
      ...labels.map((label, atom) => label.padEnd(3) + fixedRow(velocities, atom, 16)),
    ];
}

export const espressoInput: StructureFormat = {
  fileNames: /\.(pwi|in|pw)$/i,
  recognizes: (reader) => reader.sees(/^\s*&(control|system)\b/i, 200) && !reader.sees(/Program PWSCF/, 200),
  read: (reader) => [readInput(reader)],
  writer: {
    options: ["template"],
    columns: ["masses", "fixed", "velocities"],
    writeOne(structure, { template }) {
      requireCell(structure, "an input of pw.x");
      return inputLines(
        structure,
        template === undefined ? plainInput(structure) : readTemplate("writeStructure", template),
      );
    },
  },
};
