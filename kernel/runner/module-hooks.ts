// Node's module hooks for what cells import: they compile TypeScript files, and load local files anew after an edit.
import { readFileSync, statSync } from "node:fs";
import type { LoadHook, ResolveFnOutput, ResolveHook } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { packageFile } from "../../lib/core/package-files.ts";

const CELL_PREFIX = "unitcell-cell:";
const OWN_FOLDER = pathToFileURL(packageFile("dist/")).href;

/** When each loaded local file was last changed. An edit of any starts a new edition of all, as they import each other. */
const changeTimes = new Map<string, number | undefined>();
let edition = 0;

const changeTime = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
const isPath = (name: string): boolean => /^(\.|\/|file:)/.test(name);
const isLocal = (url: string): boolean =>
  url.startsWith("file:") && !url.includes("/node_modules/") && !url.startsWith(OWN_FOLDER);

function noticeEdits(): void {
  if ([...changeTimes].every(([path, time]) => changeTime(path) === time)) return;
  changeTimes.clear();
  edition++;
}

/** The names and starting points to try, in order. TypeScript lets a path go without its ending, or with `.js`. */
function candidates(name: string, parentURL: string): [string, string][] {
  if (name === "tslab") return [["./tslab.js", import.meta.url]];
  if (/^unitcell(\/|$)/.test(name)) return [[name, import.meta.url]];
  if (!isPath(name)) return [parentURL, import.meta.url].map((parent) => [name, parent]);
  const endings = [".ts", ".js", "/index.ts", "/index.js"];
  const names = [name, name.replace(/\.(m?)js$/, ".$1ts"), ...endings.map((ending) => name + ending)];
  return names.map((path) => [path, parentURL]);
}

function notFound(name: string, parentURL: string): Error {
  const folder = dirname(fileURLToPath(parentURL));
  const remedy = isPath(name) ? "Check the path." : "Install the package there with npm install.";
  return Object.assign(new Error(`Cannot find "${name}" from ${folder}. ${remedy}`), { code: "ERR_MODULE_NOT_FOUND" });
}

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  let [name, parentURL] = [specifier, context.parentURL ?? ""];
  if (specifier.startsWith(CELL_PREFIX)) {
    const request = new URLSearchParams(specifier.slice(CELL_PREFIX.length));
    [name, parentURL] = [request.get("name")!, request.get("parent")!];
    noticeEdits();
  } else if (!isLocal(parentURL)) return nextResolve(specifier, context);

  const { importAttributes } = context;
  for (const [candidate, parent] of candidates(name, parentURL)) {
    let found: ResolveFnOutput;
    try {
      found = await nextResolve(candidate, { ...context, parentURL: parent });
    } catch (error) {
      if (/MODULE_NOT_FOUND|DIR_IMPORT/.test((error as NodeJS.ErrnoException).code ?? "")) continue;
      throw error;
    }
    const attributes = found.url.endsWith(".json") ? { type: "json" } : importAttributes;
    if (!isLocal(found.url)) return { ...found, importAttributes: attributes };
    const path = fileURLToPath(found.url);
    if (!changeTimes.has(path)) changeTimes.set(path, changeTime(path));
    return { ...found, url: `${pathToFileURL(path).href}?edition=${edition}`, importAttributes: attributes };
  }
  throw notFound(name, parentURL);
};

export const load: LoadHook = async (url, context, nextLoad) => {
  if (!url.startsWith("file:") || !/\.m?ts$/.test(new URL(url).pathname)) return nextLoad(url, context);
  const { compileFile } = await import("../compiler/compile-file.ts");
  const path = fileURLToPath(url);
  return { format: "module", source: compileFile(path, readFileSync(path, "utf8")), shortCircuit: true };
};
