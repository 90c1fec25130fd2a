// `import` and `require` in cells. Both look from the working folder first, and then among unitcell's own packages.
import { createRequire, isBuiltin, register } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { NAMESPACES } from "../../lib/core/package-files.ts";
import * as library from "../../lib/index.ts";
import * as tslab from "./tslab.ts";

type Namespace = Record<string, unknown>;

const OWN_MODULES = new Map<string, Namespace>([
  ["unitcell", library],
  ...NAMESPACES.map(({ specifier, name }) => [specifier, (library as Namespace)[name] as Namespace] as const),
  ["tslab", tslab],
]);

const cellPath = (): string => join(process.cwd(), "cell");
let hasHooks = false;

export async function importFromCell(specifier: string | URL, options?: ImportCallOptions): Promise<Namespace> {
  const name = String(specifier);
  const own = OWN_MODULES.get(name);
  if (own) return own;
  if (isBuiltin(name)) return import(name);
  // The hooks cost a thread, so they wait for the first import that needs them.
  if (!hasHooks) register("./module-hooks.js", import.meta.url);
  hasHooks = true;
  const request = new URLSearchParams({ name, parent: pathToFileURL(cellPath()).href });
  return import(`unitcell-cell:${request}`, options);
}

/** The module as `import * as` gives it. Node finds only some exports of a CommonJS module, so the rest are added. */
export function namespaceOf(module: Namespace): Namespace {
  const main = module.default as Namespace | undefined;
  if (!("default" in module)) return module;
  if (Object(main) !== main || !isCommonJs(main)) return module;
  return { ...main, ...module, default: main!.__esModule && "default" in main! ? main!.default : main };
}

const ownRequire = createRequire(import.meta.url);
const isCommonJs = (exported: unknown): boolean =>
  Object.values(ownRequire.cache).some((loaded) => loaded?.exports === exported);

/** One export of a module. With `mayBeType`, a missing one is taken for a type. */
export function exportOf(module: Namespace, specifier: string, name: string, mayBeType: boolean): unknown {
  const namespace = namespaceOf(module);
  if (name in namespace) return namespace[name];
  if (name === "default" && OWN_MODULES.has(specifier)) return module;
  if (mayBeType) return undefined;
  throw new SyntaxError(`The module "${specifier}" has no export named "${name}".`);
}

export function requireFromCell(name: string): unknown {
  const own = OWN_MODULES.get(name);
  if (own) return own;
  const local = createRequire(cellPath());
  const canResolve = (require: NodeJS.Require): boolean => {
    try {
      return Boolean(require.resolve(name));
    } catch {
      return false;
    }
  };
  return !name.startsWith(".") && !canResolve(local) && canResolve(ownRequire) ? ownRequire(name) : local(name);
}
requireFromCell.resolve = (name: string): string => createRequire(cellPath()).resolve(name);
requireFromCell.cache = ownRequire.cache;
