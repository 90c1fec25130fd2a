import { accessSync, constants, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { writeFileSafely } from "../../lib/core/write-file.ts";
import type { Failure } from "../failure.ts";
import { kernelArgv } from "../kernel-spec.ts";
import type { KernelLink } from "../notebook/kernel-link.ts";
import { notebookText, readNotebook, type Cell } from "../notebook/notebook-file.ts";
import { runNotebook, type Stop } from "../notebook/run-notebook.ts";
import { parseArguments, TYPE_CHECK_OPTION, typeCheckMode, type Command } from "./command.ts";
import { printFailure, printOutput } from "./terminal.ts";

function isSameFile(a: string, b: string | undefined): boolean {
  if (b === undefined) return false;
  const [first, second] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return first && second ? first.ino === second.ino && first.dev === second.dev : resolve(a) === resolve(b);
}

/** Refuses before the run what would fail after it. */
function checkWritable(option: string, path: string | undefined): void {
  if (path === undefined) return;
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error(`${option} ${path} is a folder. Give a file name.`);
  try {
    accessSync(existing ? path : dirname(resolve(path)), constants.W_OK);
  } catch {
    throw new Error(`${option} ${path} cannot be written. Check that its folder exists and is yours.`);
  }
}

/** An error that stops the run is printed at its end; one that was expected is printed here. */
function printCell({ outputs = [], metadata }: Cell): void {
  for (const output of outputs) {
    if (output.output_type !== "error") printOutput(output);
    else if (metadata.tags?.includes("raises-exception")) printFailure(output as Failure);
  }
}

export const command: Command = async (args) => {
  const { values, positionals } = parseArguments(
    args,
    {
      output: { type: "string", short: "o" },
      html: { type: "string" },
      parameter: { type: "string", short: "p", multiple: true },
      server: { type: "string" },
      ...TYPE_CHECK_OPTION,
    },
    ["NOTEBOOK"],
  );
  const [path] = positionals;
  const { output, html, server, parameter: parameters = [] } = values;
  const mode = typeCheckMode(values["type-check"]);
  const notebook = readNotebook(path);
  const isInPlace = isSameFile(path, output);
  if (isSameFile(path, html) || (output && isSameFile(output, html)))
    throw new Error("--html needs a file of its own.");
  if (isInPlace && parameters.length > 0)
    throw new Error("-p changes the notebook's code, so --output needs another file.");
  if (server && values["type-check"]) throw new Error("with --server, the server's kernel sets the type checks.");
  checkWritable("--output", output);
  checkWritable("--html", html);
  for (const setting of parameters) (await import("../notebook/parameters.ts")).setParameter(notebook, setting);

  const kernel: KernelLink = server
    ? await (await import("../notebook/server-kernel.ts")).startServerKernel(server)
    : await (
        await import("../notebook/local-kernel.ts")
      ).LocalKernel.start(kernelArgv(mode), { cwd: dirname(resolve(path)) });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => kernel.interrupt());
  let stop: Stop | undefined;
  try {
    stop = await runNotebook(notebook, kernel, (cell) => output ?? html ?? printCell(cell));
  } finally {
    await kernel.close();
  }

  const write = (target: string, text: string): void => {
    writeFileSafely(target, text);
    console.log(`Wrote ${target}`);
  };
  // A run that stopped has fewer outputs than the notebook may have had.
  if (output && !(stop && isInPlace)) write(output, notebookText(notebook));
  if (html) write(html, (await import("../notebook/html-page.ts")).htmlPage(notebook, basename(path, ".ipynb")));
  if (!stop) return 0;
  console.error(`unitcell run: ${path} stopped at cell ${stop.cellNumber}.`);
  printFailure(stop.failure);
  return 1;
};
