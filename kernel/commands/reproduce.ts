import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkChoice } from "../../lib/core/options.ts";
import { writeFileSafely } from "../../lib/core/write-file.ts";
import { bundledNotebooks, findBundled } from "../notebook/bundled.ts";
import { notebookText, readNotebook } from "../notebook/notebook-file.ts";
import { setParameter } from "../notebook/parameters.ts";
import { hasFullRun, isReport, reportWith, sectionOf } from "../notebook/reproduction.ts";
import { runInScratchFolder } from "../notebook/scratch-run.ts";
import { parseArguments, type Command } from "./command.ts";
import { printFailure } from "./terminal.ts";

export const command: Command = async (args) => {
  const options = {
    scale: { type: "string" },
    output: { type: "string", short: "o" },
    notebooks: { type: "string" },
  } as const;
  const { values, positionals } = parseArguments(args, options, [], Infinity);
  const scale = checkChoice("--scale", "it", values.scale ?? "quick", ["quick", "paper"]);
  const all = bundledNotebooks("papers");
  const papers = positionals.length > 0 ? positionals.map((name) => findBundled(all, name)) : all;
  const output = values.output ?? join("docs", "reproduction.md");
  const report = (): string => (existsSync(output) ? readFileSync(output, "utf8") : "");
  if (report() && !isReport(report()))
    throw new Error(`${output} is not a report of this command. Give another --output.`);
  for (const folder of [dirname(output), values.notebooks ?? "."]) mkdirSync(folder, { recursive: true });

  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interruption.abort());
  let [failures, hasWritten] = [0, false];
  for (const { name, path } of papers) {
    if (interruption.signal.aborted) return 1;
    const notebook = readNotebook(path);
    setParameter(notebook, `scale=${scale}`);
    const { stop, seconds } = await runInScratchFolder(notebook, interruption.signal);
    if (values.notebooks) writeFileSafely(join(values.notebooks, `${name}.ipynb`), notebookText(notebook));
    if (stop) {
      failures++;
      console.error(`${name} stopped at cell ${stop.cellNumber}, and the report keeps what it had of it.`);
      printFailure(stop.failure);
      continue;
    }
    const earlier = report();
    const isKept = scale === "quick" && hasFullRun(earlier, name);
    if (!isKept) writeFileSafely(output, reportWith(earlier, sectionOf(name, notebook, scale, seconds)));
    hasWritten ||= !isKept;
    const remark = isKept ? ". The report keeps its run at the full scale; another --output would take this one" : "";
    console.log(`${name}: every row holds, in ${Math.round(seconds)} s${remark}`);
  }
  if (hasWritten) console.log(`Wrote ${output}`);
  return failures > 0 ? 1 : 0;
};
