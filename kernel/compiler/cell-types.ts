// What the type checker knows of earlier cells. A cell is checked as a module that imports the names which it mentions,
// each from the declarations of the cell that last gave it. So the work does not grow with the notebook.
import type TS from "typescript";
import { exportedNames } from "./exported-names.ts";
import { CELL_GLOBAL_TYPES, LanguageService, LIBRARY_TYPES, slashed } from "./language-service.ts";
import { boundNames, declaredNames, type ParsedCell } from "./parse-cell.ts";
import { ts } from "./typescript.ts";

interface Origin {
  module: string;
  isMutable: boolean;
}

/** Starts the names that the checked module has besides the user's. */
export const HIDDEN_PREFIX = "__cell";

const FOLDER = slashed(process.cwd()).replace(/\/$/, "");
export const CELL_FILE: string = `${FOLDER}/${HIDDEN_PREFIX}.ts`;

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

export class CellTypes {
  readonly language = new LanguageService(CELL_FILE);
  readonly #preloaded = new Map<string, Origin>();
  #declared = new Map<string, Origin>();
  /** The cells with `declare global` or `declare module`, which hold for every later cell. */
  #augmentations: string[] = [];
  #keptCount = 0;

  constructor() {
    for (const module of [LIBRARY_TYPES, CELL_GLOBAL_TYPES]) {
      for (const name of exportedNames(module)) this.#preloaded.set(name, { module, isMutable: false });
    }
  }

  get program(): TS.Program {
    return this.language.service.getProgram()!;
  }

  /**
   * Makes `cell` the text of `CELL_FILE`, and returns the offset of its source there.
   * @param isWanted Picks further names to bring in, besides those that the cell mentions.
   */
  open(cell: ParsedCell, isWanted?: (name: string) => boolean): number {
    const own = declaredNames(cell.file);
    const names = new Set<string>(cell.text.match(WORD));
    if (isWanted) {
      for (const name of [...this.#preloaded.keys(), ...this.#declared.keys()]) if (isWanted(name)) names.add(name);
    }
    const imports = this.#augmentations.map((module) => `import ${JSON.stringify(module)};`);
    for (const name of names) {
      const origin = this.#declared.get(name) ?? this.#preloaded.get(name);
      if (!origin || own.has(name)) continue;
      const module = JSON.stringify(origin.module);
      // An imported name cannot be assigned to, so a `let` is declared again.
      imports.push(
        origin.isMutable
          ? `declare let ${name}: typeof import(${module}).${name};`
          : `import { ${name} } from ${module};`,
      );
    }
    const before = `${imports.join("")}\n`;
    const exported = [...own.keys()].filter((name) => !isExported(cell.file, name));
    const after = cell.syntaxErrors.length > 0 ? "" : `\n;export { ${exported.join(", ")} };`;
    this.language.setFile(CELL_FILE, before + cell.text + after);
    return before.length + cell.shift;
  }

  /** Makes the declarations of the open cell known to later cells. */
  keep(cell: ParsedCell): void {
    const names = declaredNames(cell.file);
    const isAugmenting = cell.file.statements.some(
      (node) =>
        ts.isModuleDeclaration(node) && (node.flags & ts.NodeFlags.GlobalAugmentation || ts.isStringLiteral(node.name)),
    );
    if (names.size === 0 && !isAugmenting) return;
    const file = this.program.getSourceFile(CELL_FILE)!;
    let declarations: string | undefined;
    const { diagnostics } = this.program.emit(file, (_, text) => (declarations = text), undefined, true);
    // A type that cannot be written down is inferred again from the source whenever it is needed.
    const isWritten = declarations !== undefined && diagnostics.length === 0;
    const module = `${FOLDER}/${HIDDEN_PREFIX}${++this.#keptCount}${isWritten ? ".d.ts" : ".ts"}`;
    this.language.setFile(module, isWritten ? declarations! : file.text);
    for (const [name, isMutable] of names) this.#declared.set(name, { module, isMutable });
    if (isAugmenting) this.#augmentations.push(module);
  }

  forgetCells(): void {
    this.#declared = new Map();
    this.#augmentations = [];
  }

  /** The names that the open cell imports, and that are types only. */
  importedTypes(): Set<string> {
    const checker = this.program.getTypeChecker();
    const aliases = checker.getSymbolsInScope(this.program.getSourceFile(CELL_FILE)!, ts.SymbolFlags.Alias);
    const isType = (symbol: TS.Symbol | undefined): boolean => {
      if (!symbol) return false;
      if (symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) return true;
      return symbol.flags & ts.SymbolFlags.Alias
        ? isType(checker.getImmediateAliasedSymbol(symbol))
        : !(symbol.flags & ts.SymbolFlags.Value);
    };
    const types = aliases.filter(isType);
    return new Set(types.map(({ name }) => name));
  }
}

/** Whether the cell itself says `export` before its declaration of `name`. */
function isExported(file: TS.SourceFile, name: string): boolean {
  return file.statements.some((node) => {
    const kinds = (ts.canHaveModifiers(node) ? (ts.getModifiers(node) ?? []) : []).map(({ kind }) => kind);
    if (!kinds.includes(ts.SyntaxKind.ExportKeyword) || kinds.includes(ts.SyntaxKind.DefaultKeyword)) return false;
    if (!ts.isVariableStatement(node)) return (node as { name?: TS.Identifier }).name?.text === name;
    return node.declarationList.declarations.some((item) => boundNames(item.name).includes(name));
  });
}
