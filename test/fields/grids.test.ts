import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  BOHR,
  bulk,
  createGrid,
  createStructure,
  gridDifference,
  gridSum,
  loadResult,
  planarAverage,
  readCalculation,
  readGrid,
  saveResult,
  spinGrid,
  sweep,
  workFunction,
} from "../support/library.ts";
import { ase, describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectedOf, expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const HEAD = "H\n1\n2 0 0\n0 2 0\n0 0 2\nH\n1\nDirect\n0 0 0\n\n";
const block = (values) => `2 1 3\n${values.slice(0, 5).join(" ")}\n${values.slice(5).join(" ")}\n`;
const AUGMENTATION = "augmentation occupancies   1   2\n 0.1E+00 0.2E+00\n";
const column = (result, name) => [...result.table.array(name)];
const box = (heights, cell = [3, 0, 0, -1, 3, 0, 1, 0.5, 30]) =>
  createStructure({
    species: heights.map(() => "Al"),
    positions: heights.map((z) => [0, 0, z]),
    cell: [0, 3, 6].map((k) => cell.slice(k, k + 3)),
  });

describe("reading", () => {
  const plain = HEAD + block([8, 16, 24, 32, 40, 48]);

  test.each([
    ["plain", plain],
    ["CRLF and a BOM", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
    ["gzip", gzipSync(plain)],
    ["ragged lines", `${HEAD}2 1 3\n8\n\n16\t24 32\n0.4D+02 4.8E1\n\n`],
  ])("a density is divided by the volume, with x fastest: %s", (_, content) => {
    const grid = readGrid(folder.write("CHGCAR", content));
    expect(grid).toMatchObject({ shape: [2, 1, 3], integral: 28, magnetization: undefined, warnings: [] });
    expectNear([grid.at([1, 0, 0]), grid.at([0, 0, 2 / 3]), grid.at([-0.5, 7, 2])], [2, 3, 1.5], 1e-12);
  });

  test("numbers that touch, lack their E, or overflow", () => {
    const grid = readGrid(folder.write("LOCPOT", `${HEAD}2 1 3\n-.25E+00-.50E+00 0.1500-101\n1.0 ******** 0.1E-30\n`));
    expect([...grid.values]).toEqual([-0.25, -0.5, 1.5e-102, 1, NaN, 1e-31]);
    expect(grid.warnings).toEqual([expect.stringContaining("line 13")]);
  });

  describe("a long file in VASP's own format", () => {
    const fields = Array.from({ length: 32003 }, (_, k) => {
      const exponent = (k % 199) - 99;
      const digits = Math.abs(Math.sin(k)).toFixed(11).slice(1);
      return `${[" 0", " -", "-0"][k % 3]}${digits}E${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
    });
    const textOf = (all) => `${HEAD}1 1 32003\n${all.join("").replace(/.{90}/g, "$&\n")}\n`;
    const text = textOf(fields);

    test.each([
      ["plain", text],
      ["CRLF", text.replaceAll("\n", " \r\n")],
      ["CR", text.replaceAll("\n", "\r")],
      ["gzip", gzipSync(text)],
      ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
      ["blank lines", text.replace(/E-50\n/g, "$&\n")],
    ])("has every digit: %s", (_, content) => {
      const { values } = readGrid(folder.write("LOCPOT", content));
      const worst = fields.reduce((most, field, k) => Math.max(most, Math.abs(values[k] / Number(field) - 1 || 0)), 0);
      expect(worst).toBeLessThan(5e-16);
    });

    test("has its faults named by line", () => {
      for (const bad of [" 0.1234567890xE+00", " 0.12345678901E,00", " x.12345678901E+00"])
        expect(() => readGrid(folder.write("LOCPOT", textOf(fields.with(25001, bad))))).toThrow("line 5012:");
      expect(() => readGrid(folder.write("LOCPOT", text.slice(0, 400000)))).toThrow("cut off");
    });
  });

  test("a non-collinear CHGCAR", () => {
    const parts = [40, 8, -16, 16].map((value) => block(new Array(6).fill(value)));
    const grid = readGrid(folder.write("any", HEAD + parts.join(`${AUGMENTATION} 0.1E+01\n`)));
    expect(grid).toMatchObject({ kind: "density", magnetization: 24, magnetizationVector: [8, -16, 16] });
    expectNear(
      ["magnetization", "up", "down", "y"].map((part) => spinGrid(grid, part).integral),
      [24, 32, 8, -16],
      1e-12,
    );
    grid.save(join(folder.path, "copy.vasp"));
    expect(readGrid(join(folder.path, "copy.vasp")).magnetizationVector).toEqual([8, -16, 16]);
  });

  test("a LOCPOT with spin holds the two potentials, and a CHG of many steps gives its first", () => {
    const grid = readGrid(folder.write("LOCPOT", `${plain} 0.1E+01\n${block([1, 2, 3, 4, 5, 6])}`));
    expect([spinGrid(grid, "up").values[1], spinGrid(grid, "down").values[1]]).toEqual([16, 2]);
    const steps = readGrid(folder.write("CHG", plain + plain));
    expect(steps).toMatchObject({ spinValues: [], warnings: [expect.stringContaining("another geometry")] });
  });

  test.each([
    ["CHGCAR", plain.slice(0, -3), /line 13: the file ends before value 6 of 6/],
    ["CHGCAR", `${plain.slice(0, -3)}${AUGMENTATION}`, /line 13: the grid ends after 5/],
    ["CHGCAR", `${plain}1 2 3 4 5\n`, /more values than the 6/],
    ["CHGCAR", `${plain}2 2 2\n`, /this grid is 2 × 2 × 2/],
    ["CHGCAR", plain.replace("24", "2,4"), /line 12.*decimal points/],
    ["CHGCAR", HEAD, /a POSCAR lacks/],
    ["CHGCAR", `${HEAD}9000 9000 9000\n1\n`, /the limit is/],
    ["mystery", plain, /kind: "density"/],
  ])("a bad %s is refused (%#)", (name, content, message) =>
    expect(() => readGrid(folder.write(name, content))).toThrow(message),
  );
});

test("differences and sums, of grids that belong together", () => {
  const make = (value, parts = {}) =>
    createGrid({ structure: box([0]), shape: [2, 2, 2], kind: "density", values: () => value, ...parts });
  expect(gridDifference(make(5), make(1), make(2)).values[3]).toBe(2);
  expect(gridSum([make(5), make(1)], [2, -1]).values[3]).toBe(9);
  expect(() => gridDifference(make(5), make(1, { shape: [2, 2, 3] }))).toThrow(/do not belong together.*2 × 2 × 3/);
  expect(() => gridDifference(make(5), make(1, { structure: bulk("Al") }))).toThrow("their cells differ");
  expect(() => gridDifference(make(5), make(1, { kind: "potential" }))).toThrow("their kinds");
  expect(() => spinGrid(make(1))).toThrow("has no spin");
});

test("the running mean of a wave is that wave times sin(x)/x, at any width, along the normal of a skewed cell", () => {
  const wave = (z) => Math.cos((2 * Math.PI * z) / 10 + 0.3);
  const grid = createGrid({
    structure: box([0]),
    shape: [2, 3, 45],
    kind: "density",
    values: ([, , z]) => 2 + wave(z),
  });
  const average = planarAverage(grid, { period: 3.7 });
  const expected = column(average, "distance").map((z) => 2 + (wave(z) * Math.sin(0.37 * Math.PI)) / (0.37 * Math.PI));
  expectNear(column(average, "macroscopic"), expected, 1e-12);
  expectNear(column(average, "cumulative")[15], grid.integral / 3, 1e-10);
});

test("the macroscopic average of two materials is flat in each bulk", () => {
  const values = ([, , z]) => {
    const share = (1 + Math.tanh(14 * Math.sin((2 * Math.PI * z) / 30))) / 2;
    const [first, second] = [1.5, 1.93].map((period) => Math.cos((2 * Math.PI * z) / period));
    return share * (-8 + 3 * first) + (1 - share) * (-6.5 + 2 * second);
  };
  const grid = createGrid({ structure: box([0]), shape: [1, 1, 400], kind: "potential", values });
  const mean = column(planarAverage(grid, { period: [1.5, 1.93] }), "macroscopic");
  expectNear([mean.slice(85, 115), mean.slice(285, 315)], [new Array(30).fill(-8), new Array(30).fill(-6.5)], 1e-6);
});

test.each([0, 11, 20])("each surface of a polar slab has its work function (shifted by %d Å)", (shift) => {
  const values = ([, , at]) => {
    const z = (at - shift + 30) % 30;
    return 4 + (z > 15 ? 0.7 : 0) - 15 * Math.exp(-(((z - 15) / 4.5) ** 6));
  };
  const structure = box([12, 15, 18].map((z) => z + shift));
  const result = workFunction(createGrid({ structure, shape: [2, 2, 150], kind: "potential", values }), {
    fermiEnergy: -0.5,
  });
  expectNear([result.workFunction, result.bottomWorkFunction], [5.2, 4.5], 1e-9);
  expect(result.warnings).toEqual([]);
});

test("a vacuum with a field is named", () => {
  const grid = createGrid({ structure: box([0]), shape: [1, 1, 90], kind: "potential", values: ([, , z]) => 0.1 * z });
  expect(workFunction(grid, { fermiEnergy: 0 }).warnings[0]).toContain("no plateau");
  expect(() => workFunction(grid)).toThrow("fermiEnergy");
});

describeWith([samples], "sample grids", () => {
  test("meet expected.json", () => {
    const entries = expectedOf(/^(chgcar|locpot)\//);
    expect(entries).toHaveLength(4);
    for (const [path, expected] of entries) {
      const grid = readGrid(sample(path));
      const { structure, shape } = grid;
      expect([structure.atomCount, structure.hillFormula, shape]).toEqual([
        expected.natoms,
        expected.formula,
        expected.grid,
      ]);
      expectNear(structure.volume, expected.volume, 1e-4);
      const scale = expected.electrons ? structure.volume : 1;
      expectNear(scale * grid.values[1 + 2 * shape[0] * shape[1]], expected.value_at_1_0_2, 1e-6);
      const planar = column(planarAverage(grid), "planar");
      if (expected.electrons) expectNear(grid.integral, expected.electrons, 1e-5);
      else expectNear([Math.min(...planar), Math.max(...planar)], expected.planar_average_c_min_max, 1e-5);
      expectNear(grid.magnetization ?? 0, expected.magnetisation ?? 0, 1e-5);
    }
  });

  test("draw, and survive a file and a sweep", async () => {
    const grid = readGrid(sample("chgcar/CHGCAR_spin.gz"));
    expectNear(gridDifference(grid, spinGrid(grid, "up"), spinGrid(grid, "down")).integral, 0, 1e-12);
    expect(spinGrid(grid).isosurface().faces.length).toBeGreaterThan(100);
    saveResult(grid, join(folder.path, "grid.json"));
    expect(createGrid(loadResult(join(folder.path, "grid.json"))).at([1, 1, 1])).toBe(grid.at([1, 1, 1]));
    const table = await sweep({ part: ["up"] }, ({ part }, { grid, spinGrid }) => spinGrid(grid, part).integral, {
      shared: { grid, spinGrid },
      workers: 1,
    });
    expectNear(table.get("value", 0), (1 - 0.02029) / 2, 1e-5);
  });

  test("the Fermi energy is that of the run beside the LOCPOT, if it belongs to it", () => {
    const run = join(folder.path, "water");
    mkdirSync(run);
    copyFileSync(sample("outcar/OUTCAR_h2o_md.gz"), join(run, "OUTCAR.gz"));
    const write = (structure) =>
      createGrid({ structure, shape: [20, 20, 20], kind: "potential", values: () => 1 }).save(join(run, "LOCPOT"));
    write(readCalculation(run).structure.with({ columns: { forces: null } }));
    expectNear(workFunction(run).workFunction, 1 + 6.6311, 1e-9);
    write(box([0]));
    expect(() => workFunction(run)).toThrow("do not belong together");
    expect(() => workFunction(sample("locpot/LOCPOT.gz"))).toThrow("has no vacuum");
  });
});

describeWith([ase], "exports", () => {
  test("pymatgen reads a non-collinear density as we do", () => {
    const parts = [1, 2, 3, 4].map((part) => Float64Array.from({ length: 24 }, (_, k) => Math.sin(part * k + 1)));
    const plain = createGrid({ structure: bulk("Fe"), shape: [2, 3, 4], kind: "density", values: parts[0] });
    const path = join(folder.path, "CHGCAR-soc");
    createGrid({ ...plain, spinValues: parts.slice(1) }).save(path);
    const script = `
from pymatgen.io.vasp import Chgcar
def answer(path):
    file = Chgcar.from_file(path)
    return [file.data[part].T.ravel() / file.structure.volume for part in ["total", "diff_x", "diff_y", "diff_z"]]`;
    const grid = readGrid(path);
    const ours = [grid, ...["x", "y", "z"].map((part) => spinGrid(grid, part))].map(({ values }) => [...values]);
    expectNear(askPython(script, [path])[0], ours, 1e-12);
  });

  test("ASE reads all three formats", () => {
    const grid = createGrid({
      structure: box([1]),
      shape: [3, 4, 5],
      kind: "density",
      values: Array.from({ length: 60 }, (_, k) => k - 7),
    });
    const paths = ["a.vasp", "a.cube", "a.xsf"].map((name) => join(folder.path, name));
    for (const path of paths) grid.save(path);
    const script = `
from ase.calculators.vasp import VaspChargeDensity
from ase.io.cube import read_cube_data
from ase.io.xsf import read_xsf
def answer(path):
    if path.endswith("vasp"): data = VaspChargeDensity(path).chg[0]
    elif path.endswith("cube"): data = read_cube_data(path)[0] / ${BOHR ** 3}
    else: data = read_xsf(open(path), read_data=True)[0][:-1, :-1, :-1]
    return data.T`;
    for (const values of askPython(script, paths)) expectNear(values, [...grid.values], 1e-3);
    expect(readFileSync(paths[2], "utf8")).toContain("\n4 5 6\n");
  });
});
