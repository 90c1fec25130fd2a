import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  aq,
  convert,
  createTable,
  fitCurve,
  linspace,
  op,
  readTable,
  toDanfo,
  unitsOf,
  withUnits,
  writeTable,
} from "../support/library.ts";
import { unitcell } from "../support/kernel.ts";
import { describeWith, peer, root, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const shown = (value) => value[Symbol.for("Jupyter.display")]();
const table = createTable(
  { kind: ["a", "b", "a"], V: [1, 2, 3], E: [4.5, 5.5, 6.5] },
  { units: { V: "Å^3", E: "eV" } },
);

test("a table shows its units, sensible digits and only its ends, and its text stays text", () => {
  const html = shown(createTable({ "<i>": ["<script>"], third: [1 / 3] }, { units: { third: "Å^3" } }))["text/html"];
  expect(html).toMatch(/&lt;i&gt;[^]*Å³[^]*&lt;script&gt;[^]*0\.333333</);
  expect(shown(createTable({ EI: [1] }, { units: { EI: "eV*Å" } }))["text/plain"]).toContain("EI (eV·Å)");
  const long = shown(createTable({ n: new Float64Array(1e6) }))["text/html"];
  expect(long).toContain("1,000,000 rows");
  expect(long.length).toBeLessThan(10_000);
});

describe("units survive the verbs", () => {
  const both = { V: "Å^3", E: "eV" };
  test.each([
    [
      "filter, orderby, slice",
      (t) =>
        t
          .filter((d) => d.V > 1)
          .orderby("E")
          .slice(0, 1)
          .reify(),
      both,
    ],
    ["select, rename", (t) => t.select("E", "V").rename({ E: "V", V: "volume" }), { V: "eV", volume: "Å^3" }],
    ["derive", (t) => t.derive({ V: (d) => d.V * d.V, copy: (d) => d.E }), { E: "eV", copy: "eV" }],
    [
      "groupby, rollup",
      (t) => t.groupby("kind").rollup({ mean: op.mean("E"), E: op.variance("E"), n: op.count() }),
      { mean: "eV" },
    ],
    ["groupby, count", (t) => t.groupby("V").count(), { V: "Å^3" }],
    ["join", (t) => t.join(withUnits(t.select("kind", "E"), { E: "Ry" }), "kind"), { V: "Å^3", E_1: "eV", E_2: "Ry" }],
    ["concat, dedupe, sample", (t) => t.concat(t).dedupe().sample(2), both],
    ["fold", (t) => t.derive({ F: (d) => d.E }).fold(["E", "F"]), { V: "Å^3", value: "eV" }],
    ["pivot", (t) => t.groupby("V").pivot("kind", "E"), { V: "Å^3", a: "eV", b: "eV" }],
    ["assign", (t) => t.assign({ E: [0, 0, 0] }), { V: "Å^3" }],
    ["params", (t) => t.params({ k: 2 }).filter("d.V > k"), both],
  ])("%s", (_, change, units) => expect(unitsOf(change(table))).toEqual(units));

  test("but tables with different units do not stack", () => {
    expect(() => table.concat(withUnits(table, { E: "Ry" }))).toThrow("eV and in Ry");
  });
});

test("a variable in an expression gets an error whose remedies work", () => {
  const limit = Number("1.5");
  expect(() => table.filter((d) => d.V > limit)).toThrow("table.params({ limit }).filter(…)");
  expect(
    table
      .params({ limit })
      .filter((d) => d.V > limit)
      .numRows(),
  ).toBe(2);
  expect(table.filter(aq.escape((d) => d.V > limit)).numRows()).toBe(2);
});

test("convert", () => {
  const cases = [
    ["eV/Å^3", "GPa", 160.2176634],
    ["Ha", "Ry", 2],
    ["bohr", "pm", 52.9177210903],
    ["eV", "kJ/mol", 96.48533212],
    ["kcal/mol", "meV", 43.36410424],
    ["GPa", "kbar", 10],
    ["eV/A²", "N/m", 16.02176634],
    ["°C", "K", 274.15],
    ["Å/fs", "km/s", 100],
  ];
  for (const [from, to, value] of cases) expectNear(convert(1, from, to) / value, 1, 1e-9, from);
  const milli = convert(
    table.orderby(aq.desc("E")).filter((d) => d.V > 1),
    { E: "meV" },
  );
  expectNear(milli.array("E"), [6500, 5500], 1e-9);
  expect(unitsOf(milli)).toEqual({ V: "Å^3", E: "meV" });
  expect(() => convert(1, "eV", "GPa")).toThrow("different things");
  expect(() => convert(1, "blip", "GPa")).toThrow("not a known unit");
});

describe("readTable", () => {
  const clean = [
    { V: 10.5, E: -1.25 },
    { V: 11, E: -1500.5 },
    { V: 12.25, E: 2 },
  ];
  test.each([
    ["CSV", "V,E\n10.5,-1.25\n11,-1500.5\n12.25,2"],
    ["a BOM, CRLF, blank rows and spaces", "\uFEFFV, E\r\n\r\n10.5, -1.25\r\n,\r\n11, -1500.5\r\n12.25, 2\r\n\r\n"],
    ["a title row", "Run 7 of copper\nV,E\n10.5,-1.25\n11,-1500.5\n12.25,2"],
    ["a padded title row", "Copper,\n\nV,E\n10.5,-1.25\n11,-1500.5\n12.25,2"],
    ["semicolons and decimal commas", "V;E\n10,5;-1,25\n11;-1.500,5\n12,25;2"],
    ["tabs and decimal commas", "V\tE\n10,5\t-1,25\n11\t-1500,5\n12,25\t2"],
    ["spaces and decimal commas", "V  E\n10,5  -1,25\n11  -1500,5\n12,25  2"],
    ["quotes and thousands", '"V","E"\n"10.5","-1.25"\n"11","-1,500.5"\n"12.25","2"'],
    [
      "a header in a comment, and Fortran's exponents",
      "# made today by a script\n#  V (Å^3)  E [eV]\n 1.05D1 -1.25\n 11 -1500.5 # odd\n 12.25 2",
    ],
    ["tabs that align", "V\t\tE\n10.5\t\t-1.25\n11\t\t-1500.5\n12.25\t2"],
    ["a row of units", "V,E\n(Å^3),(eV)\n10.5,-1.25\n11,-1500.5\n12.25,2"],
    ["trailing delimiters", "V,E,\n10.5,-1.25,\n11,-1500.5,\n12.25,2,"],
  ])("%s", (_, text) => expect(readTable(folder.write("data.txt", text)).objects()).toEqual(clean));

  test("no header, missing values and labels", () => {
    expect(readTable(folder.write("a.dat", "1 2\n3 4")).columnNames()).toEqual(["column1", "column2"]);
    expect(readTable(folder.write("a.csv", "plane,g(r),ok\n001,,true\n110,NA,false\n111,2,true")).objects()).toEqual([
      { plane: "001", "g(r)": null, ok: true },
      { plane: "110", "g(r)": null, ok: false },
      { plane: "111", "g(r)": 2, ok: true },
    ]);
  });

  test.each([
    ["V,E\n1,2\n3\n5,6\n7,8", /line 3: the row has 1 field/],
    ['V,E\n1,2\n3,"4\n5,6', /line 3: a quote/],
    ["V,E\n1,5,2,5\n3,5,4,5\n5,5,6,5", /line 1: .*decimal commas/],
    ["V\tE\n1,250\t2\n3,500\t4", /line 2: .*thousands/],
    ["V\n1,5\n2,5", /decimal mark or a delimiter/],
    ["V,E\n2,1.5\n3,#DIV/0!\n4,2.5", /line 3: .*#DIV/],
    ["\n\n", /no rows/],
  ])("%j is refused with its cause", (text, message) =>
    expect(() => readTable(folder.write("bad.csv", text))).toThrow(message),
  );
});

test("writeTable and readTable return any table with its units", () => {
  const text = fc.oneof(
    fc.string({ minLength: 1 }),
    fc.constantFrom("=1+1", "12", "NA", "a\nb", "'=x", "# c", "true", "a,b", " "),
  );
  const row = fc.record({ name: text, x: fc.double({ noNaN: true }).map((x) => x + 0), y: fc.option(fc.integer()) });
  const property = fc.property(
    fc.array(row, { minLength: 1, maxLength: 5 }),
    fc.constantFrom("t.csv", "t.tsv.gz", "t.dat"),
    (rows, name) => {
      writeTable(createTable(rows, { units: { x: "eV/Å" } }), join(folder.path, name));
      const back = readTable(join(folder.path, name));
      expect([back.objects(), unitsOf(back)]).toEqual([rows.map((row) => ({ ...row })), { x: "eV/Å" }]);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 300 });
  writeTable({ "=name": ["@SUM(A1)"], x: [-1] }, join(folder.path, "t.csv"));
  expect(readFileSync(join(folder.path, "t.csv"), "utf8")).toBe("'=name,x\n'@SUM(A1),-1\n");
});

describe("fitCurve", () => {
  test("meets the certified values and errors of NIST's Misra1a", () => {
    const y = [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47, 81.78];
    const x = [77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760];
    const { parameters, errors } = fitCurve({ x, y }, (x, { b1, b2 }) => b1 * (1 - Math.exp(-b2 * x)), {
      start: { b1: 500, b2: 1e-4 },
    });
    expectNear(
      [
        parameters.b1 / 238.94212918,
        parameters.b2 / 5.5015643181e-4,
        errors.b1 / 2.7070075241,
        errors.b2 / 7.2668688436e-6,
      ],
      [1, 1, 1, 1],
      1e-6,
    );
  });

  test("with errors, a constant is the weighted mean", () => {
    const fit = fitCurve({ x: [0, 1], y: [1, 6], s: [1, 2] }, (_, { c }) => c, { start: { c: 0 }, yError: "s" });
    expectNear([fit.parameters.c, fit.errors.c], [2, Math.sqrt(0.8)], 1e-7);
  });

  test("says when the data do not fix the parameters", () => {
    const x = linspace(0, 1, 9);
    expect(
      fitCurve({ x, y: x.map(Math.sin) }, (x, { a, b }) => (a + b) * x, { start: { a: 1, b: 2 } }).warnings,
    ).toHaveLength(1);
  });
});

test("toDanfo says how to get danfo.js", () => expect(() => toDanfo(table)).toThrow("npm install danfojs-node"));

describeWith([peer("danfojs-node")], "danfo.js", () => {
  test("a table goes there and back", () => {
    const code = `const frame = toDanfo(createTable({ k: ["a", "b"], x: new Float64Array([1.5, 2]) }, { units: { x: "eV" } }));
      JSON.stringify([frame["x"].sum(), fromDanfo(frame).objects(), unitsOf(fromDanfo(frame))])`;
    expect(unitcell(["eval", code], { cwd: join(root, "test/peers") }).stdout).toContain(
      '[3.5,[{"k":"a","x":1.5},{"k":"b","x":2}],{"x":"eV"}]',
    );
  });
});

test("text in the first rows, and labels with #, are data", () => {
  const read = (text, options?) => readTable(folder.write("rows.csv", text), options);
  expect(() => read("sample,value\nA,n.d.\nB,1\nC,1.5\nD,2.5")).toThrow(/line 2: .*n\.d\./);
  expect(read("sample,note\nA,ok\nB,1.5\nC,2.5", { text: ["note"] }).array("sample")).toEqual(["A", "B", "C"]);
  expect(read("name,x\n#1,1.5\n# a remark\nA,3.5\nB,4.5").array("name")).toEqual(["#1", "A", "B"]);
});

test("only units in a header are taken for units", () => {
  const names = ["T (run 1)", "T (run 2)", "sin(2x)", "f(T)"];
  expect(readTable(folder.write("names.csv", `${names}\n1,2,3,4`)).columnNames()).toEqual(names);
  writeTable(createTable({ "f(xy)": [1], n: [2] }, { units: { n: "counts" } }), join(folder.path, "odd.csv"));
  expect(unitsOf(readTable(join(folder.path, "odd.csv")))).toEqual({ n: "counts" });
  expectNear([convert(1, "J/mol/K", "J/(mol K)"), convert(96.48533212, "kJ mol^-1", "eV")], [1, 1], 1e-9);
  expect(() => convert(1, "eV/atom", "eV/cell")).toThrow("different things");
});

test("a spreadsheet's error is no comment, and a row of dashes for units is no data", () => {
  expect(() => readTable(folder.write("error.csv", "a,b\n#DIV/0!,1.5\n2.5,3.5\n4.5,5.5\n"))).toThrow(/line 2: .*#DIV/);
  expect(readTable(folder.write("dashes.csv", "a,b\n-,-\n2.5,3.5\n")).objects()).toEqual([{ a: 2.5, b: 3.5 }]);
});
