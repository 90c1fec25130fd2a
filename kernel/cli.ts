#!/usr/bin/env node
import { suggestion } from "../lib/core/options.ts";
import type { Command } from "./commands/command.ts";
import { VERSION } from "./version.ts";

const USAGE = `Usage: unitcell COMMAND

  install [--sys-prefix | --prefix FOLDER] [--type-check MODE]
      Registers the kernel with Jupyter, for this user or for a Python environment.
  lab [--folder FOLDER] [-- JUPYTER_OPTIONS]
      Registers the kernel, and opens a copy of the tutorials in JupyterLab.
  run NOTEBOOK [--output FILE] [--html FILE] [-p NAME=VALUE] [--server URL] [--type-check MODE]
      Runs a notebook, and stops at its first error.
  new [TOPIC] [--output FILE]
      Writes a starter notebook for a topic, or lists the topics.
  reproduce [PAPER…] [--scale quick|paper] [--output FILE] [--notebooks FOLDER]
      Runs the papers' notebooks, and writes their comparisons to docs/reproduction.md.
  eval CODE [--type-check MODE]
      Runs CODE as a cell, and prints its value.
  convert IN OUT [--to FORMAT] [--frame NUMBER] [--force] [READING]
      Writes the structures of IN in the format that the name OUT shows.
  info FILE [--tolerance LENGTH] [READING]
      Prints the format, formula, cell and symmetry of a file's last structure.
  worker --queue URL [--threads COUNT]
      Computes the rows of sweeps that are sent to a Valkey or Redis server. It needs UNITCELL_SECRET.
  doctor
      Checks the installation.

READING is any of --from FORMAT, --species Na,Cl, --units STYLE, --atom-style STYLE and --allow-cut-off.
MODE is lenient (the default), strict or off.`;

const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  install: () => import("./commands/install.ts"),
  lab: () => import("./commands/lab.ts"),
  run: () => import("./commands/run.ts"),
  new: () => import("./commands/new.ts"),
  reproduce: () => import("./commands/reproduce.ts"),
  eval: () => import("./commands/eval.ts"),
  convert: () => import("./commands/convert.ts"),
  info: () => import("./commands/info.ts"),
  worker: () => import("./commands/worker.ts"),
  doctor: () => import("./commands/doctor.ts"),
  // What Jupyter starts.
  kernel: () => import("./commands/kernel.ts"),
};

async function main([name, ...args]: string[]): Promise<number> {
  if (name === "--version" || name === "-v") {
    console.log(VERSION);
    return 0;
  }
  if (name === "help" || [name, args[0]].some((word) => word === "--help" || word === "-h")) {
    console.log(USAGE);
    return 0;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const problem = `unitcell: unknown command "${name}".${suggestion(name ?? "", Object.keys(COMMANDS))}\n\n`;
    console.error((name === undefined ? "" : problem) + USAGE);
    return 2;
  }
  try {
    return await (await COMMANDS[name]()).command(args);
  } catch (error) {
    console.error(`unitcell ${name}: ${(error as Error).message}`);
    return 1;
  }
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", () => process.exit(0));
const code = await main(process.argv.slice(2));
for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
process.exit(code);
