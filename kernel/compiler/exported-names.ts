import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type * as TS from "typescript";
import { ts } from "./typescript.ts";

/** The names that a declaration file exports. It follows `export *` and nothing else, so it reads only a few files. */
export function exportedNames(path: string): string[] {
  return ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest).statements.flatMap((node) => {
    if (ts.isFunctionDeclaration(node)) return node.name!.text;
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.map(({ name }) => (name as TS.Identifier).text);
    if (!ts.isExportDeclaration(node)) return [];
    const { exportClause, moduleSpecifier } = node;
    if (exportClause)
      return ts.isNamedExports(exportClause)
        ? exportClause.elements.map(({ name }) => name.text)
        : exportClause.name.text;
    return exportedNames(
      join(
        dirname(path),
        moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text.replace(/\.[jt]s$/, ".d.ts") : "",
      ),
    );
  });
}
