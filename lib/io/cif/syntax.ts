// The syntax of CIF 1.1 (Hall, Allen and Brown, 1991, Acta Cryst. A47, 655), with the lists and long quotes of CIF 2.
import { describeValue } from "../../core/checks.ts";
import { FileError, type LineReader } from "../../core/line-reader.ts";

export interface Value {
  text: string;
  line: number;
  isQuoted: boolean;
}

export interface Block {
  name: string;
  /** The values of each tag, which is in lower case and has `_` for the dot of the newer dictionaries. */
  items: Map<string, Value[]>;
  /** The tags of each loop, as they are spelled in the file. */
  loops: string[][];
}

export const normalTag = (tag: string): string => tag.toLowerCase().replaceAll(".", "_");

/** A text field, from its first line on. What follows its closing semicolon is given back. */
function readText(reader: LineReader, first: string): { text: string; rest: string } {
  const [lines, start] = [[first.slice(1)], reader.lineNumber];
  for (;;) {
    const line = reader.require(`the end of the text that starts in line ${start}`);
    if (line.startsWith(";")) return { text: lines.join("\n").trim(), rest: line.slice(1) };
    if (lines.length < 100) lines.push(line);
  }
}

/** A value of CIF 2 that may span lines: a list, a table, or a text in triple quotes. */
function readLong(reader: LineReader, first: string): { text: string; rest: string } {
  const [quote, start] = [/^('''|""")/.exec(first)?.[0], reader.lineNumber];
  let depth = 0;
  for (
    let line = quote ? first.slice(3) : first;
    ;
    line = reader.require(`the end of the value that starts in line ${start}`)
  ) {
    if (quote && line.includes(quote))
      return { text: line.slice(0, line.indexOf(quote)), rest: line.slice(line.indexOf(quote) + 3) };
    for (const { 0: mark, index } of quote ? [] : line.matchAll(/'[^']*'|"[^"]*"|[[\]{}]/g)) {
      depth += "[{".includes(mark) ? 1 : "]}".includes(mark) ? -1 : 0;
      if (depth === 0) return { text: line.slice(0, index + 1), rest: line.slice(index + 1) };
    }
  }
}

function* tokensOf(reader: LineReader): Generator<Value> {
  const isVersion2 = /#\\#CIF_2/.test(reader.peek() ?? "");
  // A quote ends only where a space follows it.
  const token = /\s*(?:'(.*?)'(?=\s|$)|"(.*?)"(?=\s|$)|(\S+))/y;
  for (let rest; (rest = reader.next()) !== undefined;) {
    let at = 0;
    for (let isFirst = true; ; isFirst = false) {
      const isLong = isVersion2 && /^\s*('''|"""|[[{])/.test(rest.slice(at, at + 80));
      if (isLong || (isFirst && rest.startsWith(";"))) {
        const long: { text: string; rest: string } = isLong
          ? readLong(reader, rest.slice(at).trimStart())
          : readText(reader, rest);
        yield { text: long.text, line: reader.lineNumber, isQuoted: true };
        [rest, at] = [long.rest, 0];
        continue;
      }
      token.lastIndex = at;
      const [, single, double, bare] = token.exec(rest) ?? ["", "", "", "#"];
      if (bare?.startsWith("#")) break;
      if (bare && /^['"]/.test(bare)) reader.fail(`the quote that starts ${describeValue(bare)} is not closed.`);
      at = token.lastIndex;
      yield { text: single ?? double ?? bare, line: reader.lineNumber, isQuoted: bare === undefined };
    }
  }
}

const isTag = ({ text, isQuoted }: Value): boolean => !isQuoted && text.startsWith("_");
const isValue = (token: Value): boolean => token.isQuoted || !/^(_|data_|save_|(loop|global|stop)_$)/i.test(token.text);

/** The data blocks of a file, one at a time. */
export function* blocksOf(reader: LineReader): Generator<Block> {
  const tokens = tokensOf(reader);
  let next: Value | undefined = tokens.next().value;
  const takeWhile = (test: (token: Value) => boolean): Value[] => {
    const taken = [];
    for (; next && test(next); next = tokens.next().value) taken.push(next);
    return taken;
  };
  let block: Block = { name: "", items: new Map(), loops: [] };
  while (next) {
    const token: Value = next;
    next = tokens.next().value;
    if (isTag(token)) {
      const values = takeWhile(isValue);
      if (values.length === 0 && !next) reader.require(`the value of ${token.text}`);
      // Some programs forget the quotes around a value with spaces.
      block.items.set(normalTag(token.text), [{ ...token, text: values.map(({ text }) => text).join(" ") || "?" }]);
    } else if (isValue(token)) {
      if (block.items.size > 0)
        throw new FileError(reader.path, token.line, `${describeValue(token.text)} belongs to no tag.`);
    } else if (/^loop_/i.test(token.text)) {
      const [tags, values] = [takeWhile(isTag).map(({ text }) => text), takeWhile(isValue)];
      // A fault in a loop that is not needed, such as one of authors, does not matter.
      if (values.length % tags.length !== 0 && tags.some((tag) => /^_(atom_site[._](?!aniso)|sym|space)/i.test(tag))) {
        if (!next) reader.require(`the end of the loop that starts in line ${token.line}`);
        const odd =
          values.find((value, k) => k % tags.length === 0 && k > 0 && value.line === values[k - 1].line) ??
          values.at(-1)!;
        throw new FileError(
          reader.path,
          odd.line,
          `the loop that starts in line ${token.line} needs ${tags.length} values a row. Near here, a row has more or fewer.`,
        );
      }
      block.loops.push(tags);
      const columns = tags.map((): Value[] => []);
      values.forEach((value, k) => columns[k % tags.length]?.push(value));
      tags.forEach((tag, k) => block.items.set(normalTag(tag), columns[k]));
    } else if (/^data_/i.test(token.text)) {
      if (block.items.size > 0) yield block;
      block = { name: token.text.slice(5), items: new Map(), loops: [] };
    }
  }
  yield block;
}

/** The values of the first of some tags that the block has and does not leave unknown. */
export const valuesOf = ({ items }: Block, ...tags: string[]): Value[] | undefined =>
  tags.map((tag) => items.get(tag)).find((values) => values?.some(({ text }) => !/^[?.]?$/.test(text)));

/** `5.43` of `5.43(2)`. */
export const withoutUncertainty = (text: string): string => text.trim().replace(/(?<=[\d.])\s?\(\d*\.?\d*\)/, "");
