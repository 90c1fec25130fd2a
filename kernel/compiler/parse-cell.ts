import type TS from "typescript";
import { ts } from "./typescript.ts";

export interface ParsedCell {
  /** The code as written. */
  source: string;
  /** The code as compiled: in parentheses if it is an object literal, which would else be read as a block. */
  text: string;
  /** How many characters stand before `source` in `text`. */
  shift: number;
  file: TS.SourceFile;
  syntaxErrors: readonly TS.Diagnostic[];
}

function parse(source: string, text: string, shift: number): ParsedCell {
  const options: TS.CreateSourceFileOptions = {
    languageVersion: ts.ScriptTarget.Latest,
    // In a module, `await` at the top is an operator.
    setExternalModuleIndicator: (file) => Object.assign(file, { externalModuleIndicator: true }),
  };
  const file = ts.createSourceFile("cell.ts", text, options, true);
  const { parseDiagnostics } = file as unknown as { parseDiagnostics: TS.Diagnostic[] };
  return { source, text, shift, file, syntaxErrors: parseDiagnostics };
}

export function parseCell(source: string): ParsedCell {
  if (/^(\s|\/\/.*\n)*\{/.test(source) && source.trimEnd().endsWith("}")) {
    const literal = parse(source, `(${source})`, 1);
    if (literal.syntaxErrors.length === 0) return literal;
  }
  return parse(source, source, 0);
}

export function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

export const isVar = (list: TS.VariableDeclarationList): boolean => !(list.flags & ts.NodeFlags.BlockScoped);

/** Whether `var` declarations within `node` stay within it. */
export const isVarScope = (node: TS.Node): boolean =>
  ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isModuleDeclaration(node);

function importedNames({ name, namedBindings }: TS.ImportClause): TS.Identifier[] {
  const bindings = !namedBindings ? [] : ts.isNamespaceImport(namedBindings) ? [namedBindings] : namedBindings.elements;
  return [...(name ? [name] : []), ...bindings.map((binding) => binding.name)];
}

/** The values and types that a cell leaves to later cells, each with whether it may be assigned to. */
export function declaredNames(file: TS.SourceFile): Map<string, boolean> {
  const names = new Map<string, boolean>();
  const addVariables = (node: TS.Node): void => {
    const isTop = node.parent.parent === file && ts.isVariableStatement(node.parent);
    if (ts.isVariableDeclarationList(node) && (isTop || isVar(node))) {
      const isMutable = !(node.flags & ts.NodeFlags.Constant);
      for (const name of node.declarations.flatMap((item) => boundNames(item.name))) names.set(name, isMutable);
    } else if (!isVarScope(node) && !ts.isExpression(node)) ts.forEachChild(node, addVariables);
  };
  for (const statement of file.statements) {
    const { name } = statement as { name?: TS.Node };
    if (ts.isImportDeclaration(statement) && statement.importClause) {
      for (const imported of importedNames(statement.importClause)) names.set(imported.text, false);
    } else if (name && ts.isIdentifier(name) && !(statement.flags & ts.NodeFlags.GlobalAugmentation)) {
      names.set(name.text, false);
    } else addVariables(statement);
  }
  return names;
}

/** Jupyter's `is_complete`: whether a console should run the code, or wait for more lines. */
export function completeness(source: string): { status: "complete" | "incomplete" | "invalid"; indent?: string } {
  const { text, syntaxErrors } = parseCell(source);
  if (syntaxErrors.length === 0) return { status: "complete" };
  const UNTERMINATED_TEMPLATE_OR_COMMENT = [1160, 1010];
  const UNTERMINATED_STRING = 1002;
  const [{ code, start }] = syntaxErrors;
  const isAtEnd = start! >= text.trimEnd().length && code !== UNTERMINATED_STRING;
  if (!isAtEnd && !UNTERMINATED_TEMPLATE_OR_COMMENT.includes(code)) return { status: "invalid" };
  const lastLine = source.trimEnd().split("\n").at(-1)!;
  return { status: "incomplete", indent: lastLine.match(/^\s*/)![0] + (/[{[(]$/.test(lastLine) ? "  " : "") };
}
