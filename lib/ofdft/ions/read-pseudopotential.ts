// Files of local pseudopotentials: CASTEP's recpot, Quantum ESPRESSO's UPF 1 and 2, and ABINIT's format 8.
import { basename } from "node:path";
import { checkText } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { LineReader } from "../../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { ELEMENTS, findElement } from "../../structure/elements.ts";
import { potentialOfSpectrum, potentialOfTable, pseudopotentialOf, type Pseudopotential } from "./pseudopotential.ts";

interface Contents {
  element?: string;
  valence: number;
  values: Float64Array;
}

const MOST_NUMBERS = 1e6;
const NEEDS_LOCAL =
  "Orbital-free DFT has no orbitals for that to act on. It needs a local pseudopotential, such as those of the BLPS or OEPP libraries.";
/** Closer samples of V(q) add nothing within the distances that are kept. */
const WAVENUMBER_STEP = 0.04;

/** The numbers of the lines up to one that matches `end`, with those of that line before the match. */
function numbersUntil(reader: LineReader, end: RegExp, what: string, first: string = ""): number[] {
  const numbers: number[] = [];
  for (let line = first; ; line = reader.require(`the end of ${what}`)) {
    for (const field of splitFields(line.slice(0, end.exec(line)?.index)))
      numbers.push(requireNumber(reader, field, what));
    if (numbers.length > MOST_NUMBERS) reader.fail(`${what} has more than ${MOST_NUMBERS} numbers.`);
    if (end.test(line)) return numbers;
  }
}

function tabulated(reader: LineReader, valence: number, distances: number[], values: number[]): Float64Array {
  if (distances.length !== values.length || distances.length < 10)
    reader.fail(`there are ${distances.length} distances and ${values.length} values of the potential.`);
  if (distances.some((r, k) => r <= distances[k - 1])) reader.fail("the distances do not rise.");
  return potentialOfTable(valence, distances, values);
}

function readRecpot(reader: LineReader): Contents {
  while (!/END\s+COMMENT/.test(reader.require("END COMMENT")));
  // Then a line with the version, and the largest wavenumber in 1/Å.
  reader.requireFilled("the version");
  const [highest, ...spectrum] = numbersUntil(reader, /^\s*1000\s*$/, "V(q)");
  if (reader.skipBlankLines()) reader.fail(`after the local part, the file has projectors. ${NEEDS_LOCAL}`);
  if (spectrum.length < 10 || !(highest > 0))
    reader.fail("V(q) needs the largest wavenumber, and then at least ten values.");
  const [step, unit] = [(highest * BOHR) / (spectrum.length - 1), HARTREE * BOHR ** 3];
  // The first value is what remains at q = 0 without the Coulomb term, so the second shows the charge.
  const charge = ((spectrum[0] - spectrum[1]) * step ** 2) / (4 * Math.PI * unit);
  const valence = Math.round(charge);
  if (!(valence > 0 && Math.abs(charge / valence - 1) < 5e-5))
    reader.fail(
      `the start of V(q) shows the charge ${charge}, which is no whole number. Are values missing, or not in eV Å³?`,
    );
  const stride = Math.max(1, Math.floor(WAVENUMBER_STEP / step));
  // The file's own charge takes out what older values of the constants left in the Coulomb term.
  const own = ((spectrum[2] - spectrum[1]) * step ** 2) / (3 * Math.PI * unit);
  const remainders = new Float64Array(Math.ceil(spectrum.length / stride)).map(
    (_, k) => k && spectrum[k * stride] / unit + (4 * Math.PI * own) / (k * stride * step) ** 2,
  );
  return { valence, values: potentialOfSpectrum(valence, remainders, stride * step) };
}

function readAbinit(reader: LineReader): Contents {
  const header = (what: string, count: number): number[] => {
    const fields = splitFields(reader.requireFilled(what));
    return Array.from({ length: count }, (_, k) => requireNumber(reader, fields[k], what));
  };
  reader.requireFilled("the title");
  const [number, valence] = header("zatom and zion", 2);
  const [code, , , , count] = header("pspcod, pspxc, lmax, lloc and mmax", 5);
  if (code !== 8)
    reader.fail(`this is ABINIT's format ${code}, and only format 8 is read. ${code === 7 ? NEEDS_LOCAL : ""}`.trim());
  if (header("rchrg and fchrg", 2)[1] > 0)
    reader.fail("the file has a core correction, which is not supported. Use a pseudopotential without one.");
  if (
    splitFields(reader.requireFilled("nproj"))
      .slice(0, 5)
      .some((field) => parseNumber(field) > 0)
  )
    reader.fail(`the file has projectors. ${NEEDS_LOCAL}`);
  for (const what of ["extension_switch", "lloc"]) header(what, 1);
  if (!(count <= MOST_NUMBERS)) reader.fail(`the file claims ${count} points; the limit is ${MOST_NUMBERS}.`);
  const rows = Array.from({ length: count }, () => header("an index, a distance and the potential", 3));
  return {
    element: ELEMENTS[number - 1]?.symbol,
    valence,
    values: tabulated(
      reader,
      valence,
      rows.map((row) => row[1]),
      rows.map((row) => row[2]),
    ),
  };
}

