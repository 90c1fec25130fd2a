import { basename } from "node:path";
import { checkText, describeValue } from "../core/checks.ts";
import { FileError, LineReader } from "../core/line-reader.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import type { Model } from "../model/model.ts";
import { looksLikeFuncfl, looksLikeSetfl, readFuncfl, readSetfl } from "./eam-file.ts";
import { embeddedAtom } from "./embedded-atom.ts";
import { pairPotential } from "./pair-potential.ts";
import { looksLikeReboMos, readReboMos, reboMos } from "./rebo-mos.ts";
import { STILLINGER_WEBER_COLUMNS, stillingerWeber } from "./stillinger-weber.ts";
import { looksLikePairTable, readPairTables } from "./table-file.ts";
import { tersoff, TERSOFF_COLUMNS } from "./tersoff.ts";
import { looksLikeTriplets, readTriplets } from "./triplet-file.ts";

/** The LAMMPS pair styles whose files can be read. */
export type PotentialFormat = "eam" | "eam/alloy" | "eam/fs" | "tersoff" | "sw" | "sw/mod" | "rebomos" | "table";

export interface ReadPotentialOptions {
  /** The file's LAMMPS pair style. Default: found from its content and name. */
  format?: Choice<PotentialFormat>;
  /** Other names for the file's elements, in its order. For `table`: the pair of each section, such as `"Na-Cl"`. */
  elements?: readonly string[];
}

interface Format {
  /** The usual ending of such a file's name. */
  ending: RegExp;
  recognizes(reader: LineReader): boolean;
  read(reader: LineReader, name: string, elements?: readonly string[]): Model;
}

const setfl = (ending: RegExp, finnisSinclair: boolean): Format => ({
  ending,
  recognizes: looksLikeSetfl,
  read: (reader, name, elements) => embeddedAtom({ name, ...readSetfl(reader, finnisSinclair, elements) }),
});

const sw = (ending: RegExp, angleWindow?: [number, number]): Format => ({
  ending,
  recognizes: (reader) => looksLikeTriplets(reader, STILLINGER_WEBER_COLUMNS.length),
  read: (reader, name, elements) =>
    stillingerWeber(readTriplets(reader, STILLINGER_WEBER_COLUMNS, elements), { name, angleWindow }),
});

function readTableFile(reader: LineReader, _: string, pairs?: readonly string[]): Model {
  const sections = readPairTables(reader);
  const [keywords, tables] = [[...sections.keys()], [...sections.values()]];
  if (sections.size === 1 && !pairs) return pairPotential(tables[0]);
  const keys = pairs ?? keywords.map((keyword) => keyword.replace("_", "-"));
  if (keys.length !== sections.size || !keys.every((key) => /^[^-]+-[^-]+$/.test(key))) {
    reader.fail(
      `the file has the tables ${keywords.join(", ")}. Name the pair of each, as in { elements: ["Na-Na", "Na-Cl", "Cl-Cl"] }.`,
    );
  }
  return pairPotential({ pairs: Object.fromEntries(keys.map((key, k) => [key, tables[k]])) });
}

const FORMATS: Record<PotentialFormat, Format> = {
  eam: {
    ending: /\.(eam|funcfl)$/i,
    recognizes: looksLikeFuncfl,
    read: (reader, name, elements) => embeddedAtom({ name, ...readFuncfl(reader, elements?.[0]) }),
  },
  "eam/alloy": setfl(/\.(alloy|setfl|set)$/i, false),
  "eam/fs": setfl(/\.fs$/i, true),
  tersoff: {
    ending: /\.tersoff$/i,
    recognizes: (reader) => looksLikeTriplets(reader, TERSOFF_COLUMNS.length),
    read: (reader, name, elements) => tersoff(readTriplets(reader, TERSOFF_COLUMNS, elements), { name }),
  },
  sw: sw(/\.sw$/i),
  "sw/mod": sw(/\.sw\.mod$/i, [0.25, 0.35]),
  rebomos: {
    ending: /\.rebomos$/i,
    recognizes: looksLikeReboMos,
    read: (reader, name, elements) => reboMos({ name, ...readReboMos(reader, elements) }),
  },
  table: { ending: /\.table$/i, recognizes: looksLikePairTable, read: readTableFile },
};

/** The endings of other pair styles. Some share a layout with one of ours, and would be read as a wrong potential. */
const OTHER_STYLES =
  /\.(adp|agni|airebo(?:-m)?|bop\.table|cdeam|eam\.he|edip|extep|gw|lcbop|meam|nb3b\.harmonic|poly|rebo|snap\w*|spline|tersoff\.modc?|vashishta|\w+\.zbl)$/i;

/** The formats worth trying, the likeliest first. Layouts that share a header differ in length, so a wrong one fails. */
function candidateFormats(path: string, name: string): Format[] {
  const reader = new LineReader(path);
  const style = OTHER_STYLES.exec(name)?.[1];
  if (style) {
    const remedy = /rebo/i.test(style)
      ? 'For carbon, use builtinPotential("airebo") or "rebo2".'
      : "aseCalculator can run others through LAMMPS.";
    reader.fail(
      `the ending .${style} is that of a kind of potential that is not read here. The kinds are ${Object.keys(FORMATS).join(", ")}; if the file is one of them, give the option format. ${remedy}`,
    );
  }
  const formats = Object.values(FORMATS);
  const named = formats.filter(({ ending }) => ending.test(name));
  const recognized = [...new Set([...named, ...formats])].filter((format) => format.recognizes(reader));
  if (recognized.length + named.length > 0) return recognized.length > 0 ? recognized : named;
  throw new FileError(
    path,
    1,
    `this is not a potential file of a known format (${Object.keys(FORMATS).join(", ")}). Check the path, or give the option format.`,
  );
}

/**
 * Reads a LAMMPS potential file in metal units: `eam`, `eam/alloy`, `eam/fs`, `tersoff`, `sw`, `sw/mod`, `rebomos` or
 * `table`, plain or gzipped. Atoms are matched to the file's elements by name.
 * `sw/mod` is told from `sw` only by the ending `.sw.mod`.
 *
 * @example
 * const copper = readPotential("Cu_u3.eam");
 */
export function readPotential(path: string, options: ReadPotentialOptions = {}): Model {
  checkText("readPotential", "path", path);
  checkOptions("readPotential", options, ["format", "elements"]);
  const { format, elements } = options;
  if (
    elements !== undefined &&
    !(Array.isArray(elements) && elements.every((element) => typeof element === "string"))
  ) {
    throw new TypeError(
      `readPotential: elements must be a list such as ["Ni", "Al"], but got ${describeValue(elements)}.`,
    );
  }
  const name = basename(path).replace(/\.gz$/i, "");
  const known = Object.keys(FORMATS) as PotentialFormat[];
  const formats =
    format === undefined
      ? candidateFormats(path, name)
      : [FORMATS[checkChoice("readPotential", "format", format, known)]];
  let firstFault: unknown;
  for (const candidate of formats) {
    const reader = new LineReader(path);
    const units = /\bUNITS:\s*(\w+)/.exec(reader.peek() ?? "")?.[1] ?? "metal";
    if (units !== "metal")
      reader.fail(`the file is in LAMMPS's ${units} units. Use its version in metal units (eV and Å).`);
    try {
      return candidate.read(reader, name, elements);
    } catch (error) {
      firstFault ??= error;
    }
  }
  throw firstFault;
}
