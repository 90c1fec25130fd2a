// The bands, projections, densities of states and dielectric functions of VASP's vasprun.xml.
import { FileError, type LineReader } from "../../core/line-reader.ts";
import { outputNumbers } from "../../core/parse-numbers.ts";
import { structureOfFile } from "../format.ts";
import { NumberRows } from "../number-rows.ts";
import type { Step } from "../run-format.ts";
import { XmlScanner } from "../xml-scanner.ts";
import { columnsOf, orbitalName, swapAxes, type ElectronRecord } from "./electron-records.ts";
import { scanShares } from "./share-scanner.ts";
import { readGeometry, readSpecies } from "./vasprun.ts";

export interface DielectricRecord {
  /** Such as `density-density`. */
  name: string;
  energies: Float64Array;
  /** In the order xx yy zz yz xz xy. */
  real: Float64Array[];
  imaginary: Float64Array[];
}

export interface VasprunRecord extends ElectronRecord {
  dielectric: DielectricRecord[];
}

interface State {
  record: VasprunRecord;
  species: readonly string[];
  step: Partial<Step>;
  kpoints?: Float64Array;
  weights?: Float64Array;
}

/** The rows of an `<array>` in their order. `sets` counts the sets within its outermost one. */
interface Rows {
  fields: string[];
  values: Float64Array;
  count: number;
  sets: number;
}

/** The columns of VASP's tensors, after the energy, in Voigt's order. */
const VOIGT_COLUMNS = [1, 2, 3, 5, 6, 4];

const column = ({ values, fields }: Rows, k: number): Float64Array => columnsOf(values, fields.length, k, k + 1);

/** Reads all rows within the present element, however deep. */
function collect(xml: XmlScanner, rows: NumberRows, areShares: boolean = false): number {
  const depth = xml.depth;
  let sets = 0;
  for (; xml.depth >= depth; xml.advance()) {
    if (!xml.isEnd && (xml.name === "r" || xml.name === "v")) rows.add(xml.content());
    else if (!xml.isEnd && xml.depth === depth + 1) sets++;
    else if (xml.isEnd) continue;
    if (!xml.isAtLineEnd) continue;
    if (areShares && xml.depth > depth) scanShares(xml, rows, xml.depth - depth);
    rows.scan();
  }
  return sets;
}

/** @param expected Of the projections, the number of their rows. */
function readArray(xml: XmlScanner, what: string, expected?: number): Rows {
  const fields: string[] = [];
  let found: Rows | undefined;
  for (const child of xml.children()) {
    if (child === "field") fields.push(xml.content().trim());
    else if (child === "array") found = readArray(xml, what);
    else if (child === "set") {
      const rows = new NumberRows(xml.reader, fields.length, what, { label: true, more: true, expected });
      const sets = collect(xml, rows, expected !== undefined);
      found = { fields, values: rows.values, count: rows.count, sets };
    }
  }
  return found?.count ? found : xml.reader.fail(`there are no rows for ${what}.`);
}

/** `count / size`, which must be whole. */
function shareOf(xml: XmlScanner, count: number, size: number, what: string): number {
  return Number.isInteger(count / size) ? count / size : xml.reader.fail(`${count} rows do not fit ${what}.`);
}

function readMesh(xml: XmlScanner, state: State): void {
  for (const child of xml.children()) {
    const name = xml.attribute("name");
    if (name === "kpointlist" || name === "weights") {
      const rows = new NumberRows(xml.reader, name === "weights" ? 1 : 3, "a k-point", { label: true, more: true });
      collect(xml, rows);
      state[name === "weights" ? name : "kpoints"] = rows.values;
    }
    for (const part of child === "generation" ? xml.children() : []) {
      if (xml.attribute("name") !== "divisions") continue;
      const numbers = outputNumbers(xml.reader, xml.content(), part === "v" ? 3 : 1, "the divisions");
      Object.assign(state.record, part === "v" ? { meshSize: numbers } : { linePoints: numbers[0] });
    }
  }
}

function readSettings(xml: XmlScanner, record: ElectronRecord): void {
  for (const child of xml.children()) {
    const name = xml.attribute("name");
    if (child === "separator") readSettings(xml, record);
    else if (name === "NELECT") record.electronCount ??= outputNumbers(xml.reader, xml.content(), 1, name)[0];
    else if (name === "LNONCOLLINEAR" || name === "LSORBIT") record.isNoncollinear ||= xml.content().includes("T");
  }
}

function readLevels(xml: XmlScanner, { record, kpoints, weights }: State): void {
  const rows = readArray(xml, "the eigenvalues");
  if (!kpoints || kpoints.length !== 3 * (weights?.length ?? 0))
    return xml.reader.fail("the k-points or their weights are missing.");
  const bandCount = shareOf(xml, rows.count, (rows.sets * kpoints.length) / 3, "the spins and k-points");
  const occupations = rows.fields.length > 1 ? column(rows, 1) : undefined;
  record.levels = { kpoints, weights, spinCount: rows.sets, bandCount, energies: column(rows, 0), occupations };
}

