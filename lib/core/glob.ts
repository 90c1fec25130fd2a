// Patterns of paths, as a shell has them. Node's own come only with version 22.
import { readdirSync, statSync, type Dirent } from "node:fs";
import { join, parse, sep } from "node:path";

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder || ".", { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Whether a name fits, in time proportional to the product of the lengths. */
function matcher(pattern: string): (name: string) => boolean {
  const tests = (pattern.match(/\[[!^]?[\w.+-]+\]|[^]/gu) ?? []).map((token) => {
    if (token === "*") return undefined;
    if (!/^\[.+\]$/.test(token)) return (letter: string) => token === "?" || token === letter;
    const ranges = [...token.replace(/^\[[!^]?|\]$/g, "").matchAll(/(.)(?:-(.))?/g)];
    return (letter: string) =>
      ranges.some(([, low, high = low]) => low <= letter && letter <= high) !== /^\[[!^]/.test(token);
  });
  return (name) => {
    const letters = [...name];
    let ends = [true, ...letters.map(() => false)];
    for (const test of tests) {
      const first = ends.indexOf(true);
      ends = ends.map((_, k, old) => (test ? k > 0 && old[k - 1] && test(letters[k - 1]) : first >= 0 && k >= first));
    }
    return ends.at(-1)!;
  };
}

/** A folder and all below it, but for hidden ones and links. */
const treeOf = (folder: string): string[] => [
  folder,
  ...entriesOf(folder)
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .flatMap(({ name }) => treeOf(join(folder, name))),
];

function statusOf(path: string): { path: string; isFolder: boolean }[] {
  try {
    return [{ path, isFolder: statSync(path).isDirectory() }];
  } catch {
    return [];
  }
}

/** The paths that match `*`, `?`, `[a-z]` and `**`, with the numbers in their names in rising order. */
export function pathsMatching(pattern: string): { path: string; isFolder: boolean }[] {
  const literal = statusOf(pattern);
  if (literal.length > 0) return literal;
  const { root } = parse(pattern);
  let paths = [root];
  for (const part of pattern.slice(root.length).replaceAll(sep, "/").split("/").filter(Boolean)) {
    const fits = matcher(part);
    const isWanted = ({ name }: Dirent): boolean =>
      (name[0] !== "." || part[0] === ".") && (name === part || fits(name));
    paths = paths.flatMap((folder) => {
      if (part === "**") return treeOf(folder);
      const names = /[*?[]/.test(part) ? entriesOf(folder).filter(isWanted) : [{ name: part }];
      return names.map(({ name }) => join(folder, name));
    });
  }
  return [...new Set(paths)].sort(new Intl.Collator("en", { numeric: true }).compare).flatMap(statusOf);
}
