import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as uc from "../support/library.ts";
import { root, scratchFolder } from "../support/needs.ts";

const { bulk, createTable, loadResult, saveResult, unitsOf } = uc;
const scratch = scratchFolder();

function again(value, name = "saved.json") {
  saveResult(value, join(scratch.path, name));
  return loadResult(join(scratch.path, name));
}

/** All the data in a value, read through its public names. */
function dataOf(value) {
  if (typeof value === "function") return "a method";
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(dataOf);
  if (value.hillFormula) return dataOf([value.table, value.cell, value.pbc, value.charge]);
  if (value.columnNames)
    return [unitsOf(value), value.columnNames().map((name) => [name, dataOf([...value.array(name)])])];
  if (value.prepare) return value.name;
  return Object.entries(value).map(([name, part]) => [name, dataOf(part)]);
}

test("any plain data comes back bit for bit", () => {
  const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  const key = fc.constantFrom("$", "unitcell:parcel", "value", "recipe", "2", "é");
  fc.assert(
    fc.property(fc.anything({ ...kinds, key }), (value) => void expect(again([value])).toEqual([value])),
    { seed: 1, numRuns: 150 },
  );
  expect(again([-0, NaN, 5e-324, 0.1 + 0.2], "small.json.gz")).toStrictEqual([-0, NaN, 5e-324, 0.1 + 0.2]);
});

const aluminum = uc.builtinPotential("ercolessi-adams");
const around = { epsilon: 2, sigma: 0.9 };
const dimer = uc.createStructure({
  species: "Al",
  positions: [
    [0, 0, 0],
    [0, 0, 2.5],
  ],
});
const RESULTS = {
  table: () => createTable({ b: [1 / 3, null], 2: ["x", undefined], s: [bulk("Cu"), dimer] }, { units: { b: "GPa" } }),
  structure: () => bulk("Cu", { cubic: true }).with({ columns: { moment: [1, 2, 3, 1 / 3] } }),
  evaluate: () => uc.evaluate(bulk("Al"), aluminum),
  relax: () => uc.relax(dimer, aluminum),
  molecularDynamics: () =>
    uc.molecularDynamics(bulk("Al").repeat(2), aluminum, { steps: 20, timestep: 1, initialTemperature: 300 }),
  equationOfState: () => uc.equationOfState(bulk("Al"), aluminum),
  elasticConstants: () => uc.elasticConstants(bulk("Al"), aluminum),
  normalModes: () => uc.normalModes(uc.relax(dimer, aluminum).structure, aluminum),
  spaceGroup: () => uc.spaceGroup(bulk("Si")),
  neighborList: () => uc.neighborList(bulk("Si"), { cutoff: 3 }),
  kPath: () => uc.kPath(bulk("Si")),
  groundState: () => uc.groundState(bulk("Al"), uc.ofdft()),
  crackTrapping: () => uc.crackTrapping(uc.lennardJones(around), { radiusInSpacings: 6 }),
  summarizeSamples: () => uc.summarizeSamples(uc.sampleLennardJones({ around, tau: -20, count: 50 })),
  fitTau: () => uc.fitTau(uc.sampleLennardJones({ around, tau: -20, count: 50 })),
  law: () => uc.normalLaw({ mean: 1, deviation: 2, unit: "eV" }),
  chart: () => uc.plot({ x: [1, 2], y: [3, 4] }, { x: "x", y: "y" }),
};

test.each(Object.keys(RESULTS))("%s keeps its data, its summary and its chart", (name) => {
  const result = RESULTS[name]();
  const loaded = again(result);
  expect(dataOf(loaded)).toEqual(dataOf(result));
  expect(inspect(loaded)).toBe(inspect(result));
  if (result.plot) expect(loaded.plot().spec).toEqual(result.plot().spec);
  expect(dataOf(again(loaded))).toEqual(dataOf(result));
});

test("a model is rebuilt, and a lost method says so", () => {
  const { model, crack } = again({ model: aluminum, crack: RESULTS.crackTrapping() });
  expect(uc.evaluate(dimer, model).energy).toBe(uc.evaluate(dimer, aluminum).energy);
  expect(() => crack.barrierAt(1)).toThrow("only a result's data can be saved");
});

