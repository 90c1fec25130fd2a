// `npm run notebooks [-- NAME…]` runs the tutorials, and the papers at the quick scale, and stores their outputs in them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { kernelArgv } from "../kernel/kernel-spec.ts";
import { bundledNotebooks, findBundled } from "../kernel/notebook/bundled.ts";
import { LocalKernel } from "../kernel/notebook/local-kernel.ts";
import { notebookText, readNotebook, type Notebook } from "../kernel/notebook/notebook-file.ts";
import { runNotebook } from "../kernel/notebook/run-notebook.ts";
import { writeFileSafely } from "../lib/core/write-file.ts";

const MOST_BYTES = 500_000;

/**
 * What has an image keeps only that and its text: GitHub draws nothing else, and running the cell brings the rest back.
 * If that is not enough, the largest tables lose their HTML.
 */
function slim(notebook: Notebook): void {
  const forms = notebook.cells.flatMap(({ outputs = [] }) => outputs).flatMap(({ data }) => data ?? []);
  for (const data of forms)
    for (const type of Object.keys(data))
      if (type === "application/json" || (data["image/png"] && !["image/png", "text/plain"].includes(type)))
        delete data[type];
  const sizeOf = (data: Record<string, string>): number => data["text/html"]?.length ?? 0;
  for (const data of forms.sort((a, b) => sizeOf(b) - sizeOf(a)))
    if (Buffer.byteLength(notebookText(notebook)) > MOST_BYTES) delete data["text/html"];
}

const all = [...bundledNotebooks("tutorials"), ...bundledNotebooks("papers")];
const asked = process.argv.slice(2).map((name) => findBundled(all, name));
for (const { name, path } of asked.length > 0 ? asked : all) {
  const [notebook, cwd, started] = [readNotebook(path), mkdtempSync(join(tmpdir(), "unitcell-")), performance.now()];
  const kernel = await LocalKernel.start(kernelArgv("lenient"), { cwd });
  const stop = await runNotebook(notebook, kernel).finally(() => kernel.close());
  rmSync(cwd, { recursive: true, force: true });
  if (stop) {
    console.error(`${name} stopped at cell ${stop.cellNumber}: ${stop.failure.evalue}`);
    process.exitCode = 1;
    continue;
  }
  slim(notebook);
  writeFileSafely(path, notebookText(notebook));
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(`${name}: ${Math.round(Buffer.byteLength(notebookText(notebook)) / 1000)} kB, in ${seconds} s`);
}
