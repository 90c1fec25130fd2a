import { isAscii, isUtf8 } from "node:buffer";
import { fileChunks, GzipError } from "./file-chunks.ts";

const MAX_LINE_CHARACTERS = 16 << 20;
const MAX_WARNINGS = 50;

/** A fault in a user's file. The message starts with the file and the line. */
export class FileError extends Error {
  override name = "FileError";
  readonly path: string;
  readonly line: number;

  constructor(path: string, line: number, problem: string) {
    super(`${path}, line ${line}: ${problem}`);
    this.path = path;
    this.line = line;
  }
}

/** The file ends too early. What came before may still serve. */
export class CutOffError extends FileError {}

/** Picks the encoding from the first bytes: a byte-order mark, else UTF-8, else Windows-1252. */
function detectEncoding(path: string, head: Uint8Array): string {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (head[0] === 0x50 && head[1] === 0x4b && head[2] === 3) {
    throw new FileError(path, 1, "this is a zip archive or a spreadsheet. Unpack it, or save it as CSV or text.");
  }
  if (head.subarray(0, 4096).includes(0)) {
    throw new FileError(
      path,
      1,
      "this is a binary file, not text. If it is compressed, unpack it (gzip is read as it is).",
    );
  }
  // The piece may end within a character.
  const valid = [0, 1, 2, 3].some(
    (cut) => (cut === 0 || head.length > 4096) && isUtf8(head.subarray(0, head.length - cut)),
  );
  return valid ? "utf-8" : "windows-1252";
}

/** Streams the lines of a text file as people save them: gzip or plain, with any byte-order mark and line ending. */
export class LineReader {
  readonly path: string;
  /** The number of the line that `next` returned last, from 1. */
  lineNumber = 0;
  /** How much of the file has been consumed, from 0 to 1. */
  fractionRead = 0;
  /** What was doubtful in the file, but did not stop the reading. */
  readonly warnings: string[] = [];
  readonly #chunks: Iterator<Uint8Array>;
  #decoder?: InstanceType<typeof TextDecoder>;
  /** What has been read of the file. Its lines end in LF alone, and the next one starts at `#at`. */
  #text = "";
  #at = 0;
  /** The lines from there that have been peeked at, and where the line after them starts. */
  #ahead: string[] = [];
  #aheadEnd = 0;
  #endedInReturn = false;
  #exhausted = false;
  /** Bytes that `scanBytes` has left, which come before the next chunk. */
  #unscanned: Uint8Array | undefined;
  #lacksLastEnding = false;

  constructor(path: string) {
    this.path = path;
    this.#chunks = fileChunks(path, (fraction) => (this.fractionRead = fraction));
  }

