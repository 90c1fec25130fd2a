import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { diamondHemisphere } from "../../../dist/lib/coupling/bridging/runs/indenter.js";
import {
  bridging,
  builtinPotential,
  bulk,
  loadResult,
  molecularDynamics,
  monolayer,
  planarWall,
  saveResult,
  sumOfModels,
  sweep,
  tersoff,
} from "../../support/library.ts";
import { scratchFolder } from "../../support/needs.ts";
import { inOverlap, tableOneLaw } from "./sheets.ts";

const { bend, compare, equilibrate, indent, reflection, resume, shear, stretch, thermalLaw } = bridging;
const folder = scratchFolder();
const [graphene, model] = [monolayer("graphene"), builtinPotential("lindsay-broido")];
const usual = bridging.problem(graphene, model, { size: 40, elements: 5, patch: { x: [16, 24], y: [16, 24] } });
const { law } = usual;
const sheetOf = (options) => bridging.problem(graphene, model, { size: 36, elements: 6, law, ...options });
const FREE = { left: "free", right: "free", bottom: "free", top: "free" };
const last = (run) => run.table.objects().at(-1);
const rangeOf = (values) => Math.max(...values) - Math.min(...values);

describe("without a load", () => {
  test("a patch that is the whole sheet is plain molecular dynamics", () => {
    const whole = sheetOf({ size: 15, elements: 2, patch: { x: [0, 15], y: [0, 15] }, supports: FREE });
    const options = { thermostat: "none", timestep: 0.1 };
    const { structure } = equilibrate(whole, { ...options, duration: 0 });
    const coupled = equilibrate(whole, { ...options, duration: 10 });
    const verlet = molecularDynamics(structure, model, { steps: 500, timestep: 0.02 }).structure;
    const apart = (other) =>
      Math.max(...coupled.structure.data.positions.map((x, k) => Math.abs(x - other.data.positions[k])));
    expect(coupled.elementCount).toBe(0);
    expect(apart(structure)).toBeGreaterThan(0.1);
    expect(apart(verlet)).toBeLessThan(1e-6);
    expect(equilibrate(whole, { ...options, duration: 10, mode: "atoms" }).table.objects()).toEqual(
      coupled.table.objects(),
    );
  });

  test("atoms conserve energy, and the coupled modes nearly do if nothing damps", () => {
    const options = { thermostat: "none", duration: 300, multipliers: "consistent", damping: 0 };
    const small = sheetOf({ size: 20, elements: 4 });
    expect(Math.abs(equilibrate(small, { ...options, mode: "atoms" }).energyDrift)).toBeLessThan(2e-3);
    for (const mode of ["conventional", "three-layer"]) {
      const run = equilibrate(usual, { ...options, mode });
      expect(Math.abs(run.energyDrift)).toBeLessThan(mode === "conventional" ? 0.02 : 0.4);
      expect(last(run).gap).toBeLessThan(1e-8);
    }
    expect(equilibrate(small, { duration: 1 }).energyDrift).toBeUndefined();
  });

  test("the three-layer overlap stays warm, and the conventional one freezes", () => {
    const [warm, cold] = ["three-layer", "conventional"].map((mode) =>
      equilibrate(usual, { mode, duration: 600, timestep: 0.35 }),
    );
    expect(inOverlap(warm, "fineTemperature") / 300).toBeCloseTo(1, 1);
    expect(inOverlap(warm, "temperature") / 300).toBeCloseTo(inOverlap(warm, "fineShare"), 1);
    expect(inOverlap(cold, "temperature")).toBeLessThan(0.02 * 300);
    expect(warm.plotTemperature().spec).toBeDefined();
  });

  test("a step above the limit of the elements' thickness mode is refused, with the limit", () => {
    const free = sheetOf({ supports: FREE });
    const density = (2 * 12.011) / ((Math.sqrt(3) / 2) * law.structure.cellParameters[0] ** 2);
    const frequency = (2 / 0.8) * Math.sqrt(((law.constants.C11 / 16.0218) * 9.6485e-3) / density);
    const { stableTimestep } = equilibrate(free, { mode: "elements", duration: 0 });
    expect(stableTimestep * frequency).toBeCloseTo(0.2, 2);
    expect(() => equilibrate(free, { mode: "elements", timestep: 0.5 })).toThrow(/stable limit of 0\.36\d fs/);
    expect(() => equilibrate(free, { timestep: 5 })).toThrow("stable limit");
  });
});

