// The public names, as the built declarations give them.
import ts from "typescript";
import { packageFile } from "../lib/core/package-files.ts";

export interface PublicName {
  /** With its namespace, as in `shell.plate`. */
  readonly name: string;
  /** The namespace, or the folder of lib/ that exports a global name. */
  readonly topic: string;
  readonly symbol: ts.Symbol;
}

export interface PublicNames {
  readonly checker: ts.TypeChecker;
  readonly names: readonly PublicName[];
}

const LIBRARY = packageFile("dist/lib/").replaceAll("\\", "/");

export const isOwn = (node: ts.Node): boolean => node.getSourceFile().fileName.startsWith(LIBRARY);

export const targetOf = (checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

export function publicNames(): PublicNames {
  const root = `${LIBRARY}index.d.ts`;
  const program = ts.createProgram([root], {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: [],
    strict: true,
  });
  const checker = program.getTypeChecker();
  const names = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(root)!)!)
    .flatMap((exported) => {
      const symbol = targetOf(checker, exported);
      const folder = exported.declarations![0].getSourceFile().fileName.slice(LIBRARY.length).split("/")[0];
      const module = symbol.flags & ts.SymbolFlags.Variable ? checker.getTypeOfSymbol(symbol).getSymbol() : undefined;
      if (!module || !(module.flags & ts.SymbolFlags.ValueModule) || !isOwn(module.declarations![0]))
        return { name: exported.name, topic: folder === "index.d.ts" ? "numerics" : folder, symbol };
      const topic = exported.name;
      const members = checker.getExportsOfModule(module);
      return [
        { name: topic, topic, symbol },
        ...members.map((member) => ({ name: `${topic}.${member.name}`, topic, symbol: targetOf(checker, member) })),
      ];
    });
  return { checker, names: names.sort((a, b) => (a.name < b.name ? -1 : 1)) };
}

const printer = ts.createPrinter({ removeComments: true });

/** A declaration on one line, without its comments and the paths of its imports. */
export const textOf = (node: ts.Node): string =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/\s+/g, " ")
    .replace(/^(export )?(declare )?(function )?|;$/g, "");
