// The three EAM layouts of LAMMPS: funcfl (`eam`), setfl (`eam/alloy`) and its Finnis-Sinclair form (`eam/fs`).
import type { LineReader } from "../core/line-reader.ts";
import { fieldsBeforeComment, parseNumber, requireNumber } from "../core/parse-numbers.ts";
import { ELEMENTS } from "../structure/elements.ts";
import type { EmbeddedAtomTables } from "./embedded-atom.ts";
import type { TabulatedFunction } from "./tabulated-function.ts";

/** The hartree and the bohr, rounded as the funcfl format defines its pair term: φ = 27.2 · 0.529 · Z²/r. */
const FUNCFL_COULOMB = 27.2 * 0.529;
const MAX_TABLE_POINTS = 5_000_000;

interface Grid {
  count: number;
  spacing: number;
}

function nextFields(reader: LineReader, expected: string): string[] {
  for (;;) {
    const fields = fieldsBeforeComment(reader.require(expected));
    if (fields.length > 0) return fields;
  }
}

/** The next `count` lines that hold something, from `skip` lines ahead, without consuming them. */
function peekFields(reader: LineReader, skip: number, count: number): string[][] {
  const found: string[][] = [];
  for (let ahead = skip; found.length < count && ahead < 100; ahead++) {
    const fields = fieldsBeforeComment(reader.peek(ahead));
    if (fields.length > 0) found.push(fields);
  }
  return found;
}

function readGrids(reader: LineReader): { rho: Grid; r: Grid; cutoff: number } {
  const fields = nextFields(reader, "the line Nrho drho Nr dr cutoff");
  const [rhoCount, rhoSpacing, rCount, rSpacing, cutoff] = ["Nrho", "drho", "Nr", "dr", "the cutoff"].map((what, k) => {
    const value = requireNumber(reader, fields[k], what);
    if (!(value > 0)) reader.fail(`${what} must be positive, but is ${value}.`);
    if (what[0] === "N" && !(Number.isInteger(value) && value >= 2 && value <= MAX_TABLE_POINTS)) {
      reader.fail(`${what} must be a whole number from 2 to ${MAX_TABLE_POINTS}, but is ${value}.`);
    }
    return value;
  });
  return { rho: { count: rhoCount, spacing: rhoSpacing }, r: { count: rCount, spacing: rSpacing }, cutoff };
}

/** Reads tables one after another; one may end and the next begin within a line. */
class TableStream {
  readonly #reader: LineReader;
  #fields: string[] = [];
  #used = 0;

  constructor(reader: LineReader) {
    this.#reader = reader;
  }

  read({ count, spacing }: Grid, what: string): TabulatedFunction & { values: Float64Array } {
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      if (this.#used === this.#fields.length) {
        [this.#fields, this.#used] = [nextFields(this.#reader, `value ${k + 1} of ${count} of ${what}`), 0];
      }
      values[k] = requireNumber(this.#reader, this.#fields[this.#used++], what);
    }
    return { spacing, values };
  }

  /** Throws if values are left over, which means that the header's counts are wrong for this layout. */
  expectEnd(where: string, toEndOfFile: boolean): void {
    const more = toEndOfFile && peekFields(this.#reader, 0, 1)[0]?.every((field) => !Number.isNaN(parseNumber(field)));
    if (this.#used === this.#fields.length && !more) return;
    if (this.#used === this.#fields.length) nextFields(this.#reader, "more values");
    this.#reader.fail(
      `there are more values ${where} than the header announces. Check Nrho and Nr, and whether the format is eam/alloy or eam/fs.`,
    );
  }
}

export function readFuncfl(reader: LineReader, element?: string): EmbeddedAtomTables {
  reader.require("the title");
  const atomicNumber = requireNumber(
    reader,
    nextFields(reader, "the line of the atomic number")[0],
    "the atomic number",
  );
  const symbol =
    element ??
    ELEMENTS[atomicNumber - 1]?.symbol ??
    reader.fail(`no element has the atomic number ${atomicNumber}. Name it, as in { elements: ["Cu"] }.`);
  const { rho, r, cutoff } = readGrids(reader);
  const stream = new TableStream(reader);
  const embedding = stream.read(rho, "F(ρ)");
  const charge = stream.read(r, "Z(r)");
  const density = stream.read(r, "ρ(r)");
  stream.expectEnd("in the file", true);
  return {
    cutoff,
    embedding: { [symbol]: embedding },
    density: { [symbol]: density },
    pair: { [`${symbol}-${symbol}`]: { spacing: r.spacing, values: charge.values.map((z) => FUNCFL_COULOMB * z * z) } },
    pairTimesDistance: true,
  };
}

export function readSetfl(
  reader: LineReader,
  finnisSinclair: boolean,
  renamed?: readonly string[],
): EmbeddedAtomTables {
  for (let comment = 0; comment < 3; comment++) reader.require("the three comment lines");
  const [countField, ...names] = nextFields(reader, "the list of elements");
  const count = requireNumber(reader, countField, "the number of elements");
  if (names.length !== count) reader.fail(`the line announces ${count} elements but names ${names.length}.`);
  if (renamed && renamed.length !== count)
    reader.fail(`the file has ${count} elements, but the option elements names ${renamed.length}.`);
  const elements = renamed ?? names;
  if (new Set(elements).size < count)
    reader.fail("an element is named twice. Give distinct names in the option elements.");
  const { rho, r, cutoff } = readGrids(reader);

  const stream = new TableStream(reader);
  const [embedding, density, pair]: [string, TabulatedFunction][][] = [[], [], []];
  for (const a of elements) {
    stream.expectEnd(`before the section of ${a}`, false);
    const [atomicNumber] = nextFields(reader, `the section of ${a}`);
    if (!Number.isInteger(parseNumber(atomicNumber)))
      reader.fail(
        `expected the atomic number of ${a}. Check Nrho and Nr, and whether the format is eam/alloy or eam/fs.`,
      );
    embedding.push([a, stream.read(rho, `F(ρ) of ${a}`)]);
    for (const key of finnisSinclair ? elements.map((b) => `${a}-${b}`) : [a])
      density.push([key, stream.read(r, `ρ(r) of ${key}`)]);
  }
  elements.forEach((a, i) =>
    elements.slice(0, i + 1).forEach((b) => pair.push([`${a}-${b}`, stream.read(r, `r·φ(r) of ${a}-${b}`)])),
  );
  stream.expectEnd("in the file", true);
  return {
    cutoff,
    embedding: Object.fromEntries(embedding),
    density: Object.fromEntries(density),
    pair: Object.fromEntries(pair),
    pairTimesDistance: true,
  };
}

const isGridLine = (fields: string[] = []): boolean =>
  fields.length >= 5 && /^\d+$/.test(fields[0]) && /^\d+$/.test(fields[2]);

/** Whether the header is that of a funcfl file: a title, the element, the grids. */
export function looksLikeFuncfl(reader: LineReader): boolean {
  const [element, grids] = peekFields(reader, 1, 2);
  return isGridLine(grids) && !Number.isNaN(parseNumber(element[0])) && !looksLikeSetfl(reader);
}

/** Whether the header is that of a setfl file: three comments, the elements, the grids. */
export function looksLikeSetfl(reader: LineReader): boolean {
  const [elements, grids] = peekFields(reader, 3, 2);
  return isGridLine(grids) && elements.length > 1 && Number.isNaN(parseNumber(elements[1]));
}