describe("under a load", () => {
  test("elements conserve energy, with the work of the force", () => {
    const run = bend(sheetOf({}), { mode: "elements", force: 2, duration: 600, equilibrationTime: 0 });
    const rows = run.table.objects();
    expect(last(run).energy).toBeGreaterThan(3);
    expect(rangeOf(rows.map(({ energy, deflection }) => energy - 2 * deflection))).toBeLessThan(1e-4);
  });

  test("in shear, the elements give table 1's 46.7 GPa, and atoms and the coupled modes follow their own law", () => {
    const options = { equilibrationTime: 0, rate: 4e-4, every: 1 };
    const printed = sheetOf({ law: tableOneLaw, xAxis: "armchair" });
    const run = shear(printed, { ...options, mode: "elements" });
    expect(last(run).force / printed.size[0] / (0.3354 / 16.0218)).toBeCloseTo(46.7, 1);
    const cold = sheetOf({ temperature: 0, size: 30, xAxis: "armchair" });
    const runs = ["elements", "atoms", "three-layer", "conventional"].map((mode) =>
      shear(cold, { ...options, mode, every: 40 }),
    );
    const { table, curves } = compare(runs);
    expect(table.array("lastError")[1]).toBe(0);
    for (const error of table.array("lastError")) expect(Math.abs(error)).toBeLessThan(0.05);
    expect(curves.numRows()).toBe(4 * 25);
  });

  test("a uniform stretch crosses the overlap, in h-BN with a graded mesh and two patches too", () => {
    const nitride = bridging.problem(monolayer("h-BN"), builtinPotential("tersoff-bn"), {
      size: [60, 40],
      elements: { x: [0, 9, 16, 24, 31, 38, 46, 53, 60], y: [0, 12, 20, 28, 40] },
      patch: [
        { x: [16, 24], y: [12, 28] },
        { x: [46, 60], y: [20, 28] },
      ],
      temperature: 0,
    });
    for (const sheet of [sheetOf({ temperature: 0 }), nitride]) {
      const options = { strain: 0.04, rate: 2e-4, equilibrationTime: 0, every: 200 };
      const [coupled, elements] = ["three-layer", "elements"].map((mode) => last(stretch(sheet, { ...options, mode })));
      expect(Math.abs(coupled.patchStrain / coupled.strain - 1)).toBeLessThan(0.02);
      expect(Math.abs(coupled.force / elements.force - 1)).toBeLessThan(0.02);
    }
  });

  test("an element beyond its law is warned of, and a motion that blows up throws", () => {
    const options = { mode: "elements", rate: 1e-3, equilibrationTime: 0 };
    const printed = sheetOf({ law: tableOneLaw });
    expect(stretch(printed, { ...options, strain: 0.145 }).warnings.join()).toContain("Beyond 0.15");
    expect(stretch(printed, { ...options, strain: -0.18 }).warnings.join()).toContain("Beyond 0.15");
    expect(() => stretch(printed, { ...options, strain: 0.9, rate: 5e-4 })).toThrow(/blew up.*An element/);
  });

  test("a tip tears a sheet with a hole, and the run ends there", () => {
    expect(diamondHemisphere(7)).toHaveLength(3 * 148);
    const holed = bridging.problem(graphene, builtinPotential("airebo-fracture"), {
      ...{ size: 18, elements: 3, law: tableOneLaw },
      remove: ({ x, y }) => Math.hypot(x - 9, y - 9) < 1.3,
    });
    const run = indent(holed, { tip: "sphere", radius: 3, speed: 0.025, depth: 12, equilibrationTime: 0, every: 40 });
    expect(run.brokenBonds).toBeGreaterThan(0);
    expect(last(run).force).toBeLessThan(run.rupture.force / 2);
    expect(last(run).depth).toBeLessThan(10);
    expect(run.structure.atomCount).toBe(run.atomCount);
    expect(Math.max(...run.field.array("deflection"))).toBeGreaterThan(1);
    for (const chart of [run.plot(), run.plotDeflection(), holed.plot()]) expect(chart.spec).toBeDefined();
  });

  test("a tip that slips between the atoms is warned of", () => {
    const options = { mode: "elements", tip: "sphere", speed: 0.05, depth: 4, equilibrationTime: 0 };
    const [small, large] = [0.1, 3].map((radius) => indent(sheetOf({}), { ...options, radius }).warnings.join());
    expect(small).toContain("without touching");
    expect(large).not.toContain("without touching");
  });

  test.each(["diamond", "sphere"])("the work of a %s tip goes into the atoms", (tip) => {
    const small = sheetOf({ size: 20, elements: 4, temperature: 0 });
    const options = { mode: "atoms", thermostat: "none", equilibrationTime: 0, speed: 0.02, depth: 4, every: 8 };
    const rows = indent(small, { ...options, tip, radius: 4 }).table.objects();
    const work = rows.slice(1).reduce((sum, { force }) => sum + force * 8 * 0.25 * 0.02, 0);
    const stored = rows.at(-1).energy - rows[0].energy;
    // The rest is in the contact.
    expect(stored / work).toBeGreaterThan(0.75);
    expect(stored / work).toBeLessThan(1);
  });
});