function readUpf(reader: LineReader): Contents {
  const [facts, arrays] = [new Map<string, string>(), new Map<string, number[]>()];
  for (let line; (line = reader.next()) !== undefined;) {
    const name = /^\s*<(PP_[A-Z_]+)/.exec(line)?.[1];
    if (name === "PP_INFO") while (!line.includes("</PP_INFO")) line = reader.require("the end of PP_INFO");
    if (!name || !["PP_HEADER", "PP_R", "PP_LOCAL", "PP_BETA"].includes(name)) continue;
    while (!/^(?:[^>"]|"[^"]*")*>/.test(line.slice(0, 1e4)))
      line = `${line.slice(0, 1e4)} ${reader.require(`the end of <${name}`)}`;
    if (name === "PP_HEADER") {
      for (const [, key, value] of line.matchAll(/(\w+)\s*=\s*"([^"]*)"/g)) facts.set(key, value.trim());
      // Version 1 has a value a line.
      for (const key of facts.size > 0 ? [] : ["", "element", "pseudo_type", "core_correction", "", "z_valence"])
        facts.set(key, splitFields(reader.requireFilled("the header"))[0]);
      if (/US|PAW/i.test(facts.get("pseudo_type") ?? ""))
        reader.fail(`this is an ultrasoft or PAW set, with projectors. ${NEEDS_LOCAL}`);
      if (/^\.?t/i.test(facts.get("core_correction") ?? ""))
        reader.fail("the file has a core correction, which is not supported. Use a pseudopotential without one.");
    } else if (name === "PP_BETA") {
      const isOld = !/<PP_BETA\./.test(line);
      if (isOld) for (const what of ["the projector's number", "its length"]) reader.requireFilled(what);
      if (
        numbersUntil(reader, /<\/|[a-z]{3}/i, name, line.replace(/.*?>/, "")).some((value) => Math.abs(value) > 1e-10)
      )
        reader.fail(`the file has a projector that is not zero. ${NEEDS_LOCAL}`);
    } else arrays.set(name, numbersUntil(reader, /<\//, name, line.replace(/.*?>/, "")));
  }
  const valence = requireNumber(reader, facts.get("z_valence"), "z_valence in the header");
  const [distances, rydbergs] = ["PP_R", "PP_LOCAL"].map(
    (name) => arrays.get(name) ?? reader.fail(`the file has no ${name}.`),
  );
  return {
    element: findElement(facts.get("element") ?? "")?.symbol,
    valence,
    values: tabulated(
      reader,
      valence,
      distances,
      rydbergs.map((value) => value / 2),
    ),
  };
}

/**
 * A local pseudopotential from a `recpot`, UPF, `lps` or `psp8` file, which may be gzipped. One with projectors is refused.
 *
 * @example
 * ofdft({ kinetic: "wang-teter", pseudopotentials: { Mg: readPseudopotential("mg.lda.recpot") } });
 */
export function readPseudopotential(path: string): Pseudopotential {
  const reader = new LineReader(checkText("readPseudopotential", "path", path));
  if (reader.peek() === undefined) reader.fail("the file is empty.");
  if (reader.sees(/VRHFIN|<paw_(setup|dataset)/, 20))
    reader.fail(`this is a PAW or ultrasoft set, with projectors. ${NEEDS_LOCAL}`);
  const read = reader.sees(/<UPF|<PP_(INFO|HEADER)/, 20)
    ? readUpf
    : reader.sees(/START\s+COMMENT/, 20)
      ? readRecpot
      : reader.sees(/zatom/, 10) || /\.(lps|psp8)(\.gz)?$/i.test(path)
        ? readAbinit
        : undefined;
  const { element, valence, values } =
    read?.(reader) ??
    reader.fail("this is not a recpot, UPF or lps file. For a table of your own, use customPseudopotential.");
  if (!(valence > 0)) reader.fail(`the valence is ${valence}.`);
  return pseudopotentialOf(basename(path), element, valence, values, (problem) => reader.fail(problem));
}
