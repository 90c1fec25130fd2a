// `npm run notebooks [-- NAME…]` runs the tutorials, and the papers at the quick scale, and stores their outputs in them.
import { homedir, tmpdir } from "node:os";
import { sep } from "node:path";
import { bundledNotebooks, findBundled } from "../kernel/notebook/bundled.ts";
import { notebookText, readNotebook, type Notebook } from "../kernel/notebook/notebook-file.ts";
import { runInScratchFolder } from "../kernel/notebook/scratch-run.ts";
import { packageFile } from "../lib/core/package-files.ts";
import { writeFileSafely } from "../lib/core/write-file.ts";
import { MOST_BYTES, slimOutputs } from "./slim-outputs.ts";

function flawOf(notebook: Notebook): string | undefined {
  const bytes = Buffer.byteLength(notebookText(notebook));
  if (bytes > MOST_BYTES) return `would have ${Math.round(bytes / 1000)} kB. Show less`;
  const outputs = notebook.cells.flatMap(({ outputs = [] }) => outputs);
  const text = outputs.map(({ text, data }) => text ?? data?.["text/plain"]).join("\n");
  const folder = [tmpdir() + sep, homedir() + sep, packageFile("")].find((path) => text.includes(path));
  return folder && `prints a path in ${folder}`;
}

const all = [...bundledNotebooks("tutorials"), ...bundledNotebooks("papers")];
const asked = process.argv.slice(2).map((name) => findBundled(all, name));
for (const { name, path } of asked.length > 0 ? asked : all) {
  const notebook = readNotebook(path);
  const { stop, seconds } = await runInScratchFolder(notebook);
  slimOutputs(notebook);
  const flaw = stop ? `stopped at cell ${stop.cellNumber}: ${stop.failure.evalue}` : flawOf(notebook);
  if (flaw) {
    console.error(`${name} stays as it was, since it ${flaw}`);
    process.exitCode = 1;
    continue;
  }
  const text = notebookText(notebook);
  writeFileSafely(path, text);
  console.log(`${name}: ${Math.round(Buffer.byteLength(text) / 1000)} kB, in ${Math.round(seconds)} s`);
}