describe("a checkpoint", () => {
  const sheet = sheetOf({ size: 24 });
  const options = { equilibrationTime: 10, rate: 1e-3, every: 10, checkpointEvery: 20 };

  test("resumes to the last bit", () => {
    const [one, two] = ["one", "two"].map((name) => join(folder.path, name));
    const whole = shear(sheet, { ...options, strain: 0.02, checkpoint: one });
    shear(sheet, { ...options, strain: 0.01, checkpoint: two });
    const resumed = resume(two, model, { duration: 10 });
    for (const name of ["table", "field", "temperatureProfile"])
      expect(resumed[name].objects()).toEqual(whole[name].objects());
    expect(resume(two, model).steps).toBe(120);
    expect(() => resume(two, builtinPotential("rebo2"))).toThrow("the run used lindsay-broido");
    expect(() => resume(two, { ...builtinPotential("tersoff-1989"), name: model.name })).toThrow("same parameters");
  });

  test("keeps the warning of a tip outside the patch", () => {
    const checkpoint = join(folder.path, "tip");
    const { warnings } = indent(sheet, {
      at: [3, 3],
      speed: 2,
      depth: 0.01,
      equilibrationTime: 0,
      tip: "sphere",
      checkpoint,
    });
    expect(warnings.join()).toContain("outside the patch");
    expect(resume(checkpoint, model).warnings).toEqual(warnings);
  });

  test("of format 1 opens, and a damaged or newer one is refused", () => {
    const bytes = readFileSync(join(import.meta.dirname, "../../fixtures/formats/bridging-1.checkpoint"));
    const run = resume(folder.write("old", bytes), model, { duration: 0.5 });
    expect([run.experiment, run.mode, run.table.array("step")]).toEqual(["bending", "three-layer", [0, 2, 4, 6]]);
    const text = bytes.toString();
    expect(() => resume(folder.write("bad", text.slice(0, 3000)), model)).toThrow("damaged or cut off");
    expect(() => resume(folder.write("bad", text.replace('"version":1', '"version":9')), model)).toThrow(
      "Update unitcell",
    );
    expect(() => resume(folder.write("bad", "{}"), model)).toThrow("not a checkpoint");
  });

  test("is not needed to save a run, or to sweep over the modes", async () => {
    const run = bend(sheet, { equilibrationTime: 0, duration: 5 });
    saveResult(run, join(folder.path, "run.json"));
    expect(loadResult(join(folder.path, "run.json")).table.objects()).toEqual(run.table.objects());
    const swept = await sweep(
      [{ mode: "three-layer" }],
      ({ mode }, { sheet }) => bridging.bend(sheet, { mode, equilibrationTime: 0, duration: 5 }).table.objects().at(-1),
      { shared: { sheet } },
    );
    expect(swept.array("energy")[0]).toBe(last(run).energy);
  });
});