test("a file of format version 1 opens whole", () => {
  const { table, crystal, model, odd } = loadResult(join(root, "test/fixtures/formats/result-1.json"));
  expect([table.objects(), unitsOf(table)]).toEqual([[{ B: 1 / 3 }, { B: null }], { B: "GPa" }]);
  expect([crystal.formula, crystal.cell[0][0], crystal.table.array("moment")[1]]).toEqual(["Fe2", 2.87, -2.2]);
  expect(model.pairFunction().energy(2 ** (1 / 6) * 3)).toBeCloseTo(-0.5, 12);
  expect(odd).toStrictEqual([-0, Infinity, undefined, Float64Array.of(Math.PI), new Map([[1, 2n]])]);
  const fit = loadResult(join(root, "test/fixtures/formats/result-1-fit.json"));
  expect([fit.around.epsilon, inspect(fit), fit.plot().spec.$schema]).toEqual([
    2,
    expect.stringContaining("Maximum-entropy laws"),
    expect.stringContaining("vega-lite"),
  ]);
});

test("what cannot be saved is named, and the old file stays", () => {
  const path = join(scratch.path, "kept.json");
  saveResult(1, path);
  const loop = {};
  loop.self = loop;
  expect(() => saveResult({ f: (x) => x }, path)).toThrow("value.f is a function");
  expect(() => saveResult([Promise.resolve()], path)).toThrow("Put await before it");
  expect(() => saveResult(loop, path)).toThrow("contains itself");
  expect(() => saveResult(path, {})).toThrow("the value first");
  expect(loadResult(path)).toBe(1);
});

test("a file is never run, and a bad one is refused with its cause", () => {
  const stored = (value, version = 1) => JSON.stringify({ format: "unitcell-result", version, value });
  const reading = (text) => () => loadResult(scratch.write("bad.json", text));
  expect(reading(stored({ "unitcell:parcel": "source", source: "1" }))).toThrow("never run");
  expect(reading(stored({ "unitcell:parcel": "recipe", make: "readTable", args: ["x"] }))).toThrow("unknown function");
  expect(reading(stored(1, 2))).toThrow("Update unitcell");
  const reordered = (version) => JSON.stringify({ value: "x".repeat(300), version, format: "unitcell-result" });
  expect(reading(reordered(1))()).toHaveLength(300);
  expect(reading(reordered(2))).toThrow("Update unitcell");
  expect(reading(stored([1, 2]).slice(0, -3))).toThrow("damaged or cut off");
  expect(reading("a,b\n1,2")).toThrow("use readTable");
  saveResult({ x: 1 }, join(scratch.path, "good.json"));
  const pretty = JSON.stringify(JSON.parse(readFileSync(join(scratch.path, "good.json"), "utf8")), null, "\t");
  expect(reading(`\uFEFF${pretty.replaceAll("\n", "\r\n")}`)()).toEqual({ x: 1 });
});

test("a pair potential is rebuilt from its table or formula, which may call only elementary functions", () => {
  const formula = (energy) => uc.pairPotential({ energy, parameters: { a: 2 }, cutoff: 6 });
  const distance = uc.linspace(1, 6, 50);
  for (const model of [
    formula("a * exp(-r) / sqrt(r)"),
    uc.pairPotential({ distance, energy: distance.map((r) => r ** -6) }),
  ])
    expect(uc.evaluate(dimer, again(model)).energy).toBe(uc.evaluate(dimer, model).energy);
  expect(() => again(formula("gamma(a) / r"))).toThrow("only elementary functions");
  saveResult(formula("exp(a) / r"), join(scratch.path, "formula.json"));
  const text = readFileSync(join(scratch.path, "formula.json"), "utf8").replace("exp", "gamma");
  expect(() => loadResult(scratch.write("edited.json", text))).toThrow("only elementary functions");
});

test("the laws of Lennard-Jones parameters are rebuilt one by one", () => {
  const laws = uc.lennardJonesLaws({ around, spread: 0.1 });
  for (const law of [laws.epsilon, laws.sigma, laws.scaled(3, { epsilon: 1, sigma: -1.5 }, { unit: "GPa" })])
    expect([again(law).quantile(0.3), again(law).unit]).toEqual([law.quantile(0.3), law.unit]);
});

test("what would come back empty is refused", () => {
  const path = join(scratch.path, "frames.xyz");
  uc.writeStructure([dimer, dimer], path);
  expect(() => again(uc.readTrajectory(path))).toThrow("Array.from");
  expect(() => again(uc.viewAtoms(dimer))).toThrow("is a view");
  expect(() => again(new DataView(new ArrayBuffer(1)))).toThrow("is a DataView");
});
