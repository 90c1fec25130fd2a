import { isUtf8 } from "node:buffer";
import { fileChunks } from "./file-chunks.ts";

const MAX_LINE_CHARACTERS = 16 << 20;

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
  readonly #chunks: Iterator<Uint8Array>;
  #decoder?: InstanceType<typeof TextDecoder>;
  #lines: string[] = [];
  #index = 0;
  #unfinished = "";
  #exhausted = false;

  constructor(path: string) {
    this.path = path;
    this.#chunks = fileChunks(path, (fraction) => (this.fractionRead = fraction));
  }

  /** The line `ahead` lines past the next one, without consuming anything; `undefined` past the end. */
  peek(ahead: number = 0): string | undefined {
    while (this.#index + ahead >= this.#lines.length && !this.#exhausted) this.#readChunk();
    return this.#lines[this.#index + ahead];
  }

  /** The next line without its ending; `undefined` at the end of the file. */
  next(): string | undefined {
    const line = this.peek();
    if (line !== undefined) {
      this.#index++;
      this.lineNumber++;
    }
    return line;
  }

  /** The next line, which must exist. `expected` says what it should hold, such as "atom 3 of 8". */
  require(expected: string): string {
    const line = this.next();
    if (line !== undefined) return line;
    const problem = this.lineNumber === 0 ? "the file is empty." : `the file ends before ${expected}. Was it cut off?`;
    throw new FileError(this.path, this.lineNumber + 1, problem);
  }

  /** Consumes blank lines, and tells whether anything follows them. */
  skipBlankLines(): boolean {
    while (this.peek()?.trim() === "") this.next();
    return this.peek() !== undefined;
  }

  /** Throws a `FileError` for the line read last. */
  fail(problem: string): never {
    throw new FileError(this.path, Math.max(1, this.lineNumber), problem);
  }

  #readChunk(): void {
    const { done, value } = this.#chunks.next();
    if (!done && value.length === 0) return;
    this.#exhausted = done === true;
    if (!done) this.#decoder ??= new TextDecoder(detectEncoding(this.path, value));
    const text = this.#unfinished + (this.#decoder?.decode(value, { stream: !done }) ?? "");
    // A final CR may be the first half of a CRLF.
    const held = !done && text.endsWith("\r") ? "\r" : "";
    const body = held ? text.slice(0, -1) : text;
    const lines = body.split(body.includes("\r") ? /\r\n|\r|\n/ : "\n");
    this.#unfinished = lines.pop() + held;
    // Old DOS programs end a file with Ctrl-Z.
    if (done && this.#unfinished !== "" && this.#unfinished !== "\x1a") lines.push(this.#unfinished);
    this.#lines = this.#index < this.#lines.length ? this.#lines.slice(this.#index).concat(lines) : lines;
    this.#index = 0;
    if (this.#unfinished.length > MAX_LINE_CHARACTERS) {
      const line = this.lineNumber + this.#lines.length + 1;
      throw new FileError(
        this.path,
        line,
        `the line is longer than ${MAX_LINE_CHARACTERS >> 20} MB. Is this a text file?`,
      );
    }
  }
}
