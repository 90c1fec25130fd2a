// The pages of docs/reference, from the doc comments. `help` reads them.
import ts from "typescript";
import { isOwn, textOf, type PublicName, type PublicNames } from "./public-names.ts";

/** The page of each folder's global names. A namespace has its own. */
const TOPICS: Record<string, string> = {
  numerics: "numbers",
  present: "tables-and-charts",
  parallel: "sweeps",
  storage: "sweeps",
  structure: "structures",
  model: "models",
  potentials: "models",
  external: "models",
  io: "files",
  fields: "files",
};

const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, " ");
const commentOf = (checker: ts.TypeChecker, symbol: ts.Symbol): string =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker));

/** A member's name, with its parameters if it is a method of a class. */
function headOf({ name, valueDeclaration: declaration }: ts.Symbol): string {
  if (!declaration || !ts.isMethodDeclaration(declaration)) return name;
  return `${name}(${declaration.parameters.map(textOf).join(", ")})`;
}

function documented(checker: ts.TypeChecker, members: readonly ts.Symbol[]): string[] {
  return members
    .filter((member) => commentOf(checker, member) && member.declarations!.some(isOwn))
    .map((member) => `- \`${headOf(member)}\`: ${oneLine(commentOf(checker, member))}`);
}

/** Types that many functions give, and that have an entry or a page of their own. */
const COMMON_RESULTS = ["Structure", "Table", "Model", "Help"];

/** The names of what a call gives, so that `help` finds a method by its name. */
function resultOf(checker: ts.TypeChecker, call: ts.Signature | undefined): string {
  const type = call && checker.getAwaitedType(call.getReturnType());
  if (!type || COMMON_RESULTS.includes((type.aliasSymbol ?? type.getSymbol())?.name ?? "")) return "";
  const members = type
    .getProperties()
    .filter(({ name, declarations }) => !name.startsWith("__") && declarations?.some(isOwn));
  if (type.getProperty("recipe") || !members.some((member) => commentOf(checker, member))) return "";
  const names = members.map(({ name, flags }) => `\`${name}${flags & ts.SymbolFlags.Method ? "()" : ""}\``);
  return `The result has ${names.join(", ")}.`;
}

function entryOf(checker: ts.TypeChecker, { name, symbol }: PublicName): string {
  const tags = symbol.getJsDocTags(checker).map(({ name, text }) => ({ name, text: ts.displayPartsToString(text) }));
  const isClass = symbol.flags & ts.SymbolFlags.Class;
  const type = isClass ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
  const calls = type.getCallSignatures();
  const signatures = calls.map((call) => {
    const { parameters, type } = call.declaration as ts.SignatureDeclaration;
    return `\`${name}(${parameters.map(textOf).join(", ")}): ${textOf(type!)}\``;
  });
  const options = calls[0]?.parameters.find((parameter) => ["options", "parameters"].includes(parameter.name));
  const isNamespace = type.getSymbol() && type.getSymbol()!.flags & ts.SymbolFlags.ValueModule;
  const members = options
    ? checker.getNonNullableType(checker.getTypeOfSymbol(options)).getProperties()
    : isNamespace
      ? []
      : type.getProperties();
  const parameters = tags
    .filter((tag) => tag.name === "param")
    .map(({ text }) => oneLine(text).replace(/^(options\.)?([\w.]+) /, "- `$2`: "));
  return [
    `## ${name}`,
    ...signatures,
    commentOf(checker, symbol),
    [...parameters, ...documented(checker, members)].join("\n"),
    resultOf(checker, calls[0]),
    ...tags.filter((tag) => tag.name === "example").map(({ text }) => `\`\`\`ts\n${text}\n\`\`\``),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** The text of each page, by the name of its file. */
export function referencePages({ checker, names }: PublicNames): Map<string, string> {
  const entries = new Map<string, string[]>();
  for (const entry of names.filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Value)) {
    const topic = TOPICS[entry.topic] ?? entry.topic;
    entries.set(topic, [...(entries.get(topic) ?? []), entryOf(checker, entry)]);
  }
  const made = "`npm run reference` makes this from the doc comments.";
  const topics = [...entries.keys()].sort();
  const index = topics.map((topic) => {
    const listed = entries.get(topic)!.map((entry) => entry.match(/^## (?:\w+\.)?(\S+)/)![1]);
    return `| [${topic}](${topic}.md) | ${listed.filter((name) => name !== topic || !entries.get(topic)!.at(-1)!.startsWith(`## ${topic}.`)).join(", ")} |`;
  });
  return new Map([
    [
      "README.md",
      `# Reference\n\n${made} In a cell, \`help("word")\` searches it.\n\n| Topic | Names |\n| --- | --- |\n${index.join("\n")}\n`,
    ],
    ...topics.map(
      (topic) => [`${topic}.md`, `# ${topic}\n\n${made}\n\n${entries.get(topic)!.join("\n\n")}\n`] as const,
    ),
  ]);
}