test("a defect that the patch cuts short, and a patch that the sheet cuts short, are warned of", () => {
  const crack = (from) => sheetOf({ remove: ({ x, y }) => x > from && x < 20 && Math.abs(y - 18) < 1.5 }).warnings;
  expect(crack(15)).toEqual([]);
  expect(crack(0).join()).toContain("outside the patches");
  expect(sheetOf({ patch: { x: [-10, 10], y: [-10, 10] } }).warnings.join()).toContain("cut there");
});

test("consistent multipliers send a short wave back whole, and row sums absorb much of it", () => {
  const wide = sheetOf({ size: [120, 24], elements: [10, 1], patch: { x: [0, 36], y: [0, 24] }, overlap: 3 });
  const share = (multipliers) =>
    reflection(wide, { wavelengths: [14], modes: ["conventional"], multipliers }).table.array("reflected")[0];
  expect(share("consistent")).toBeCloseTo(1, 1);
  expect(share("row-sum")).toBeLessThan(0.2);
});

test("the law from dynamics nears that of statics at a low temperature", () => {
  const cool = thermalLaw(graphene, model, { temperature: 10, cells: [3, 2], duration: 200 });
  for (const strain of [
    [0.1, 0, 0],
    [0, 0.1, 0],
    [0.1, 0.1, 0],
  ])
    // prettier-ignore
    law.stress(strain).forEach((stress, k) => expect(Math.abs(cool.stress(strain)[k] - stress)).toBeLessThan(0.1));
});

test.each([
  [() => sheetOf({ size: NaN }), "size"],
  [() => sheetOf({ size: 7 }), "give the size in Å"],
  [() => sheetOf({ size: 1e5, elements: 1000 }), "more than"],
  [() => sheetOf({ element: 4 }), 'Did you mean "elements"'],
  [() => sheetOf({ elements: { x: [0, 20, 10, 36], y: [0, 36] } }), "must rise"],
  [() => sheetOf({ patch: { x: [12, 13], y: [12, 24] } }), "at least one element"],
  [() => sheetOf({ overlap: 3 }), "no room"],
  [() => sheetOf({ supports: { left: "fixed" } }), "supports.left"],
  [() => sheetOf({ temperature: -1 }), "bridging.problem: temperature"],
  [() => sheetOf({ law: {} }), "law must"],
  [() => bridging.problem(monolayer("MoS2"), builtinPotential("rebo-mos2"), { size: 40 }), "one atom thick"],
  [() => bridging.problem(bulk("C"), model, { size: 40 }), "bridging.problem"],
  [() => bridging.problem(graphene, tersoff, { size: 40 }), "must be a Model"],
  [() => equilibrate(sheetOf({ size: 1e5 })), "atoms, and the most"],
  [() => equilibrate({}), "bridging.problem"],
  [() => equilibrate(usual, { mode: "tbdm" }), "mode must be"],
  [() => equilibrate(usual, { mesoSize: 1 }), "mesoSize"],
  [() => equilibrate(usual, { damping: -1 }), "damping"],
  [() => equilibrate(usual, { duration: 1e15 }), "steps"],
  [
    () => equilibrate({ ...usual, model: sumOfModels(model, planarWall({ point: [0, 0, -9], normal: [0, 0, 1] })) }),
    "pair by pair",
  ],
  [() => shear(usual, { strain: 10 }), "fraction"],
  [() => shear(sheetOf({ supports: { top: "free" } })), "clamped or pinned"],
  [() => bend(sheetOf({ supports: { right: "pinned" } })), "cannot move"],
  [() => indent(usual, { planar: true }), "cannot deflect"],
  [() => indent(usual, { at: [-5, 5] }), "on the sheet"],
  [() => compare([]), "list of runs"],
  [
    () =>
      compare(
        [20, 1].map((duration) =>
          bend(usual, { mode: "elements", equilibrationTime: 0, duration, every: 2 * duration }),
        ),
      ),
    "ends before",
  ],
  [() => reflection(usual, { wavelengths: [1] }), "wavelengths"],
  [() => thermalLaw(graphene, model, { strains: [0.1] }), "strains"],
])("bad input is refused: %#", (call, message) => expect(call).toThrow(message));
