import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { resolve } from "node:path";
import { packageFile } from "../../lib/core/package-files.ts";
import { TYPE_CHECK_MODES } from "../compiler/type-check-modes.ts";
import {
  findProgram,
  HOW_TO_GET_JUPYTERLAB,
  registeredArgv,
  specFile,
  userDataFolder,
  writeKernelSpec,
} from "../kernel-spec.ts";
import { parseArguments, type Command } from "./command.ts";

export const command: Command = async (args) => {
  const split = args.includes("--") ? args.indexOf("--") : args.length;
  const { values } = parseArguments(args.slice(0, split), { folder: { type: "string" } });
  const registered = registeredArgv(specFile(userDataFolder()));
  writeKernelSpec(userDataFolder(), TYPE_CHECK_MODES.find((mode) => registered?.includes(mode)) ?? "lenient");

  const folder = resolve(values.folder ?? "unitcell-tutorials");
  // Files that are there already may hold the user's edits, and stay as they are.
  cpSync(packageFile("notebooks/tutorials"), folder, { recursive: true, force: false });
  console.log(`The kernel is registered, and the tutorials are in ${folder}`);

  const program = findProgram("jupyter-lab");
  if (!program) throw new Error(`JupyterLab was not found. ${HOW_TO_GET_JUPYTERLAB}`);
  const passed = args.slice(split + 1);
  // Left alone, JupyterLab would show only the tour's folder, and none of the user's files beside it.
  const hasRoot = values.folder !== undefined || passed.some((option) => /root_dir|notebook[-_]dir/.test(option));
  const root = hasRoot ? [] : [`--ServerApp.root_dir=${process.cwd()}`];
  const lab = spawn(program, ["tour.ipynb", ...root, ...passed], { cwd: folder, stdio: "inherit" });
  // Ctrl-C reaches JupyterLab from the terminal, and it asks before it quits.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => lab.kill("SIGTERM"));
  const [code] = await once(lab, "exit");
  return code ?? 1;
};
