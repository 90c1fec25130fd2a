// VASP's PAW potentials are licensed, so none is shipped: they are joined from the user's library, and only their headers are read.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkText, describeValue } from "../../../core/checks.ts";
import { LineReader } from "../../../core/line-reader.ts";
import { checkOptions } from "../../../core/options.ts";
import { parseNumber } from "../../../core/parse-numbers.ts";
import { writeFileSafely } from "../../../core/write-file.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { findElement } from "../../../structure/elements.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { elementOfPotential, symbolOf } from "../cell-header.ts";

export interface PotcarOptions {
  /** The folder that holds `Si/POTCAR`, `Li_sv/POTCAR` and so on, or its parent with `potpaw_PBE`. Default: `VASP_PP_PATH`. */
  library?: string;
  /** Other potentials than VASP recommends, by element, such as `{ Ti: "Ti_pv" }`. */
  potentials?: Readonly<Record<string, string>>;
}

export interface Potcar {
  /** A row a potential: `element`, `title`, `valence` and `enmax`. */
  readonly table: Table;
  /** The largest ENMAX, in eV. */
  readonly enmax: number;
  readonly warnings: string[];
}

interface Header {
  element: string;
  title: string;
  valence: number;
  enmax: number;
}

/** Where the VASP wiki recommends another potential than the plain one, for PBE. */
const RECOMMENDED =
  `Li_sv Na_pv K_sv Ca_sv Sc_sv Ti_sv V_sv Cr_pv Mn_pv Ga_d Ge_d Rb_sv Sr_sv Y_sv Zr_sv Nb_sv Mo_sv Tc_pv
  Ru_pv Rh_pv In_d Sn_d Cs_sv Ba_sv Pr_3 Nd_3 Pm_3 Sm_3 Eu_2 Gd_3 Tb_3 Dy_3 Ho_3 Er_3 Tm_3 Yb_2 Lu_3 Hf_pv Ta_pv W_sv Tl_d
  Pb_d Bi_d Po_d Fr_sv Ra_sv`.split(/\s+/);

/** The elements as a POSCAR lists them, where one may come more than once. */
export const kindsInOrder = ({ species }: Structure): string[] =>
  species.filter((symbol, atom) => symbol !== species[atom - 1]);

/** The text of a file of potentials, and the header of each. */
function scan(path: string): { text: string; headers: Header[] } {
  const [reader, headers]: [LineReader, Header[]] = [new LineReader(path), []];
  let [text, ended] = ["", 0];
  for (let line; (line = reader.next()) !== undefined; text += `${line}\n`) {
    const title = /^\s*TITEL\s*=\s*(.*\S)/.exec(line)?.[1];
    const element = title && (elementOfPotential(title) ?? reader.fail("this title names no element."));
    if (title && element) headers.push({ element, title, valence: NaN, enmax: NaN });
    const [, tag, value] = /\b(ZVAL|ENMAX)\s*=\s*([^\s;]+)/.exec(line) ?? [];
    if (tag && headers.length > 0) headers.at(-1)![tag === "ZVAL" ? "valence" : "enmax"] = parseNumber(value);
    if (/^\s*End\s+of\s+Dataset/.test(line)) ended++;
    if (text.length > 1e8) reader.fail("a POTCAR may have 100 MB. Is this one?");
  }
  if (headers.length === 0) reader.fail("no line has a TITEL. Is this a POTCAR?");
  if (ended < headers.length) reader.require('"End of Dataset"');
  if (!headers.every(({ valence, enmax }) => valence > 0 && enmax > 0))
    reader.fail("a potential lacks a number for its ZVAL or ENMAX.");
  return { text, headers };
}

