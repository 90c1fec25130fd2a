import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { unitcell } from "../support/kernel.ts";
import * as uc from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";

/** None has a space, so that each can be a species. */
const TEXTS = ["</script><u/onload=f()>", `a"b'c\`d\\e')+f('`, "=1+datum.a[0]", "$x$&amp;$&"];
const folder = scratchFolder();
const bundleOf = (value) => value[Symbol.for("Jupyter.display")]();
const ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
/** What a reader sees of HTML or SVG. */
const seen = (markup) =>
  markup
    .replace(/<(script|style)\b[^]*?<\/\1>|<[^<>]*>/g, "\n")
    .replace(/&(#?\w+);/g, (_, name) => ENTITIES[name] ?? String.fromCharCode(Number(`0${name.slice(1)}`)));

function expectInHtml(markup, text) {
  expect(markup).not.toMatch(/<u[>/]/);
  expect(seen(markup)).toContain(text);
}
async function svgOf(chart) {
  await chart.save(join(folder.path, "chart.svg"));
  return readFileSync(join(folder.path, "chart.svg"), "utf8");
}
const shapesOf = (svg) => [...svg.matchAll(/<path [^>]*?aria-roledescription="([^"]*)"/g)].map((match) => match[1]);

const numbers = (name) => ({ [name]: [1, 2, 3, 4], v: [2, 3, 5, 9], w: [1, 1, 2, 2] });
const kinds = (name) => ({ x: [1, 2, 1, 2], y: [2, 3, 5, 9], [name]: [name, name, "b", "b"] });
const CHARTS = {
  x: (name) => uc.plot(numbers(name), { x: name, y: "v", yError: name }),
  "several y": (name) => uc.plot(numbers(name), { x: "v", y: [name, "w"] }),
  histogram: (name) => uc.plot(numbers(name), { x: name }),
  heatmap: (name) => uc.plot(kinds(name), { x: "x", y: name, color: "y", mark: "heatmap" }),
  color: (name) => uc.plot(kinds(name), { x: "x", y: "y", color: name }),
  facet: (name) => uc.plot(kinds(name), { x: "x", y: "y", facet: name }),
  bar: (name) => uc.plot(kinds(name), { x: name, y: "y", mark: "bar" }),
  titles: (name) => uc.plot(numbers("u"), { x: "u", y: "v", title: name, xTitle: name }),
  unit: (name) => uc.plot(numbers("u"), { x: "u", y: "v", yTitle: `v (${name})` }),
  layer: (name) => uc.layer(...[name, "b"].map((label) => uc.plot(numbers("u"), { x: "u", y: "v", label }))),
  panels: (name) => uc.panels([CHARTS.titles("a"), CHARTS.x(name)], { title: name }),
  "scatter matrix": (name) => uc.scatterMatrix(numbers(name), { title: name }),
};

describe.each(TEXTS)("%s stays text", (text) => {
  test.each(Object.keys(CHARTS))("in a chart: %s", async (kind) => {
    const [svg, plain] = [await svgOf(CHARTS[kind](text)), await svgOf(CHARTS[kind]("a"))];
    expectInHtml(svg, text);
    expect(shapesOf(svg).sort()).toEqual(shapesOf(plain).sort());
    expect(svg).not.toMatch(/NaN|undefined/);
  });

  test("in a PDF", async () => {
    await CHARTS.titles(text).save(join(folder.path, "chart.pdf"));
    expect(readFileSync(join(folder.path, "chart.pdf"), "latin1")).toMatch(/^%PDF[^]*%%EOF\s*$/);
    expect(readFileSync(join(folder.path, "chart.pdf"), "latin1")).not.toContain(text);
  });

  test("in a table, its files, and what is made of it", async () => {
    const table = uc.createTable(kinds(text));
    const swept = await uc.sweep(table, (row) => ({ z: row.y }), { workers: 1 });
    const compared = uc.comparisonTable([
      { quantity: text, printed: 1, ours: 1, tolerance: 0, label: "substitute", note: text },
    ]);
    for (const shown of [table, swept, compared, uc.summarizeSamples(numbers(text))])
      expectInHtml(bundleOf(shown)["text/html"], text);
    for (const name of ["table.csv", "table.tsv", "table.dat"]) {
      uc.writeTable(table, join(folder.path, name));
      expect(readFileSync(join(folder.path, name), "utf8")).not.toMatch(/(^|[,\t ])"?=/m);
      expect(uc.readTable(join(folder.path, name)).objects()).toEqual(table.objects());
    }
    uc.saveResult(swept, join(folder.path, "table.json"));
    expect(uc.loadResult(join(folder.path, "table.json")).array(text)).toEqual(table.array(text));
  });

  test("as a species", async () => {
    const atoms = uc.createStructure({
      species: [text, "Ar"],
      positions: [0, 3.8].map((x) => [x, 0, 0]),
      cell: [0, 1, 2].map((k) => [0, 0, 0].with(k, 9)),
    });
    const model = uc.lennardJones({ epsilon: 0.01, sigma: 3.4 });
    expect(atoms.formula).toContain(text);
    for (const shown of [atoms, atoms.table, uc.relax(atoms, model), uc.spaceGroup(atoms), uc.evaluate(atoms, model)])
      expect(bundleOf(shown)["text/html"]).not.toMatch(/<u[>/]/);
    expectInHtml(bundleOf(atoms.table)["text/html"], text);
    expectInHtml(await svgOf(uc.radialDistribution(atoms, { cutoff: 4.4 }).plot()), text);
    // A format either keeps the name, or refuses it.
    for (const name of ["a.xyz", "POSCAR", "a.cif", "a.data", "a.dump", "a.xsf", "a.pdb"]) {
      try {
        uc.writeStructure(atoms, join(folder.path, name));
      } catch (error) {
        expect(error.message).toContain(`cannot hold the species ${JSON.stringify(text)}`);
        continue;
      }
      expect([name, ...uc.readStructure(join(folder.path, name)).species.toSorted()]).toEqual([
        name,
        ...atoms.species.toSorted(),
      ]);
    }
  });
});

test("the page that `unitcell run` writes keeps printed text, values, titles and errors as text", () => {
  const quoted = JSON.stringify(TEXTS.join(" "));
  const cells = [
    `console.log(${quoted}); ${quoted}`,
    `plot({ x: [1, 2] }, { x: "x", title: ${quoted} })`,
    `throw new Error(${quoted})`,
  ].map((source) => ({ cell_type: "code", metadata: {}, outputs: [], execution_count: null, source }));
  const path = folder.write("<u>.ipynb", JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells }));
  expect(unitcell(["run", path, "--html", join(folder.path, "page.html")]).status).toBe(1);
  expectInHtml(readFileSync(join(folder.path, "page.html"), "utf8"), `Error: ${TEXTS.join(" ")}`);
});
