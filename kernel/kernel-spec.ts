// Where Jupyter looks for kernels, and the entry that tells it how to start this one.
import { accessSync, constants, mkdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { packageFile } from "../lib/core/package-files.ts";
import { writeFileSafely } from "../lib/core/write-file.ts";
import type { TypeCheckMode } from "./compiler/type-check-modes.ts";
import { KERNEL_SPEC } from "./version.ts";

/** Whole paths, since Jupyter's PATH may hold no Node, or another one. */
export function kernelArgv(mode: TypeCheckMode = "lenient"): string[] {
  const options = mode === "lenient" ? [] : ["--type-check", mode];
  return [process.execPath, packageFile("dist/kernel/cli.js"), "kernel", ...options, "{connection_file}"];
}

/** The whole path of a program on the PATH. */
export function findProgram(name: string): string | undefined {
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders
    .flatMap((folder) => endings.map((ending) => resolve(folder, name + ending)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32") return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** The active Python environment, or else the one that holds the `jupyter` on the PATH. */
export function pythonPrefix(): string | undefined {
  const jupyter = findProgram("jupyter");
  return process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX || (jupyter && dirname(dirname(jupyter)));
}

export const prefixDataFolder = (prefix: string): string => resolve(prefix, "share", "jupyter");

export const specFile = (dataFolder: string): string => join(dataFolder, "kernels", KERNEL_SPEC.name, "kernel.json");

/** Registers the kernel, and gives the path of the entry. */
export function writeKernelSpec(dataFolder: string, mode: TypeCheckMode): string {
  const path = specFile(dataFolder);
  const { display_name, language } = KERNEL_SPEC;
  mkdirSync(dirname(path), { recursive: true });
  const spec = { argv: kernelArgv(mode), display_name, language, interrupt_mode: "message", metadata: {} };
  writeFileSafely(path, `${JSON.stringify(spec, undefined, 2)}\n`);
  return path;
}

/** The command in the entry at `path`, or `undefined` if there is no readable entry. */
export function registeredArgv(path: string): string[] | undefined {
  try {
    const { argv } = JSON.parse(readFileSync(path, "utf8"));
    return Array.isArray(argv) ? argv : undefined;
  } catch {
    return undefined;
  }
}

export const HOW_TO_GET_JUPYTERLAB: string =
  'Install it with "pip install jupyterlab" or "conda install -c conda-forge jupyterlab". ' +
  'Without it, "unitcell run NOTEBOOK --html PAGE" runs a notebook.';