function potcarOf(headers: Header[]): Potcar {
  const families = new Set(headers.map(({ title }) => title.split(/\s+/)[0]));
  const potcar = {
    table: createTable(headers, { units: { enmax: "eV" } }),
    enmax: Math.max(...headers.map(({ enmax }) => enmax)),
    warnings: families.size > 1 ? [`The POTCAR mixes the families ${[...families].join(" and ")}.`] : [],
  };
  return asResult(potcar, () => ({
    title: `POTCAR of ${headers.map(({ element }) => element).join(" ")}`,
    facts: [{ label: "largest ENMAX", value: potcar.enmax, unit: "eV" }],
    table: potcar.table,
  }));
}

/**
 * What a POTCAR holds: the title, the valence and the default cutoff of each potential.
 *
 * @example
 * readPotcar("POTCAR").enmax;
 */
export const readPotcar = (path: string): Potcar => potcarOf(scan(checkText("readPotcar", "path", path)).headers);

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function findPotential(caller: string, library: string, element: string, name: string): string {
  const exists = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  const stems = [...(isFolder(join(library, name)) ? [join(name, "POTCAR")] : []), `POTCAR.${name}`, `POTCAR_${name}`];
  const withEndings = (...endings: string[]): string | undefined =>
    stems.flatMap((stem) => endings.map((ending) => join(library, stem + ending))).find(exists);
  const [path, packed] = [withEndings("", ".gz"), withEndings(".Z")];
  if (path) return path;
  if (packed) throw new Error(`${caller}: ${packed} is in the old format of compress. Unpack it with gunzip.`);
  const others = readdirSync(library)
    .map((entry) => entry.replace(/^POTCAR[._]|\.gz$/g, ""))
    .filter((entry) => entry !== name && symbolOf(entry) === element);
  const remedy =
    others.length > 0
      ? ` It has ${others.join(", ")}: choose with { potentials: { ${element}: "${others[0]}" } }.`
      : "";
  throw new RangeError(`${caller}: the library ${library} has no potential ${name}.${remedy}`);
}

export const libraryOf = (options: PotcarOptions): string | undefined =>
  options.library ?? (process.env.VASP_PP_PATH || undefined);

export function joinPotentials(
  caller: string,
  structure: Structure,
  options: PotcarOptions,
): { text: string; potcar: Potcar } {
  const [given, { potentials = {} }] = [libraryOf(options), options];
  if (given === undefined)
    throw new TypeError(
      `${caller}: name the folder of your VASP potentials as the library option, or in VASP_PP_PATH.`,
    );
  if (!isFolder(checkText(caller, "library", given))) throw new RangeError(`${caller}: there is no folder ${given}.`);
  if (typeof potentials !== "object" || potentials === null || !Object.keys(potentials).every(findElement))
    throw new TypeError(`${caller}: potentials must be such as { Ti: "Ti_pv" }, but got ${describeValue(potentials)}.`);
  const library = [join(given, "potpaw_PBE")].find(isFolder) ?? given;
  const parts = kindsInOrder(structure).map((element) => {
    const name = potentials[element] ?? RECOMMENDED.find((own) => symbolOf(own) === element) ?? element;
    const path = findPotential(caller, library, element, checkText(caller, `the potential of ${element}`, name));
    const part = scan(path);
    const held = part.headers.map((header) => header.element).join(" ");
    if (held !== element) throw new RangeError(`${caller}: ${path} is for ${held}, not for ${element}.`);
    return part;
  });
  return { text: parts.map(({ text }) => text).join(""), potcar: potcarOf(parts.flatMap(({ headers }) => headers)) };
}

/**
 * Joins a POTCAR from your own library, in the order of the structure's POSCAR. By default it takes the potentials that VASP
 * recommends, such as `Li_sv`.
 *
 * @example
 * writePotcar(readStructure("POSCAR"), "POTCAR", { library: "potpaw_PBE", potentials: { Ti: "Ti_pv" } });
 */
export function writePotcar(structure: Structure, path: string, options: PotcarOptions = {}): Potcar {
  checkStructure("writePotcar", structure);
  checkText("writePotcar", "path", path);
  checkOptions("writePotcar", options, ["library", "potentials"]);
  const { text, potcar } = joinPotentials("writePotcar", structure, options);
  writeFileSafely(path, text);
  return potcar;
}
