// The text of an INCAR: statements TAG = value, parted by line ends or semicolons, with comments after # or !.
import { describeValue } from "../../../core/checks.ts";
import { parseNumber } from "../../../core/parse-numbers.ts";

export type IncarValue = number | boolean | string | readonly number[] | readonly boolean[];
export type IncarTags = Readonly<Record<string, IncarValue>>;
/** Tags in any case. `null` removes one. */
export type IncarChanges = Readonly<Record<string, IncarValue | null>>;

export interface Statement {
  /** In capitals. Within a group of VASP 6, such as `KERNEL_TRUNCATION { … }`, it is `GROUP/TAG`. */
  tag: string;
  value: IncarValue;
  /** Where the statement and its value start in the text, and where both end. */
  start: number;
  valueStart: number;
  end: number;
}

const MOST_VALUES = 1e6;
/** Their values are text, whatever they look like. */
const TEXT_TAGS = ["SYSTEM", "GGA", "METAGGA", "XC", "WANNIER90_WIN"];
const TOKEN =
  /[#!][^\n]*|([A-Za-z][\w/]*)[ \t]*(?:(\{)|=[ \t]*("[^"]*"|(?:\\[ \t]*\n|[^;#!\n}])*))|(\})|\([^\n;]*|[\w/]+/g;

const logicalOf = (word: string): boolean | undefined =>
  /^(\.[TF]\w*\.?|[TF]|true\.?|false\.?)$/i.test(word) ? /^\.?t/i.test(word) : undefined;

/** VASP reads as many values as it needs, so people write remarks after them without a mark. Gives the length that counts. */
function parseValue(tag: string, text: string): { value: IncarValue; length: number } {
  if (/^"[^]*"$/.test(text)) return { value: text.slice(1, -1), length: text.length };
  if (tag === "SYSTEM") return { value: text.trimEnd(), length: text.trimEnd().length };
  const values: (number | boolean)[] = [];
  let length = 0;
  // A comma parts the values of a list, but one between two digits may be meant as a decimal point.
  const words = /^\s*[+-]?\d+,\d+(?:[eE][+-]?\d+)?(?!\S)/.test(text) ? [] : text.matchAll(/[^\s,\\]+/g);
  for (const { 0: word, index } of TEXT_TAGS.includes(tag) ? [] : words) {
    const factors = word.split("*");
    const last = factors.pop()!;
    const [value, times] = [logicalOf(last) ?? parseNumber(last), factors.reduce((all, own) => all * Number(own), 1)];
    if (Number.isNaN(value) || typeof value !== typeof (values[0] ?? value)) break;
    if (!factors.every((own) => /^\d+$/.test(own)) || values.length + times > MOST_VALUES) break;
    for (let k = 0; k < times; k++) values.push(value);
    length = index + word.length;
  }
  if (values.length > 0) return { value: values.length === 1 ? values[0] : (values as number[]), length };
  const isWords = tag === "XC" || tag.includes("/") || !/^[A-Za-z]/.test(text);
  const word = isWords ? text.replace(/\s\(.*/, "").trimEnd() : /^\S*/.exec(text)![0];
  return { value: word, length: word.length };
}

export function statementsOf(text: string): Statement[] {
  const [statements, groups]: [Statement[], string[]] = [[], []];
  for (const { 0: whole, 1: name, 2: opening, 3: raw, 4: closing, index: start } of text.matchAll(TOKEN)) {
    if (opening && groups.length < 10) groups.push(name);
    else if (closing) groups.pop();
    if (raw === undefined) continue;
    const tag = [...groups, name].join("/").toUpperCase();
    const [{ value, length }, valueStart] = [parseValue(tag, raw), start + whole.length - raw.length];
    statements.push({ tag, value, start, valueStart, end: valueStart + length });
  }
  return statements;
}

function formatValue(caller: string, tag: string, value: unknown): string {
  if (typeof value === "string" && !value.includes('"')) return /[;#!\n}\\]/.test(value) ? `"${value}"` : value;
  const list: unknown[] = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[]) : [value];
  if (list.length > 0 && list.every((item) => typeof item === "boolean"))
    return list.map((flag) => (flag ? ".TRUE." : ".FALSE.")).join(" ");
  if (list.length === 0 || !list.every(Number.isFinite))
    throw new TypeError(
      `${caller}: ${tag} must be a number, true or false, a list of those, or a text without quotes, but got ${describeValue(value)}.`,
    );
  const words = (list as number[]).map((item) =>
    (item !== 0 && Math.abs(item) < 1e-3 ? item.toExponential() : String(item)).toUpperCase(),
  );
  if (tag !== "MAGMOM") return words.join(" ");
  const starts = [...words.keys()].filter((k) => words[k] !== words[k - 1]);
  return starts.map((start, k) => `${(starts[k + 1] ?? words.length) - start}*${words[start]}`).join(" ");
}

/** The text with these tags set where they stand, added at the end, or removed. All else stays, comments too. */
export function editedText(caller: string, text: string, changes: IncarChanges): string {
  if (typeof changes !== "object" || changes === null || Array.isArray(changes))
    throw new TypeError(`${caller}: expected tags such as { ENCUT: 520 }, but got ${describeValue(changes)}.`);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) continue;
    if (!/^[A-Za-z][\w/]*$/.test(name)) throw new RangeError(`${caller}: ${describeValue(name)} is no name of a tag.`);
    const tag = name.toUpperCase();
    const written = value === null ? undefined : formatValue(caller, tag, value);
    const found = statementsOf(text).filter((statement) => statement.tag === tag);
    if (found.length === 0 && written !== undefined) text += `${tag} = ${written}\n`;
    for (const { start, valueStart, end } of found.toReversed()) {
      const [before, after] = [text.slice(0, start), text.slice(end)];
      if (written !== undefined && start === found[0].start) text = text.slice(0, valueStart) + written + after;
      else if (/^[^\n#!;]*;/.test(after)) text = before + after.replace(/^[^;]*;[ \t]*/, "");
      else if (/(^|\n)[ \t]*$/.test(before) && !/^[^\n#!]*\}/.test(after))
        text = before.replace(/[ \t]*$/, "") + after.replace(/^.*\n/, "");
      else text = before.replace(/;[ \t]*$/, "") + after;
    }
  }
  return text;
}