function readProjected(xml: XmlScanner, { record: { levels, isNoncollinear }, species }: State): void {
  for (const child of xml.children()) {
    // They are the same again, and reading them is faster than passing their tags.
    if (child === "eigenvalues") readArray(xml, "the eigenvalues");
    if (child !== "array" || !levels) continue;
    const { fields, values, count, sets } = readArray(
      xml,
      "the projections",
      (isNoncollinear ? 4 : 1) * species.length * levels.energies.length,
    );
    if (count !== (sets * species.length * levels.energies.length) / levels.spinCount)
      xml.reader.fail(`${count} rows of projections do not fit the atoms, bands and k-points.`);
    levels.projections = { orbitals: fields.map(orbitalName), atomCount: species.length, componentCount: sets, values };
  }
}

function readDos(xml: XmlScanner, { record }: State): void {
  for (const child of xml.children()) {
    if (xml.attribute("name") === "efermi")
      [record.fermiEnergy] = outputNumbers(xml.reader, xml.content(), 1, "the Fermi level");
    else if (child === "total") {
      const rows = readArray(xml, "the density of states");
      const count = shareOf(xml, rows.count, rows.sets, "the spins");
      const bySpin = (k: number): Float64Array[] =>
        Array.from({ length: rows.sets === 2 ? 2 : 1 }, (_, spin) =>
          column(rows, k).slice(spin * count, (spin + 1) * count),
        );
      record.dos = { energies: bySpin(0)[0], total: bySpin(1), integrated: bySpin(2) };
    } else if (child === "partial" && record.dos) {
      const { fields, values, count, sets } = readArray(xml, "the projected density of states");
      record.dos.projections = {
        orbitals: fields.slice(1).map(orbitalName),
        atomCount: sets,
        componentCount: shareOf(xml, count, sets * record.dos.energies.length, "the atoms and energies"),
        values: swapAxes(columnsOf(values, fields.length, 1), sets, fields.length - 1),
      };
    }
  }
}

function readDielectric(xml: XmlScanner, { record }: State): void {
  const [name, parts] = [xml.attribute("comment") ?? "", new Map<string, Rows>()];
  for (const child of xml.children())
    if (child === "real" || child === "imag") parts.set(child, readArray(xml, "the dielectric function"));
  const [real, imaginary] = [parts.get("real"), parts.get("imag")];
  if (real?.fields.length !== 7 || imaginary?.values.length !== real.values.length)
    return xml.reader.fail("the dielectric function needs six real and six imaginary columns of one length.");
  const tensor = (rows: Rows): Float64Array[] => VOIGT_COLUMNS.map((k) => column(rows, k));
  record.dielectric.push({ name, energies: column(real, 0), real: tensor(real), imaginary: tensor(imaginary) });
}

function readKpointsOpt(xml: XmlScanner, { record, species }: State): void {
  const own: State = { record: { path: record.path, warnings: [], dielectric: [] }, species, step: {} };
  for (const child of xml.children()) {
    if (child === "kpoints") readMesh(xml, own);
    else if (child === "eigenvalues") readLevels(xml, own);
  }
  const { levels, meshSize, linePoints } = own.record;
  if (levels) record.kpointsOpt = { levels, meshSize, linePoints };
}

const PARTS = new Map<string, (xml: XmlScanner, state: State) => unknown>([
  ["kpoints", readMesh],
  ["parameters", (xml, { record }) => readSettings(xml, record)],
  ["atominfo", (xml, state) => (state.species = readSpecies(xml))],
  [
    "structure",
    (xml, state) => state.species.length > 0 && xml.attribute("name") !== "primitive_cell" && readGeometry(xml, state),
  ],
  ["eigenvalues", readLevels],
  ["projected", readProjected],
  ["dos", (xml, state) => xml.attribute("comment") !== "kpoints_opt" && readDos(xml, state)],
  ["dielectricfunction", readDielectric],
  ["eigenvalues_kpoints_opt", readKpointsOpt],
  [
    "projected_kpoints_opt",
    (xml, { record, ...rest }) =>
      readProjected(xml, { ...rest, record: { ...record, levels: record.kpointsOpt?.levels } }),
  ],
]);

/** The electrons of the last step. A file that was cut off gives its complete parts, and a warning. */
export function readVasprunElectrons(reader: LineReader): VasprunRecord {
  const record: VasprunRecord = { path: reader.path, warnings: reader.warnings, dielectric: [] };
  const [xml, state]: [XmlScanner, State] = [new XmlScanner(reader), { record, species: [], step: {} }];
  try {
    xml.advance();
    for (const child of xml.children())
      for (const part of child === "calculation" ? xml.children() : [child]) PARTS.get(part)?.(xml, state);
  } catch (error) {
    if (!(error instanceof FileError) || !record.levels || reader.hasMore()) throw error;
    reader.warn("the file was cut off. Only its complete parts are read.");
  }
  const {
    species,
    step: { cell, positions },
  } = state;
  return { ...record, structure: positions && structureOfFile(reader, { species, cell, positions }) };
}
