import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundleOf } from "../../dist/lib/present/display.js";
import { createTable, layer, linspace, panels, plot } from "../support/library.ts";
import { describeWith, peer, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const VEGA_LITE = "application/vnd.vegalite.v5+json";
const ODD = `a.b[0] "q" \\' + alert(1) + '</text>`;
const table = createTable(
  {
    T: [1, 2, 3, 1, 2, 3],
    E: [1, 4, 9, 2, 3, 5],
    error: [1, 1, 1, 0.5, 0.5, 0.5],
    kind: [..."aaabbb"],
    name: [..."pqrpqr"],
    [ODD]: [6, 5, 4, 3, 2, 1],
  },
  { units: { T: "K", E: "eV", [ODD]: ODD } },
);
const line = plot(table, { x: "T", y: "E", color: "kind" });
const CHARTS = {
  line,
  point: plot(table, { x: "T", y: "error", color: "E", equalAspect: true }),
  bar: plot(table, { x: "name", y: "E", color: "kind", yError: "error" }),
  histogram: plot(table, { x: "E", color: "kind", logX: true }),
  categories: plot(table, { x: "kind" }),
  heatmap: plot(table, { x: "T", y: "kind", color: "E", mark: "heatmap" }),
  errors: plot(table, { x: "T", y: "E", xError: "error", yError: "error", logY: true }),
  groups: plot(table, { x: "T", y: "E", group: "kind" }),
  facets: plot(table, { x: "T", y: ["E", "error"], facet: "kind" }),
  layers: layer(
    plot(table, { x: "E", density: true, label: "a" }),
    plot(table, { x: "E", y: "error", yError: "error", label: ODD }),
  ),
  named: layer({ first: layer(line, line), [ODD]: plot(table, { x: "T", y: "E", color: "kind" }) }),
  panels: panels([line, line], { title: ODD }),
  odd: plot(table, { x: ODD, y: "E", color: ODD, facet: ODD, title: ODD }),
  empty: plot(table.slice(0, 0), { x: "T", y: "E" }),
};

test.each(Object.entries(CHARTS))("%s has a spec, an image, tooltips, and pan and zoom", (_, chart) => {
  const bundle = bundleOf(chart);
  expect(Object.keys(bundle)).toEqual([VEGA_LITE, "image/png", "text/plain"]);
  expect(JSON.stringify(bundle[VEGA_LITE])).toMatch(/"tooltip".*"bind":"scales"/);
});

describeWith([peer("vega-lite-jupyterlab")], "JupyterLab's Vega-Lite 5.6.1", () => {
  test.each(Object.entries(CHARTS))("draws %s without a warning", async (name, chart) => {
    const require = createRequire(join(peer("vega-lite-jupyterlab").path, "package.json"));
    const [vega, vegaLite] = [require("vega"), require("./build/vega-lite.js")];
    const warnings = [];
    const logger = {
      level: () => logger,
      info() {},
      debug() {},
      warn: (text) => warnings.push(text),
      error: (text) => warnings.push(text),
    };
    const svg = await new vega.View(vega.parse(vegaLite.compile(chart.spec, { logger }).spec), {
      renderer: "none",
    }).toSVG();
    expect([vegaLite.version, warnings]).toEqual(["5.6.1", []]);
    if (name !== "empty") expect(svg).toMatch(/role-mark[^>]*><path/);
    if (name === "heatmap") expect(svg).toContain("role-legend-gradient");
  });
});

test("the mark follows from the data, and the axes carry units", () => {
  expect(["line", "point", "histogram"].map((name) => CHARTS[name].spec.mark.type)).toEqual(["line", "point", "rect"]);
  expect([line.spec.encoding.x.title, line.spec.encoding.y.title]).toEqual(["T (K)", "E (eV)"]);
});

test("a density histogram has the area one", () => {
  const { values } = plot({ x: linspace(0, 3, 999).map(Math.exp) }, { x: "x", density: true }).spec.data;
  expectNear(
    values.reduce((sum, bin) => sum + bin._density * (bin._end - bin.x), 0),
    1,
    1e-9,
  );
});

test("a million rows are thinned or binned, the chart says so, and a spike stays", () => {
  const x = new Float64Array(1e6).map((_, i) => i);
  const large = { x, y: x.map((i) => (i === 654_321 ? 50 : Math.sin(i))) };
  for (const options of [{ y: "y" }, { y: "y", mark: "point" }, { y: "y", mark: "heatmap" }, {}]) {
    const { spec } = plot(large, { x: "x", ...options });
    expect(spec.title.subtitle[0]).toMatch(/1,000,000 rows/);
    expect(JSON.stringify(spec).length).toBeLessThan(600_000);
    if (spec.mark.type === "rect") expect(spec.data.values.reduce((sum, bin) => sum + bin._count, 0)).toBe(1e6);
    else expect(spec.data.values).toContainEqual({ x: 654_321, y: 50 });
  }
});

test("rows that cannot be drawn are counted", () => {
  const { subtitle } = plot({ x: [1, 2, 3, 4], y: [1, NaN, -1, null] }, { x: "x", y: "y", logY: true }).spec.title;
  expect(subtitle).toEqual([
    expect.stringContaining("2 rows with a missing"),
    expect.stringContaining("1 row with a value that is not positive"),
  ]);
});

test("a raw spec shows as a chart, also with a table for its data", () => {
  const bundle = bundleOf({ data: table, mark: "tick", encoding: { x: { field: "E", type: "quantitative" } } });
  expect([bundle[VEGA_LITE].data.values.length, "image/png" in bundle]).toEqual([6, true]);
  expect(bundleOf({ data: { url: "rows.json" }, mark: "tick" })["text/plain"]).toContain("no static image");
  expect(bundleOf({ mark: 3, data: [] })).toBeUndefined();
});

test("save writes PNG, SVG and JSON, and text stays text", async () => {
  const saved = async (name) => (
    await CHARTS.odd.save(join(folder.path, name)),
    readFileSync(join(folder.path, name), "latin1")
  );
  expect(await saved("a.png")).toMatch(/^.PNG/);
  expect(await saved("a.svg")).toContain("alert(1) + '&lt;/text&gt;");
  expect(JSON.parse(await saved("a.json")).facet.field).toBe("_facet");
  await expect(saved("a.bmp")).rejects.toThrow(".png, .svg, .pdf or .json");
});

test("mistakes are named", () => {
  expect(() => plot(table, { x: "t" })).toThrow('Did you mean "T"?');
  expect(() => plot(table, { x: "T", colour: "kind" })).toThrow('Did you mean "color"?');
  expect(() => plot(table, { x: "kind", y: "E", logX: true })).toThrow("needs numbers");
});

test("a chart without a title draws its remarks, also in a layer", async () => {
  const lossy = plot({ x: [1, 2, 3], y: [1, -2, 3] }, { x: "x", y: "y", logY: true });
  for (const chart of [lossy, layer(lossy, lossy)]) {
    await chart.save(join(folder.path, "note.svg"));
    expect(readFileSync(join(folder.path, "note.svg"), "utf8")).toMatch(/>Left out: 1 row/);
  }
});

test("charts that are layered by name have those names in the legend, in place of their own", async () => {
  const own = plot(table, { x: "T", y: "E", label: "own label" });
  await layer({ EAM: own, DFT: own }).save(join(folder.path, "named.svg"));
  const svg = readFileSync(join(folder.path, "named.svg"), "utf8");
  expect(svg).toMatch(/>EAM<[^]*>DFT</);
  expect(svg).not.toContain(">own label<");
});

test("layers in different units are refused", () => {
  expect(() => layer(line, plot(createTable({ T: [1], E: [1] }, { units: { E: "meV" } }), { x: "T", y: "E" }))).toThrow(
    "eV and in meV",
  );
});

test("a chart takes other titles, keeps its units, and stays as it was", () => {
  const table = createTable({ a: [1, 2], b: [3, 5] }, { units: { b: "eV" } });
  const [chart, titles] = [
    plot(table, { x: "a", y: "b", title: "Old" }),
    { title: "C_{11}", xTitle: ODD, yTitle: "E" },
  ];
  for (const own of [chart, layer(chart, chart), panels([chart, chart])]) {
    const { spec } = own.with(titles);
    expect(spec.title.text).toBe("C₁₁");
    const view = spec.concat?.[1] ?? spec.layer?.[1] ?? spec;
    expect([view.encoding.x.title, view.encoding.y.title]).toEqual([ODD, "E (eV)"]);
    expect(bundleOf(own.with(titles))["image/png"]).toBeDefined();
  }
  expect(chart.with({ title: "" }).spec.title).toBeUndefined();
  expect([chart.spec.title.text, chart.spec.encoding.y.title]).toEqual(["Old", "b (eV)"]);
  expect(() => chart.with({ titel: "New" })).toThrow('Did you mean "title"');
});
