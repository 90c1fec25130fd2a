import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LocalKernel } from "../../kernel/notebook/local-kernel.ts";
import { joined, readNotebook } from "../../kernel/notebook/notebook-file.ts";
import { flawsOfFigures } from "../support/figures.ts";
import { runCell, startKernel, unitcell } from "../support/kernel.ts";
import * as library from "../support/library.ts";
import { describeWith, peer, root, sample, samples, scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const tutorials = join(root, "notebooks/tutorials");
const VEGA_LITE = "application/vnd.vegalite.v5+json";

test.each(readdirSync(tutorials).filter((name) => name.endsWith(".ipynb")))("%s runs, and draws charts", (name) => {
  const output = join(folder.path, name);
  expect(unitcell(["run", join(tutorials, name), "--output", output])).toMatchObject({ status: 0, stderr: "" });
  const notebook = readNotebook(output);
  const outputs = notebook.cells.flatMap((cell) => cell.outputs ?? []);
  const charts = outputs.filter(({ data }) => data?.[VEGA_LITE]);
  expect(charts.length).toBeGreaterThan(0);
  expect(flawsOfFigures(notebook)).toEqual([]);
  expect(outputs.filter(({ name, data }) => name === "stderr" || data?.["text/plain"].includes("Warning"))).toEqual([]);
});

describeWith([samples], "the README's example", () => {
  test("runs as written", async () => {
    copyFileSync(sample("potentials/Cu_u3.eam"), join(folder.path, "Cu_u3.eam"));
    const kernel = await startKernel({ cwd: folder.path });
    const { error, data } = await runCell(
      kernel,
      readFileSync(join(root, "README.md"), "utf8").match(/```ts\n([^]*?)```/)[1],
    );
    await kernel.close();
    expect([error, data[VEGA_LITE].encoding.x.title]).toEqual(["", "B (GPa)"]);
  });
});

describeWith([peer("tslab")], "stock tslab", () => {
  test("runs a tutorial after one import, and shows its charts", async () => {
    mkdirSync(join(folder.path, "node_modules"));
    symlinkSync(root, join(folder.path, "node_modules/unitcell"));
    const argv = [
      process.execPath,
      join(peer("tslab").path, "bin/tslab"),
      "kernel",
      "--config-path",
      "{connection_file}",
    ];
    const kernel = await LocalKernel.start(argv, { cwd: folder.path });
    const { cells } = readNotebook(join(tutorials, "atomistic-model.ipynb"));
    const sources = cells.filter((cell) => cell.cell_type === "code").map((cell) => joined(cell.source));
    const results = [];
    for (const code of [`import { ${Object.keys(library)} } from "unitcell";`, ...sources])
      results.push(await runCell(kernel, code));
    await kernel.close();
    expect(results.map(({ reply, stderr }) => reply.status + stderr)).toEqual(results.map(() => "ok"));
    expect(results.map(({ stdout }) => stdout).join("")).toContain("a = 4.0321 Å");
    const types = results.flatMap(({ ofType }) => ofType("display_data")).flatMap(({ data }) => Object.keys(data));
    expect(types).toEqual(expect.arrayContaining(["text/html", VEGA_LITE]));
  });
});
