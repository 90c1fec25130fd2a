import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { readNotebook } from "../../kernel/notebook/notebook-file.ts";
import { flawsOfFigures } from "./figures.ts";
import { unitcell } from "./kernel.ts";
import { root, scratchFolder } from "./needs.ts";

const papers = join(root, "notebooks/papers");

/** A test for each paper's notebook. A row of its last table that is outside its tolerance fails the run. */
export function testPapers(scale: "quick" | "paper") {
  const folder = scratchFolder();
  const names = readdirSync(papers).filter((name) => name.endsWith(".ipynb"));
  test.each(names)(`%s meets its table at the scale "${scale}"`, (name) => {
    const output = join(folder.path, name);
    const report = join(folder.path, "reproduction.md");
    const run = unitcell([
      "reproduce",
      basename(name, ".ipynb"),
      "--scale",
      scale,
      "--output",
      report,
      "--notebooks",
      folder.path,
    ]);
    expect(run).toMatchObject({ status: 0, stderr: "" });
    const notebook = readNotebook(output);
    if (scale === "quick") expect(flawsOfFigures(notebook)).toEqual([]);
    const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
    expect(cells.flatMap((cell) => cell.outputs).some(({ data }) => data?.["image/png"])).toBe(true);
    const { rows } = cells.at(-1).outputs.at(-1).data["application/json"];
    expect(rows.filter(({ ours }) => typeof ours === "number").length).toBeGreaterThan(0);
    expect(readFileSync(report, "utf8")).toContain(`(#${basename(name, ".ipynb")}) | ${scale} |`);
  });
}
