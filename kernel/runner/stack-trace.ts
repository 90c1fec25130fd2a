import { findSourceMap, SourceMap, type SourceMapping } from "node:module";
import { pathToFileURL } from "node:url";
import { inspect, types } from "node:util";
import { packageFile } from "../../lib/core/package-files.ts";
import type { CompiledCell } from "../compiler/transform.ts";
import { quoteLine } from "../quote-line.ts";
import { failure, type Failure } from "../failure.ts";

const KERNEL_FOLDER = pathToFileURL(packageFile("dist/kernel/")).href;
const LIBRARY_FOLDER = pathToFileURL(packageFile("dist/lib/")).href;
const MOST_FRAMES = 12;

const cells = new Map<string, CompiledCell>();

export function rememberCell(cell: CompiledCell): void {
  cells.set(cell.name, cell);
}

function describeFrame(site: NodeJS.CallSite): string {
  const file = site.getScriptNameOrSourceURL() ?? "";
  const cell = cells.get(file);
  const map = cell ? new SourceMap(JSON.parse(cell.sourceMap)) : file ? findSourceMap(file) : undefined;
  const entry = map?.findEntry(site.getLineNumber()! - 1, site.getColumnNumber()! - 1) as SourceMapping | undefined;
  if (entry?.originalLine === undefined) return String(site);
  const column = entry.originalColumn + 1 - (cell && entry.originalLine === 0 ? cell.shift : 0);
  const place = `${cell ? file : entry.originalSource.replace(/\?.*/, "")}:${entry.originalLine + 1}:${column}`;
  const name = site.getFunctionName();
  return name && name !== "eval" ? `${name} (${place})` : place;
}

/** Makes every stack trace give the lines of cells and of TypeScript files as they were written. */
export function mapStackTraces(): void {
  process.setSourceMapsEnabled(true);
  Error.stackTraceLimit = 40;
  Error.prepareStackTrace = (error, sites): string =>
    [Error.prototype.toString.call(error), ...sites.map((site) => `    at ${describeFrame(site)}`)].join("\n");
}

function tracebackOf(error: Error): string[] {
  const frames = String(error.stack)
    .split("\n")
    .filter((line) => line.startsWith("    at "));
  const cellPlace = (frame: string): RegExpMatchArray | null => frame.match(/(cell\[[\d.]+\]):(\d+):(\d+)\)?$/);
  const innermost = frames.findIndex(cellPlace);
  // Of the frames within the library, only the name of the function that the cell called tells the user anything.
  const shown = frames
    .filter((frame, index) => !frame.includes(LIBRARY_FOLDER) || index === innermost - 1)
    .filter((frame) => !frame.includes(KERNEL_FOLDER) && !/[( ]node:|<anonymous>\)$/.test(frame))
    .flatMap((frame) => (frame.includes(LIBRARY_FOLDER) ? (/^ +at [\w. ]+(?= \()/.exec(frame) ?? []) : frame))
    .slice(0, MOST_FRAMES);
  const [, name, line, column] = cellPlace(frames[innermost] ?? "") ?? [];
  const source = cells.get(name)?.source;
  return source === undefined ? shown : [...quoteLine(source, Number(line), Number(column)), ...shown];
}

/** What to tell the user about anything that was thrown. */
export function failureOf(thrown: unknown): Failure {
  try {
    if (!(thrown instanceof Error || types.isNativeError(thrown))) return failure("Uncaught", inspect(thrown));
    const { name, message, cause } = thrown;
    const isCauseNew = cause !== undefined && !(cause instanceof Error && message.includes(cause.message));
    const causes = isCauseNew ? [`Caused by ${cause instanceof Error ? String(cause) : inspect(cause)}`] : [];
    return failure(String(name), String(message), [...tracebackOf(thrown), ...causes]);
  } catch {
    return failure("Uncaught", "A value that cannot be shown was thrown.");
  }
}
