import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type TS from "typescript";
import { packageFile } from "../../lib/core/package-files.ts";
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
};

const OWN_MODULES = new Map([
  ["unitcell", LIBRARY_TYPES],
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
    const readFile = (path: string): string | undefined => this.#texts.get(path)?.text ?? ts.sys.readFile(path);
    this.service = ts.createLanguageService({
      getCompilationSettings: () => ({ ...OPTIONS, strict: this.isStrict }),
      getProjectVersion: () => `${this.#version} ${this.isStrict}`,
      getScriptFileNames: () => [CELL_GLOBAL_TYPES, rootFile],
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
    });
  }

  setFile(path: string, text: string): void {
    this.#texts.set(path, { text, version: ++this.#version });
  }

  /** Finds a module as the runner does. A file in memory, or of unitcell, is named by its whole path. */
  #resolve(name: string, importer: string): TS.ResolvedModuleWithFailedLookupLocations {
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

const versionOnDisk = (path: string): number =>
  isInstalled(path) ? 0 : (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
