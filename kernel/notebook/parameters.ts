import type TS from "typescript";
import { parseNumber } from "../../lib/core/parse-numbers.ts";
import { parseCell } from "../compiler/parse-cell.ts";
import { ts } from "../compiler/typescript.ts";
import { joined, lines, type Cell, type Notebook } from "./notebook-file.ts";

/** A value that reads as JSON is that JSON; anything else is text. */
function literalOf(value: string, isForNumber = false): string {
  try {
    JSON.parse(value);
    return value;
  } catch {
    return isForNumber ? String(parseNumber(value)) : JSON.stringify(value);
  }
}

function declarationOf(cell: Cell, name: string): TS.VariableDeclaration | undefined {
  return parseCell(joined(cell.source))
    .file.statements.filter(ts.isVariableStatement)
    .flatMap((statement) => statement.declarationList.declarations)
    .find((declaration) => ts.isIdentifier(declaration.name) && declaration.name.text === name);
}

/**
 * Applies `name=value`: it replaces the value in the declaration of `name`, in the cell tagged `parameters` or else in
 * the first cell that has one. A name that the notebook uses but never declares gets a cell at the top.
 */
export function setParameter(notebook: Notebook, setting: string): void {
  const [, name, value] = setting.match(/^([\p{ID_Start}$_][\p{ID_Continue}$]*)=(.*)$/su) ?? [];
  if (!name) throw new Error(`-p takes name=value, but got "${setting}".`);
  const code = notebook.cells.filter((cell) => cell.cell_type === "code");
  for (const cell of [...code.filter(({ metadata }) => metadata.tags?.includes("parameters")), ...code]) {
    const declaration = declarationOf(cell, name);
    if (!declaration) continue;
    const source = joined(cell.source);
    const isForNumber = /^-?[\d.][\d_.e+-]*$/i.test(declaration.initializer?.getText() ?? "");
    if (isForNumber && Number.isNaN(parseNumber(value)))
      throw new Error(`-p: ${name} is a number, but got "${value}".`);
    // With the type of this one value, a comparison with another would be a type error.
    const initializer = ` = ${literalOf(value, isForNumber)}${declaration.type ? "" : " as any"}`;
    cell.source = lines(
      source.slice(0, (declaration.type ?? declaration.name).end) + initializer + source.slice(declaration.end),
    );
    return;
  }
  if (
    !code.some((cell) =>
      joined(cell.source)
        .split(/[^\p{ID_Continue}$]+/u)
        .includes(name),
    )
  ) {
    throw new Error(`the notebook has no variable "${name}" for -p to set.`);
  }
  const source = [`const ${name} = ${literalOf(value)} as any;`];
  const id = crypto.randomUUID().slice(0, 8);
  notebook.cells.unshift({ cell_type: "code", id, source, metadata: { tags: ["injected-parameters"] } });
}
