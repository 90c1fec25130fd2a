import type TS from "typescript";
import { failure, type Failure } from "../failure.ts";
import { quoteLine } from "../quote-line.ts";
import { complete, inspectAt, type Completions, type Help } from "./assist.ts";
import { CELL_FILE, CellTypes } from "./cell-types.ts";
import { completeness, parseCell, type ParsedCell } from "./parse-cell.ts";
import { transformCell, type CompiledCell } from "./transform.ts";
import { TYPE_CHECK_MODES, type TypeCheckMode } from "./type-check-modes.ts";
import { messageOf, ts } from "./typescript.ts";

const MOST_ERRORS = 10;
const ASSIGNED_TO_IMPORT = 2632;
/** A missing module is left to the import itself, which knows the working folder at that time. */
const MISSING_MODULE = 2307;

/** @param offset Where the cell's source starts in the file of the diagnostics. */
function failureOf(name: string, source: string, diagnostics: readonly TS.Diagnostic[], offset: number): Failure {
  const problems = diagnostics.slice(0, MOST_ERRORS).map((diagnostic) => {
    const lines = source.slice(0, Math.max(0, diagnostic.start! - offset)).split(/\r\n?|\n/);
    const [line, column] = [lines.length, lines.at(-1)!.length + 1];
    let message = messageOf(diagnostic);
    if (diagnostic.code === ASSIGNED_TO_IMPORT) message = message.replace("an import", "a constant; declare it anew");
    if (/type 'Promise</.test(message.split("\n")[0].replace(/ is not assignable .*/, "")))
      message = `${message.split("\n")[0]} Put await before the call that gives the promise.`;
    return [`line ${line}, column ${column}: ${message}`, ...quoteLine(source, line, column, diagnostic.length)];
  });
  const [evalue, ...details] = problems.flat();
  const more = diagnostics.length > MOST_ERRORS ? [`… and ${diagnostics.length - MOST_ERRORS} more.`] : [];
  return failure(name, evalue, [...details, ...more]);
}

/** Checks and compiles the cells of one notebook, and answers questions about them. */
export class Compiler {
  readonly #types = new CellTypes();
  #mode: TypeCheckMode;
  #compiled: ParsedCell | undefined;

  constructor(mode: TypeCheckMode) {
    this.#mode = mode;
  }

  compile(source: string, name: string): CompiledCell | Failure {
    this.#compiled = undefined;
    const cell = parseCell(source);
    if (cell.syntaxErrors.length > 0)
      return failureOf("SyntaxError", source, cell.syntaxErrors.slice(0, 1), cell.shift);
    if (
      cell.file.statements.some(
        (node) => ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.Using,
      )
    ) {
      return failure("SyntaxError", "A cell's variables outlive it, so `using` needs a block or a function around it.");
    }
    const mode = source.match(/^[ \t]*\/\/[ \t]*@typecheck\b[ \t]*(\S*)/m)?.[1] ?? this.#mode;
    if (!TYPE_CHECK_MODES.includes(mode as TypeCheckMode)) {
      return failure("SyntaxError", `@typecheck must be followed by one of ${TYPE_CHECK_MODES.join(", ")}.`);
    }
    this.#mode = mode as TypeCheckMode;
    this.#types.language.isStrict = mode === "strict";
    const offset = this.#types.open(cell);
    let mayBeType: (name: string) => boolean = () => true;
    if (mode !== "off" && !/^[ \t]*\/\/[ \t]*@ts-nocheck\b/m.test(source)) {
      const errors = this.#typeErrors().filter(({ start }) => start! >= offset && start! <= offset + source.length);
      if (errors.length > 0) return failureOf("TypeError", source, errors, offset);
      const types = cell.file.statements.some(ts.isImportDeclaration) ? this.#types.importedTypes() : new Set();
      mayBeType = (imported) => types.has(imported);
    }
    this.#compiled = cell;
    return transformCell(cell, name, mayBeType);
  }

  /** Makes the cell just compiled known to later ones. It is a step of its own so that the cell can run meanwhile. */
  keep(): void {
    if (this.#compiled) this.#types.keep(this.#compiled);
    this.#compiled = undefined;
  }

  /** Reads the library's declarations, which else the first cell that uses it would wait for. */
  warmUp(): void {
    // A cell that waits to be kept must stay the open one.
    if (this.#compiled) return;
    this.#types.open(parseCell('uc.bulk("Cu").table.numRows()'));
    this.#typeErrors();
  }

  forgetCells(): void {
    this.#types.forgetCells();
  }

  complete(code: string, cursor: number): Completions {
    return complete(this.#types, code, cursor);
  }

  inspect(code: string, cursor: number): Help | undefined {
    return inspectAt(this.#types, code, cursor);
  }

  completeness(code: string): ReturnType<typeof completeness> {
    return completeness(code);
  }

  #typeErrors(): TS.Diagnostic[] {
    const { program } = this.#types;
    return program
      .getSemanticDiagnostics(program.getSourceFile(CELL_FILE))
      .filter(({ category, code }) => category === ts.DiagnosticCategory.Error && code !== MISSING_MODULE);
  }
}
