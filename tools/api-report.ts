// A line for each public name, and for each member of a type that one of them leads to.
import ts from "typescript";
import { isOwn, targetOf, textOf, type PublicNames } from "./public-names.ts";

/** A private list or record shows in a public type only as its choices, so its values are free to change. */
function choicesOf(checker: ts.TypeChecker, symbol: ts.Symbol): string[] | undefined {
  const type = checker.getTypeOfSymbol(symbol);
  if (!(symbol.flags & ts.SymbolFlags.Variable && type.flags & ts.TypeFlags.Object)) return undefined;
  return checker.isTupleType(type)
    ? checker.getTypeArguments(type as ts.TypeReference).map((choice) => checker.typeToString(choice))
    : type.getProperties().map(({ name }) => JSON.stringify(name));
}

export function apiReport({ checker, names }: PublicNames): string[] {
  const [lines, seen] = [new Set<string>(), new Set<ts.Symbol>()];
  const queue = names
    .toSorted((a, b) => Number(a.name.includes(".")) - Number(b.name.includes(".")))
    .map(({ name, symbol }) => ({ name, symbol, isExported: true }));
  for (const { symbol } of queue) seen.add(symbol);
  for (const { name, symbol, isExported } of queue) {
    const prefix = name.slice(0, name.lastIndexOf(".") + 1);
    const follow = (node: ts.Node): void => {
      const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const target = used && targetOf(checker, used);
      const kinds =
        ts.SymbolFlags.Interface | ts.SymbolFlags.Class | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.BlockScopedVariable;
      if (target && target.flags & kinds && !seen.has(target) && isOwn(target.declarations![0])) {
        seen.add(target);
        if (queue.some((other) => other.name === prefix + target.name))
          throw new Error(
            `Two public types are called ${prefix + target.name}, which the report cannot tell apart. Rename one.`,
          );
        queue.push({ name: prefix + target.name, symbol: target, isExported: false });
      }
      ts.forEachChild(node, follow);
    };
    const choices = isExported ? undefined : choicesOf(checker, symbol);
    for (const choice of choices ?? []) lines.add(`${name} has ${choice}`);
    for (const declaration of choices ? [] : (symbol.declarations ?? [])) {
      follow(declaration);
      if (!ts.isInterfaceDeclaration(declaration) && !ts.isClassDeclaration(declaration)) {
        lines.add(name + textOf(declaration).replace(/^(type )?[\w$]+/, ""));
        continue;
      }
      if (isExported) lines.add(name);
      for (const parent of declaration.heritageClauses?.flatMap(({ types }) => types) ?? [])
        lines.add(`${name} extends ${textOf(parent)}`);
      for (const member of declaration.members as readonly ts.Node[])
        if (!/^(#|private )/.test(textOf(member))) lines.add(`${name}: ${textOf(member).replace(/^readonly /, "")}`);
    }
  }
  return [...lines].sort();
}
