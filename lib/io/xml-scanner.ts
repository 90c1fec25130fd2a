import type { LineReader } from "../core/line-reader.ts";

const MAX_DEPTH = 100;
const MAX_TEXT = 16 << 20;

/**
 * Walks the tags of an XML file as they are asked for. It is lenient, since VASP does not escape the text that it copies
 * from its inputs: a `<` that starts no tag is text, and entities stay as they are.
 */
export class XmlScanner {
  /** Of the present tag. */
  name = "";
  isEnd = false;
  /** The text between the tag before and this one. */
  text = "";
  /** The number of elements that are open, with a start tag's own. */
  depth = 0;
  readonly reader: LineReader;
  #attributes = "";
  #line = "";
  #at = 0;
  #isEmptyElement = false;

  constructor(reader: LineReader) {
    this.reader = reader;
  }

  /** The value of an attribute of the present start tag. */
  attribute(name: string): string | undefined {
    return this.#attributes === ""
      ? undefined
      : new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`).exec(this.#attributes)?.[2].trim();
  }

  /** Whether the present tag ends its line and has a body, so that the lines after it may be taken from the reader. */
  get isAtLineEnd(): boolean {
    return !this.#isEmptyElement && !this.#line.includes("<", this.#at);
  }

  /** Moves to the next tag, which must exist. An empty element gives a start and an end. */
  advance(): void {
    this.text = "";
    if (this.#isEmptyElement) [this.#isEmptyElement, this.isEnd] = [false, true];
    else while (!this.#scanTag());
    if ((this.depth += this.isEnd ? -1 : 1) > MAX_DEPTH)
      this.reader.fail(`elements are nested more than ${MAX_DEPTH} deep.`);
  }

  /** Stops at the start of each child of the present element, and ends at the element's end. What is not read of a child is passed over. */
  *children(): Generator<string> {
    const [depth, name] = [this.depth, this.name];
    for (this.advance(); this.depth >= depth; this.advance())
      if (!this.isEnd && this.depth === depth + 1) yield this.name;
    if (this.name !== name) this.reader.fail(`expected </${name}>, but found </${this.name}>.`);
  }

  /** The text of the present element, which has no children. */
  content(): string {
    const name = this.name;
    this.advance();
    return this.isEnd && this.name === name ? this.text : this.reader.fail(`<${name}> is not closed.`);
  }

  #scanTag(): boolean {
    const line = this.#line;
    const start = line.indexOf("<", this.#at);
    const end = start < 0 ? -1 : line.indexOf(">", start);
    if (this.text.length > MAX_TEXT) this.reader.fail(`the text of an element is longer than ${MAX_TEXT >> 20} MB.`);
    if (end < 0) {
      if (this.#at < line.length) this.text += `${line.slice(this.#at)} `;
      [this.#line, this.#at] = [this.reader.require("the end of the XML"), 0];
      return false;
    }
    const isEnd = line[start + 1] === "/";
    const first = start + (isEnd ? 2 : 1);
    let last = first;
    while (last < end && line.charCodeAt(last) > 47 && line[last] !== "<") last++;
    const isTag = line.charCodeAt(first) > 64 && line.lastIndexOf("<", end) === start;
    this.text += line.slice(this.#at, isTag ? start : start + 1);
    this.#at = isTag ? end + 1 : start + 1;
    if (!isTag) return false;
    this.name = line.slice(first, last);
    this.isEnd = isEnd;
    this.#attributes = line.slice(last, end);
    this.#isEmptyElement = line[end - 1] === "/";
    return true;
  }
}
