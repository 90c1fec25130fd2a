// Completion and help.
import type TS from "typescript";
import { CELL_FILE, HIDDEN_PREFIX, type CellTypes } from "./cell-types.ts";
import { parseCell } from "./parse-cell.ts";
import { ts } from "./typescript.ts";

export interface Completions {
  /** The span of the code that a match replaces. */
  start: number;
  end: number;
  matches: { text: string; type: string; signature: string }[];
}

export interface Help {
  signature: string;
  /** In Markdown. */
  documentation: string;
}

/** Describing a match takes a few milliseconds, so only the first ones are described. */
const MOST_DESCRIBED = 12;

const KINDS: Record<string, string> = { const: "instance", let: "instance", var: "instance", method: "function" };
const textOf = (parts: TS.SymbolDisplayPart[] | undefined): string => ts.displayPartsToString(parts);

/** A declaration as the user would write it: TypeScript presents a preloaded name as an import. */
const signatureOf = (parts: TS.SymbolDisplayPart[] | undefined): string =>
  textOf(parts)
    .replace(/^\((alias|method|property)\) /, "")
    .replace(/\n(import|export) \S+$/, "");

function kindOf(symbol: TS.Symbol | undefined): string {
  const { Function, Class, Variable, Interface, TypeAlias, Module } = ts.SymbolFlags;
  const flags = {
    function: Function,
    class: Class,
    instance: Variable,
    interface: Interface,
    type: TypeAlias,
    module: Module,
  };
  return Object.entries(flags).find(([, flag]) => symbol && symbol.flags & flag)?.[0] ?? "instance";
}

export function complete(types: CellTypes, code: string, cursor: number): Completions {
  const word = code
    .slice(0, cursor)
    .split(/[^\p{ID_Continue}$]/u)
    .at(-1)!;
  const startsWith = (name: string, typed: string): boolean => name.toLowerCase().startsWith(typed.toLowerCase());
  const isMember = /(?<!\.\.)\.\s*$/.test(code.slice(0, cursor - word.length).slice(-80));
  const offset = types.open(parseCell(code), isMember ? undefined : (name) => startsWith(name, word));
  const { service } = types.language;
  const found = service.getCompletionsAtPosition(CELL_FILE, offset + cursor, { includeSymbol: true });
  const checker = types.program.getTypeChecker();
  const entries = found?.entries ?? [];
  // Within a string, such as "birch-m", more than the last word is replaced.
  const span = entries[0]?.replacementSpan ?? found?.optionalReplacementSpan;
  const start = span ? Math.min(cursor, span.start - offset) : cursor - word.length;
  const typed = code.slice(start, cursor);
  const rank = ({ name, sortText }: TS.CompletionEntry): string => `${name.startsWith(typed) ? 0 : 1}${sortText}`;
  const matches = entries
    .filter(({ name, kind }) => startsWith(name, typed) && !name.startsWith(HIDDEN_PREFIX) && kind !== "warning")
    .sort((a, b) => rank(a).localeCompare(rank(b)))
    .map(({ name, kind, symbol }, index) => {
      const isDescribed = index < MOST_DESCRIBED && kind !== "keyword" && kind !== "string";
      const meant = isDescribed && kind === "alias" && symbol ? checker.getAliasedSymbol(symbol) : symbol;
      const type = kind === "alias" ? kindOf(meant) : (KINDS[kind] ?? kind);
      // Writing a declaration out is slow, so that is left for names without a doc comment.
      const declaration = (): string =>
        signatureOf(
          service.getCompletionEntryDetails(CELL_FILE, offset + cursor, name, {}, undefined, {}, undefined)
            ?.displayParts,
        );
      const signature = isDescribed
        ? textOf(meant?.getDocumentationComment(checker)).split(/\n\s*\n/)[0] || declaration()
        : "";
      return { text: name, type, signature: signature.replace(/\s+/g, " ") };
    });
  return { start, end: cursor, matches };
}

function documentationOf({ documentation, tags = [] }: Pick<TS.QuickInfo, "documentation" | "tags">): string {
  const sections = tags.map(({ name, text }) =>
    name === "example" ? `\`\`\`typescript\n${textOf(text)}\n\`\`\`` : `*${name}* ${textOf(text)}`,
  );
  return [textOf(documentation), ...sections].filter(Boolean).join("\n\n");
}

/** The documented options of the function named at `position`, as a list. */
function optionsOf(types: CellTypes, position: number): string {
  const checker = types.program.getTypeChecker();
  const find = (node: TS.Node): TS.Node =>
    ts.forEachChild(node, (child) => (child.pos <= position && position < child.end ? find(child) : undefined)) ?? node;
  const node = find(types.program.getSourceFile(CELL_FILE)!);
  const parameters = ts.isIdentifier(node) ? checker.getTypeAtLocation(node).getCallSignatures()[0]?.parameters : [];
  const options = parameters?.find(({ name }) => name === "options" || name === "parameters");
  if (!options) return "";
  return checker
    .getNonNullableType(checker.getTypeOfSymbol(options))
    .getProperties()
    .map((option) => [option.name, textOf(option.getDocumentationComment(checker)).replace(/\s+/g, " ")])
    .filter(([, text]) => text)
    .map(([name, text]) => `- \`${name}\`: ${text}`)
    .join("\n");
}

/** Help on the name at the cursor, or else on the call that the cursor is within. */
export function inspectAt(types: CellTypes, code: string, cursor: number): Help | undefined {
  const position = types.open(parseCell(code)) + cursor;
  const { service } = types.language;
  const call = service.getSignatureHelpItems(CELL_FILE, position, {});
  const before = call && types.program.getSourceFile(CELL_FILE)!.text.lastIndexOf("(", call.applicableSpan.start - 1);
  const infos = [position, ...(before ? [before - 1] : [])].map((at) => service.getQuickInfoAtPosition(CELL_FILE, at));
  const info = infos.find((candidate) => candidate?.displayParts?.length);
  if (!info) return undefined;
  const documentation = [documentationOf(info), optionsOf(types, info.textSpan.start)].filter(Boolean).join("\n\n");
  return { signature: signatureOf(info.displayParts), documentation };
}
