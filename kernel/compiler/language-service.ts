import { statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import type TS from "typescript";
import { NAMESPACES, packageFile } from "../../lib/core/package-files.ts";
import { EMIT_OPTIONS, ts } from "./typescript.ts";

/** TypeScript writes paths with forward slashes on every system. */
export const slashed = (path: string): string => path.replaceAll("\\", "/");

const OWN_FOLDER = slashed(packageFile("dist/"));
export const LIBRARY_TYPES: string = `${OWN_FOLDER}lib/index.d.ts`;
export const CELL_GLOBAL_TYPES: string = `${OWN_FOLDER}kernel/runner/cell-globals.d.ts`;

const NODE_TYPES = dirname(createRequire(import.meta.url).resolve("@types/node/package.json"));

const OPTIONS: TS.CompilerOptions = {
  ...EMIT_OPTIONS,
  // Unlike ESNext, this allows `import x = require("…")`.
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  typeRoots: [dirname(NODE_TYPES)],
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  noUncheckedSideEffectImports: false,
  strict: false,
};
const STRICT_OPTIONS: TS.CompilerOptions = { ...OPTIONS, strict: true };

const OWN_MODULES = new Map([
  ["unitcell", LIBRARY_TYPES],
  ...NAMESPACES.map(({ specifier, types }) => [specifier, slashed(types)] as const),
  ["tslab", `${OWN_FOLDER}kernel/runner/tslab.d.ts`],
]);

/** TypeScript's language service over the files on disk and some in memory. */
export class LanguageService {
  readonly service: TS.LanguageService;
  isStrict = false;
  readonly #texts = new Map<string, { text: string; version: number }>();
  readonly #installedResolutions = ts.createModuleResolutionCache(process.cwd(), (name) => name, OPTIONS);
  #version = 0;

  constructor(rootFile: string) {
    const readFile = (path: string): string | undefined => this.#texts.get(path)?.text ?? readFromDisk(path);
    // A file stays parsed when a cell does not need it, since a later one may.
    const documents = {
      ...ts.createDocumentRegistry(ts.sys.useCaseSensitiveFileNames),
      releaseDocumentWithKey(): void {},
    };
    const host: TS.LanguageServiceHost & Pick<TS.CompilerHost, "getModuleResolutionCache"> = {
      // Through this cache, each package.json is read once, not for every cell.
      getModuleResolutionCache: () => this.#installedResolutions,
      getCompilationSettings: () => (this.isStrict ? STRICT_OPTIONS : OPTIONS),
      getProjectVersion: () => `${this.#version} ${this.isStrict}`,
      getScriptFileNames: () => [rootFile],
      getScriptVersion: (path) => String(this.#texts.get(path)?.version ?? versionOnDisk(path)),
      getScriptSnapshot(path) {
        const text = readFile(path);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      getCurrentDirectory: () => process.cwd(),
      getDefaultLibFileName: (options) => ts.getDefaultLibFilePath(options),
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      fileExists: (path) => this.#texts.has(path) || ts.sys.fileExists(path),
      readFile,
      realpath: ts.sys.realpath,
      directoryExists: ts.sys.directoryExists,
      getDirectories: ts.sys.getDirectories,
      readDirectory: ts.sys.readDirectory,
      resolveModuleNameLiterals: (literals, importer) => literals.map(({ text }) => this.#resolve(text, importer)),
    };
    this.service = ts.createLanguageService(host, documents);
  }

  setFile(path: string, text: string): void {
    this.#texts.set(path, { text, version: ++this.#version });
  }

  /** Finds a module as the runner does. A file in memory, or of unitcell, is named by its whole path. */
  #resolve(name: string, importer: string): TS.ResolvedModuleWithFailedLookupLocations {
    // Node's own modules are declared in @types/node, not in files of their names.
    if (isBuiltin(name)) return { resolvedModule: undefined };
    const path = OWN_MODULES.get(name) ?? name;
    if (this.#texts.has(path) || (path.startsWith(OWN_FOLDER) && path.endsWith(".d.ts"))) {
      const extension = path.endsWith(".d.ts") ? ts.Extension.Dts : ts.Extension.Ts;
      return { resolvedModule: { resolvedFileName: path, extension } };
    }
    const from = (file: string): TS.ResolvedModuleWithFailedLookupLocations =>
      ts.resolveModuleName(name, file, OPTIONS, ts.sys, isInstalled(file) ? this.#installedResolutions : undefined);
    const found = from(importer);
    return found.resolvedModule || name.startsWith(".") ? found : from(LIBRARY_TYPES);
  }
}

/** Installed files are taken not to change while the kernel runs. */
const isInstalled = (path: string): boolean => path.includes("/node_modules/") || path.startsWith(OWN_FOLDER);

const installedTexts = new Map<string, string | undefined>();

function readFromDisk(path: string): string | undefined {
  if (!isInstalled(path)) return ts.sys.readFile(path);
  return installedTexts.get(path) ?? installedTexts.set(path, ts.sys.readFile(path)).get(path);
}

const versionOnDisk = (path: string): number =>
  isInstalled(path) ? 0 : (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
