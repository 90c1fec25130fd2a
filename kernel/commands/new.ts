import { existsSync } from "node:fs";
import { writeFileSafely } from "../../lib/core/write-file.ts";
import { bundledNotebooks, findBundled, listed } from "../notebook/bundled.ts";
import { notebookText, readNotebook } from "../notebook/notebook-file.ts";
import { parseArguments, type Command } from "./command.ts";

export const command: Command = (args) => {
  const [tutorials, papers] = [bundledNotebooks("tutorials"), bundledNotebooks("papers")];
  if (args.length === 0) {
    console.log(
      `Usage: unitcell new TOPIC [--output FILE]\n\nTutorials:\n${listed(tutorials)}\n\nPapers:\n${listed(papers)}`,
    );
    return 0;
  }
  const { values, positionals } = parseArguments(args, { output: { type: "string", short: "o" } }, ["TOPIC"]);
  const isTutorial = tutorials.some(({ name }) => name.includes(positionals[0]));
  const { name, path } = findBundled(isTutorial ? tutorials : [...tutorials, ...papers], positionals[0]);
  const target = values.output ?? `${name}.ipynb`;
  if (existsSync(target)) throw new Error(`${target} exists. Give another name with --output.`);
  const notebook = readNotebook(path);
  for (const cell of notebook.cells)
    if (cell.cell_type === "code") Object.assign(cell, { outputs: [], execution_count: null });
  writeFileSafely(target, notebookText(notebook));
  console.log(`Wrote ${target}. Open it in JupyterLab, or run: unitcell run ${target}`);
  return 0;
};
