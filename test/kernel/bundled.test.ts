import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundledNotebooks } from "../../kernel/notebook/bundled.ts";
import { readNotebook } from "../../kernel/notebook/notebook-file.ts";
import { reportWith, sectionOf } from "../../kernel/notebook/reproduction.ts";
import { unitcell } from "../support/kernel.ts";
import { scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();

test("new lists its topics, writes one without outputs, and replaces nothing", () => {
  expect(unitcell(["new"]).stdout).toMatch(/melting +Melting[^]*vaspkit/);
  const output = join(folder.path, "mine.ipynb");
  expect(unitcell(["new", "melt", "--output", output]).status).toBe(0);
  expect(readNotebook(output).cells.flatMap(({ outputs = [] }) => outputs)).toEqual([]);
  expect(unitcell(["new", "tour", "--output", output])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("exists"),
  });
  expect(unitcell(["new", "your-own"]).stderr).toMatch(/could be any[^]*your-own-crystal/);
});

test("the notebooks hold small outputs that need no trust", () => {
  for (const { path } of [...bundledNotebooks("tutorials"), ...bundledNotebooks("papers")]) {
    const text = readFileSync(path, "utf8");
    expect(Buffer.byteLength(text), path).toBeLessThanOrEqual(500_000);
    expect(text.match(/<script|<progress|vnd\.vegalite|"output_type": "error"/), path).toBeNull();
  }
});

test("reproduce refuses an unknown paper, and a file that is not its own", () => {
  expect(unitcell(["reproduce", "vaspkid"]).stderr).toContain('Did you mean "vaspkit"?');
  folder.write("notes.md", "mine");
  expect(unitcell(["reproduce", "vaspkit", "--output", join(folder.path, "notes.md")]).status).toBe(1);
  expect(readFileSync(join(folder.path, "notes.md"), "utf8")).toBe("mine");
});

test("a report replaces one paper's section, keeps the others, and counts the labels", () => {
  const section = (name, ...labels) => {
    const rows = labels.map((label) => ({
      quantity: "|x| | differs |",
      printed: 1,
      reference: null,
      ours: 1,
      tolerance: 0,
      label,
      note: null,
    }));
    const cells = [{ source: "# Title" }, { cell_type: "code", outputs: [{ data: { "application/json": { rows } } }] }];
    return sectionOf(name, { cells }, "paper", 600);
  };
  const report = [section("b", "differs"), section("a", "reproduced", "round trip"), section("b", "reproduced")].reduce(
    reportWith,
    "",
  );
  expect(report).toContain(
    "| [a](#a) | paper | 10 min | 1 | 0 | 0 | 1 | 0 |\n| [b](#b) | paper | 10 min | 1 | 0 | 0 | 0 | 0 |\n| All |  |  | 2 | 0 | 0 | 1 | 0 |",
  );
});
