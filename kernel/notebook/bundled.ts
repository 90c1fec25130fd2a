// The notebooks that come with unitcell.
import { readdirSync } from "node:fs";
import { suggestion } from "../../lib/core/options.ts";
import { packageFile } from "../../lib/core/package-files.ts";
import { joined, readNotebook, type Notebook } from "./notebook-file.ts";

export interface Bundled {
  readonly name: string;
  readonly path: string;
}

export const bundledNotebooks = (kind: "tutorials" | "papers"): Bundled[] =>
  readdirSync(packageFile(`notebooks/${kind}`))
    .filter((file) => file.endsWith(".ipynb"))
    .sort()
    .map((file) => ({ name: file.replace(/\.ipynb$/, ""), path: packageFile(`notebooks/${kind}/${file}`) }));

export const headingOf = ({ cells }: Notebook): string => joined(cells[0].source).split("\n")[0].replace(/^# /, "");

export const listed = (notebooks: readonly Bundled[]): string =>
  notebooks.map(({ name, path }) => `  ${name.padEnd(32)} ${headingOf(readNotebook(path))}`).join("\n");

/** The notebook of that name, or the only one whose name contains it. */
export function findBundled(notebooks: readonly Bundled[], asked: string): Bundled {
  const matches = notebooks.filter(({ name }) => name.includes(asked.toLowerCase()));
  const found = matches.length === 1 ? matches[0] : matches.find(({ name }) => name === asked);
  if (found) return found;
  const hint = suggestion(
    asked,
    notebooks.map(({ name }) => name),
  );
  const problem =
    matches.length > 0 ? `"${asked}" could be any of these:` : `there is no "${asked}".${hint} There are:`;
  throw new Error(`${problem}\n${listed(matches.length > 0 ? matches : notebooks)}`);
}
