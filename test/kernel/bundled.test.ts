import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundledNotebooks } from "../../kernel/notebook/bundled.ts";
import { readNotebook } from "../../kernel/notebook/notebook-file.ts";
import { hasFullRun, ITEM_LABELS, itemsOf, reportWith, sectionOf } from "../../kernel/notebook/reproduction.ts";
import { unitcell } from "../support/kernel.ts";
import { root, scratchFolder } from "../support/needs.ts";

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
    const cells = [
      { source: "# Title" },
      { cell_type: "code", source: "", outputs: [{ data: { "application/json": { rows } } }] },
    ];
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

test.each(bundledNotebooks("papers"))(
  "the report lists the figures of $name, and its rows bear their labels out",
  ({ name, path }) => {
    const report = readFileSync(join(root, "docs/reproduction.md"), "utf8");
    const section = report.split(/^## /m).find((text) => text.startsWith(`${name}\n`));
    const items = itemsOf(readNotebook(path));
    expect(section).toContain(items);
    const cellsOf = (text) =>
      text
        .split("\n")
        .filter((line) => line.startsWith("| "))
        .slice(2)
        .map((line) => line.slice(2, -2).split(" | "));
    const rows = cellsOf(section.split(items)[1].replace(/\\(?=[_*<])/g, ""));
    for (const [item, , label, where] of cellsOf(items)) {
      expect(ITEM_LABELS, item).toContain(label);
      if (["drawn", "left out", "not reproducible"].includes(label) || !hasFullRun(report, name)) continue;
      const named = [...where.matchAll(/"([^"]+)"/g)].map(([, start]) =>
        rows.filter(([quantity]) => quantity.startsWith(start)),
      );
      expect(
        named.map(({ length }) => length),
        item,
      ).not.toContain(0);
      expect(
        named.flat().map((row) => row[5]),
        item,
      ).toContain(label);
    }
  },
);

test("a quick run leaves a full one in the report", () => {
  const full = readFileSync(join(root, "docs/reproduction.md"), "utf8");
  const run = unitcell(["reproduce", "hbn", "--output", folder.write("full.md", full)]);
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining("keeps its run at the full scale") });
  expect(readFileSync(join(folder.path, "full.md"), "utf8")).toBe(full);
});
