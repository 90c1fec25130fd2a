// The two parts of an input of pw.x: Fortran namelists, and cards.
import { describeValue } from "../../core/checks.ts";
import { FileError, type LineReader } from "../../core/line-reader.ts";
import { parseNumber } from "../../core/parse-numbers.ts";

/** A piece of the file, with the number of its line. */
export interface Entry {
  text: string;
  line: number;
}

export interface Card extends Entry {
  /** What follows the card's name, in lower case and without brackets. */
  option: string;
  rows: Entry[];
}

export interface Input {
  /** Names are in lower case, and values as they are written. */
  namelists: Map<string, Map<string, Entry>>;
  cards: Map<string, Card>;
}

const CARD =
  /^\s*(ATOMIC_(?:SPECIES|POSITIONS|VELOCITIES|FORCES)|(?:ADDITIONAL_)?K_POINTS|CELL_PARAMETERS|REF_CELL_PARAMETERS|OCCUPATIONS|CONSTRAINTS|SOLVENTS|HUBBARD|TOTAL_CHARGE)\b(.*)/i;
const TOKEN = /'[^']*'|"[^"]*"|[!#].*|([a-z][\w%]*(?:\s*\([^()]*\))?)\s*=|\/|&end|[^\s,/!]+/gi;

function readNamelist(reader: LineReader, name: string, first: string): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  let open: Entry | undefined;
  for (let line = first; ; line = reader.require(`the / that ends &${name}`)) {
    if (/^\s*&(?!end)/i.test(line)) reader.fail(`&${name} must end with / before the next namelist.`);
    for (const { 0: token, 1: key, index } of line.matchAll(TOKEN)) {
      if (token === "/" && /^\d/.test(line.slice(index + 1)))
        reader.fail("a namelist cannot hold a fraction. Write it with a decimal point.");
      if (/^(\/|&end)$/i.test(token)) return entries;
      if (key) entries.set(key.toLowerCase().replace(/\s/g, ""), (open = { text: "", line: reader.lineNumber }));
      else if (/^[!#]/.test(token)) break;
      else if (open) open.text += open.text === "" ? token : `, ${token}`;
      else reader.fail(`expected a name and "=" in &${name}, but found ${describeValue(token)}.`);
    }
  }
}

export function parseInput(reader: LineReader): Input {
  const input: Input = { namelists: new Map(), cards: new Map() };
  let card: Card | undefined;
  for (let line; (line = reader.next()) !== undefined;) {
    const [, namelist, rest] = /^\s*&(\w+)(.*)/.exec(line) ?? [];
    const text = line.replace(/[!#].*/, "").trim();
    const [, name, option] = CARD.exec(text) ?? [];
    if (namelist) input.namelists.set(namelist.toLowerCase(), readNamelist(reader, namelist, rest));
    else if (name)
      input.cards.set(
        name.toUpperCase(),
        (card = { text, line: reader.lineNumber, option: option.replace(/[\s(){}]/g, "").toLowerCase(), rows: [] }),
      );
    else if (text !== "") card?.rows.push({ text, line: reader.lineNumber });
  }
  return input;
}

export function failAt(reader: LineReader, { line }: Entry, problem: string): never {
  throw new FileError(reader.path, line, problem);
}

/** The value of a number, or of arithmetic such as `1/3` or `1/2*3^(-1/2)`, which positions may be; else NaN. */
function arithmetic(text: string): number {
  const tokens = text.length > 200 ? [] : (text.match(/[\d.]+(?:[ed][+-]?\d+)?|\S/gi) ?? []);
  const takes = (...marks: string[]): string | undefined => (marks.includes(tokens[0]) ? tokens.shift() : undefined);
  const power = (): number => {
    const sign = takes("-", "+");
    if (sign) return sign === "-" ? -power() : power();
    const base = takes("(") ? sum() * (takes(")") ? 1 : NaN) : parseNumber(tokens.shift() ?? "");
    return takes("^") ? base ** power() : base;
  };
  const product = (): number => {
    let value = power();
    for (let mark; (mark = takes("*", "/"));) value = mark === "*" ? value * power() : value / power();
    return value;
  };
  const sum = (): number => {
    let value = product();
    while (tokens[0] === "+" || tokens[0] === "-") value += product();
    return value;
  };
  const value = sum();
  return tokens.length === 0 ? value : parseNumber(text);
}

export function numberAt(reader: LineReader, entry: Entry, text: string | undefined, what: string): number {
  const value = arithmetic(text ?? "");
  if (Number.isFinite(value)) return value;
  const hint = /\d, ?\d/.test(text ?? "") ? " This format needs decimal points, not commas." : "";
  return failAt(
    reader,
    entry,
    `expected a number for ${what}, but found ${text === undefined ? "none" : describeValue(text)}.${hint}`,
  );
}