  /** The line `ahead` lines past the next one, without consuming anything; `undefined` past the end. */
  peek(ahead: number = 0): string | undefined {
    while (ahead >= this.#ahead.length) {
      const end = this.#text.indexOf("\n", this.#aheadEnd);
      if (end >= 0) {
        this.#ahead.push(this.#text.slice(this.#aheadEnd, end));
        this.#aheadEnd = end + 1;
      } else if (this.#exhausted) return undefined;
      else this.#readOn();
    }
    return this.#ahead[ahead];
  }

  /** The next line without its ending; `undefined` at the end of the file. */
  next(): string | undefined {
    const line = this.peek();
    if (line === undefined) return undefined;
    this.#ahead.shift();
    this.#at += line.length + 1;
    this.lineNumber++;
    return line;
  }

  /**
   * Lets `scan` take whole lines straight from the text that has been read, of which the last line may be unfinished.
   * It says how many lines it took, and where the next one starts.
   */
  scanLines(scan: (text: string, start: number) => { lines: number; next: number }): number {
    const { lines, next } = scan(this.#text, this.#at);
    if (lines === 0) return 0;
    this.lineNumber += lines;
    this.#at = this.#aheadEnd = next;
    this.#ahead = [];
    return lines;
  }

  /**
   * Once the text that has been read holds no more whole lines, lets `scan` take lines of ASCII from the file's bytes,
   * which spares decoding them. It gets them in two pieces, and is called until it stops at a whole line.
   */
  scanBytes(scan: (head: Uint8Array, tail: Uint8Array) => { lines: number; next: number }): number {
    const [text, firstLine] = [this.#text, this.lineNumber];
    if (this.#exhausted || this.#endedInReturn || text.includes("\n", this.#at)) return 0;
    let head: Uint8Array = Buffer.from(text.slice(this.#at));
    if (!isAscii(head) || this.#decoder?.encoding.startsWith("utf-16")) return 0;
    [this.#text, this.#at, this.#aheadEnd] = ["", 0, 0];
    while (head.length < 1000 && !head.includes(10)) {
      const { done, value: tail } = this.#nextChunk();
      if (done) break;
      const { lines, next } = scan(head, tail);
      this.lineNumber += lines;
      head = Buffer.concat([head.subarray(next), tail.subarray(Math.max(0, next - head.length))]);
    }
    this.#unscanned = head;
    return this.lineNumber - firstLine;
  }

  /** The next line, which must exist. `expected` says what it should hold, such as "atom 3 of 8". */
  require(expected: string): string {
    const line = this.next();
    if (line !== undefined) return line;
    if (this.lineNumber === 0) this.fail("the file is empty.");
    throw new CutOffError(this.path, this.lineNumber + 1, `the file ends before ${expected}. Was it cut off?`);
  }

  /** The next line that is not blank, which must exist. */
  requireFilled(expected: string): string {
    this.skipBlankLines();
    return this.require(expected);
  }

  /** Whether a line follows. In a gzip file that was cut off, none does at the cut. */
  hasMore(): boolean {
    try {
      return this.peek() !== undefined;
    } catch (error) {
      if (error instanceof CutOffError) return false;
      throw error;
    }
  }

  /** Whether the line read last ends the file on a letter or a number, so that its last field may be incomplete. */
  get endedWithinField(): boolean {
    return this.#lacksLastEnding && this.#at === this.#text.length;
  }

  /** Whether one of the next `count` lines matches. It consumes none. */
  sees(pattern: RegExp, count: number): boolean {
    for (let ahead = 0; ahead < count; ahead++) if (pattern.test(this.peek(ahead)?.slice(0, 1000) ?? "")) return true;
    return false;
  }

  /** Consumes blank lines, and tells whether anything follows them. */
  skipBlankLines(): boolean {
    while (this.peek()?.trim() === "") this.next();
    return this.peek() !== undefined;
  }

  /** Passes blank lines and those with only a `#` comment. Gives the next line, without consuming it. */
  skipComments(): string | undefined {
    while (/^\s*(#|$)/.test(this.peek() ?? "end")) this.next();
    return this.peek();
  }

  /** Throws a `FileError` for the line read last. */
  fail(problem: string): never {
    throw new FileError(this.path, Math.max(1, this.lineNumber), problem);
  }

  /** Notes a doubt about the line read last. */
  warn(problem: string): void {
    if (this.warnings.length < MAX_WARNINGS) this.warnings.push(`${this.path}, line ${this.lineNumber}: ${problem}`);
  }

  #nextChunk(): IteratorResult<Uint8Array> {
    const value = this.#unscanned;
    this.#unscanned = undefined;
    if (value) return { value };
    try {
      return this.#chunks.next();
    } catch (error) {
      if (!(error instanceof GzipError)) throw error;
      const line = this.lineNumber + this.#ahead.length + 1;
      throw new (error.isCutOff ? CutOffError : FileError)(this.path, line, error.message);
    }
  }

  #decode(bytes: Uint8Array | undefined): string {
    if (!bytes) return this.#decoder?.decode() ?? "";
    this.#decoder ??= new TextDecoder(detectEncoding(this.path, bytes));
    return !this.#decoder.encoding.startsWith("utf-16") && isAscii(bytes)
      ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1")
      : this.#decoder.decode(bytes, { stream: true });
  }

  /** The next piece of the text, with LF for every line ending. */
  #nextPiece(): string {
    const { done, value } = this.#nextChunk();
    if (!done && value.length === 0) return "";
    this.#exhausted = done === true;
    let piece = this.#decode(value);
    // The CR that ended the piece before may have been the first half of a CRLF.
    if (this.#endedInReturn && piece.startsWith("\n")) piece = piece.slice(1);
    this.#endedInReturn = piece.endsWith("\r");
    return piece.includes("\r") ? piece.replace(/\r\n?/g, "\n") : piece;
  }

  /** Reads on until one more line has ended, or the file has. */
  #readOn(): void {
    let added = "";
    for (let piece = ""; !piece.includes("\n") && !this.#exhausted; added += piece) {
      if (added.length > MAX_LINE_CHARACTERS || this.#aheadEnd - this.#at > 4 * MAX_LINE_CHARACTERS) {
        const problem = `the line is longer than ${MAX_LINE_CHARACTERS >> 20} MB. Is this a text file?`;
        throw new FileError(this.path, this.lineNumber + this.#ahead.length + 1, problem);
      }
      piece = this.#nextPiece();
    }
    // Old DOS programs end a file with Ctrl-Z.
    const rest = this.#exhausted ? this.#text.slice(this.#aheadEnd) + added : "";
    if (rest !== "" && rest !== "\x1a") [added, this.#lacksLastEnding] = [`${added}\n`, /[\w.]/.test(rest.at(-1)!)];
    this.#text = this.#text.slice(this.#at) + added;
    this.#aheadEnd -= this.#at;
    this.#at = 0;
  }
}
