import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { useKernel } from "../support/kernel.ts";
import {
  BOLTZMANN,
  builtinPotential,
  bulk,
  createStructure,
  customModel,
  externalField,
  lennardJones,
  molecularDynamics,
  readTrajectory,
  resumeDynamics,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const at = (name) => join(folder.path, name);
const eam = builtinPotential("zhou-2004");
const copper = bulk("Cu", { cubic: true }).repeat(3);
const argon = [
  bulk("Ar", { a: 5.7, cubic: true }).repeat(2),
  lennardJones({ epsilon: 0.0104, sigma: 3.4, cutoff: 7, truncation: "smooth" }),
];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const variance = (values) => mean(values.map((value) => value * value)) - mean(values) ** 2;
const spread = (values) => Math.max(...values) - Math.min(...values);

test("an oscillator has its period", () => {
  // k = 1 eV/Å² and 1 amu give ω = 0.0982269 per fs.
  const atom = createStructure({ species: "H", positions: [[1, 0, 0]], columns: { masses: [1] } });
  const run = molecularDynamics(
    atom,
    externalField(([x]) => (x * x) / 2),
    { steps: 1000, timestep: 0.05, observers: { x: ({ structure }) => structure.positions[0][0] } },
  );
  expectNear(
    run.table.array("x"),
    run.table.array("time").map((time) => Math.cos(0.0982269 * time)),
    2e-5,
  );
});

test("the error of the energy goes as the square of the timestep, and a seed fixes the run", () => {
  const run = (timestep, seed?) =>
    molecularDynamics(copper, eam, {
      steps: 400 / timestep,
      timestep,
      initialTemperature: 900,
      every: 4 / timestep,
      seed,
    }).table;
  expectNear(spread(run(4).array("totalEnergy")) / spread(run(2).array("totalEnergy")), 4, 0.2);
  expectNear(run(4).get("temperature", 0), 900, 1e-9);
  expect(run(4, 2).objects()).toEqual(run(4, 2).objects());
  expect(run(4, 2).objects()).not.toEqual(run(4, 3).objects());
});

test.each([
  ["nose-hoover", 93],
  ["langevin", 96],
])("%s gives the canonical mean and variance of the kinetic energy", (thermostat, freedom) => {
  const { table, warnings } = molecularDynamics(...argon, {
    steps: 100_000,
    timestep: 8,
    temperature: 120,
    thermostat,
    thermostatTime: 200,
    every: 10,
  });
  const kinetic = table
    .array("kineticEnergy")
    .slice(200)
    .map((energy) => energy / (BOLTZMANN * 120));
  expectNear(mean(kinetic) / (freedom / 2), 1, 0.01);
  expectNear(variance(kinetic) / (freedom / 2), 1, 0.07);
  expect(warnings).toEqual([]);
});

test.each(["nose-hoover", "langevin"])(
  "with %s, the barostat gives an ideal gas its exact mean and variance of the volume",
  (thermostat) => {
    // P V / kT has a gamma distribution, with the shape N + 1; or N, where the center of mass stands still.
    const shape = thermostat === "langevin" ? 9 : 8;
    const gas = bulk("Ar", { a: 12, cubic: true }).repeat([2, 1, 1]);
    const ideal =
      thermostat === "langevin"
        ? externalField(() => 0)
        : lennardJones({ epsilon: 1e-3, sigma: 0.5, cutoff: 0.56, truncation: "shifted" });
    const { table } = molecularDynamics(gas, ideal, {
      steps: 150_000,
      timestep: 2,
      temperature: 300,
      thermostat,
      pressure: 0.01,
      thermostatTime: 40,
      barostatTime: 100,
      every: 10,
    });
    const reduced = table.array("volume").map((volume) => (volume * 0.01) / 160.2176634 / (BOLTZMANN * 300));
    expectNear(mean(reduced) / shape, 1, 0.03);
    expectNear(variance(reduced) / shape, 1, 0.12);
  },
);

test("a crystal reaches its pressure along the free axes, and the extended energy is conserved", () => {
  const options = { steps: 4000, timestep: 2, temperature: 300, barostatTime: 500, every: 5 };
  const even = molecularDynamics(copper, eam, { ...options, pressure: 5 });
  expectNear(mean(even.table.array("pressure").slice(300)), 5, 0.1);
  const uniaxial = molecularDynamics(copper, eam, { ...options, pressure: [null, null, 8] });
  expect([uniaxial.structure.cell[0][0], uniaxial.structure.cell[2][2] < 0.995 * copper.cell[2][2]]).toEqual([
    copper.cell[0][0],
    true,
  ]);
  for (const { table } of [even, uniaxial])
    expect(spread(table.array("conservedEnergy"))).toBeLessThan(0.01 * spread(table.array("totalEnergy")));
});

test("fixed atoms stay, and moving ones keep their velocity", () => {
  const bar = copper.with({ pbc: [true, true, false], columns: { fixed: copper.positions.map(([, , z]) => z < 1) } });
  const { structure } = molecularDynamics(bar, eam, {
    steps: 100,
    timestep: 2,
    temperature: 300,
    moving: [{ atoms: ({ position }) => position[2] > 8.5, velocity: [0, 0, 1e-3] }],
  });
  const rises = (isChosen) =>
    bar.positions.flatMap(([, , z], atom) => (isChosen(z) ? structure.positions[atom][2] - z : []));
  expectNear([rises((z) => z < 1), rises((z) => z > 8.5)], [new Array(18).fill(0), new Array(18).fill(0.2)], 1e-12);
});

test.each([
  ["zhou-2004", "Cu", 7],
  ["stillinger-weber", "Si", 6],
  ["lindsay-broido", "C", 6],
])("two threads follow one, with %s", (name, element, cells) => {
  const [one, two] = [1, 2].map((threads) =>
    molecularDynamics(bulk(element, { cubic: true }).repeat(cells), builtinPotential(name), {
      steps: 60,
      timestep: 1,
      initialTemperature: 4000,
      threads,
    }),
  );
  expectNear(
    [two.structure.positions, two.table.array("pressure")],
    [one.structure.positions, one.table.array("pressure")],
    1e-9,
  );
});

test("the neighbor list stays complete as a liquid flows in a breathing cell", () => {
  const fresh = customModel((structure) => ({
    ...argon[1].prepare(structure).compute(structure.data, "forces"),
    forces: undefined,
  }));
  const observers = { energy: ({ structure }) => fresh.prepare(structure).compute(structure.data, "energy").energy };
  const { table } = molecularDynamics(...argon, {
    steps: 2000,
    timestep: 8,
    temperature: 200,
    pressure: 0.2,
    barostatTime: 800,
    every: 1,
    observers,
  });
  expectNear(table.array("potentialEnergy"), table.array("energy"), 1e-10);
});

describe.each([{ thermostat: "langevin" }, { pressure: 1 }])("a run with %o that stops", (ensemble) => {
  test("goes on from its checkpoint to the last bit, and so does its trajectory", () => {
    const optionsFor = (name) => ({
      steps: 300,
      timestep: 4,
      temperature: [1500, 2000],
      ...ensemble,
      every: 10,
      frameEvery: 20,
      checkpointEvery: 100,
      checkpoint: at(`${name}.checkpoint`),
      trajectory: at(`${name}.xyz.gz`),
    });
    const whole = molecularDynamics(copper, eam, optionsFor("whole"));
    const crash = ({ step }) => {
      if (step === 170) throw new Error("power cut");
    };
    expect(() => molecularDynamics(copper, eam, { ...optionsFor("cut"), observers: { crash } })).toThrow("power cut");
    const resumed = resumeDynamics(at("cut.checkpoint"), eam);
    expect([resumed.structure.positions, resumed.table.objects()]).toEqual([
      whole.structure.positions,
      whole.table.objects(),
    ]);
    expect(readFileSync(at("cut.xyz.gz")).equals(readFileSync(at("whole.xyz.gz")))).toBe(true);
    expect(Array.from(readTrajectory(at("cut.xyz.gz")), ({ info }) => info.step)).toEqual(
      Array.from({ length: 16 }, (_, k) => 20 * k),
    );
    expect(resumeDynamics(at("cut.checkpoint"), eam, { steps: 5 }).steps).toBe(305);
  });
});

test("a checkpoint of format 1 opens, and a damaged or newer one is refused", () => {
  const text = readFileSync(join(import.meta.dirname, "format-1.checkpoint"), "utf8");
  const run = resumeDynamics(folder.write("old.checkpoint", text), eam, { steps: 2 });
  expect([run.structure.formula, run.structure.column("tag"), run.table.array("step")]).toEqual([
    "Cu4",
    ["a", "b", "c", "d"],
    [0, 1, 2, 3, 4],
  ]);
  expect(() => resumeDynamics(folder.write("bad", text.slice(0, 300)), eam)).toThrow("damaged or cut off");
  expect(() => resumeDynamics(folder.write("bad", text.replace('"version":1', '"version":99')), eam)).toThrow(
    "Update unitcell",
  );
  expect(() => resumeDynamics(at("old.checkpoint"), argon[1])).toThrow("the run used zhou-2004");
});

test("mistakes are named", () => {
  expect(() => molecularDynamics(copper, eam, { steps: 500, timestep: 60, initialTemperature: 1000 })).toThrow(
    /blew up at step \d+: atom \d+/,
  );
  expect(molecularDynamics(copper, eam, { steps: 1, timestep: 0.002 }).warnings).toEqual([
    expect.stringContaining("Did you mean 2?"),
  ]);
  expect(() =>
    molecularDynamics(copper.with({ pbc: [true, true, false] }), eam, {
      steps: 1,
      timestep: 1,
      temperature: 1,
      pressure: 0,
    }),
  ).toThrow("not periodic along z");
  expect(() => molecularDynamics(copper.with({ species: "Xx" }), argon[1], { steps: 1, timestep: 1 })).toThrow(
    "atom 0, Xx, has no positive mass",
  );
});

describe("in a cell", () => {
  const used = useKernel();

  test("a long run draws a live chart, and an interrupt keeps what it computed and ends its threads", async () => {
    const code = `molecularDynamics(bulk("Cu", { cubic: true }).repeat(7), builtinPotential("zhou-2004"), { steps: 1e7, timestep: 2, temperature: 500, every: 10, threads: 2 })`;
    const { reply } = await used.run(
      code,
      (type, { data }) =>
        type === "update_display_data" && data["application/vnd.vegalite.v5+json"] && used.kernel.interrupt(),
    );
    expect(reply.ename).toBe("Interrupted");
    expect(
      await used.value(
        "const kept = lastRun(); [kept.steps > 0, kept.table.numRows() >= kept.steps / 10, kept.structure.atomCount]",
      ),
    ).toBe("[ true, true, 1372 ]");
    expect(
      await used.value(
        "await new Promise((go) => setTimeout(go, 300)); (process.report.getReport() as any).workers.length",
      ),
    ).toBe("1");
  });
});

test("no run destroys the files of another, and only the run's own model resumes it", () => {
  const files = { steps: 4, timestep: 2, temperature: 50, checkpoint: at("own.checkpoint"), trajectory: at("own.xyz") };
  molecularDynamics(...argon, files);
  const [checkpoint, frames] = [files.checkpoint, files.trajectory].map((path) => readFileSync(path, "utf8"));
  const shorter = lennardJones({ epsilon: 0.0104, sigma: 3.4, cutoff: 6, truncation: "smooth" });
  expect(() => resumeDynamics(files.checkpoint, shorter)).toThrow("same parameters");
  molecularDynamics(copper, eam, files);
  expect(["own.checkpoint.previous", "own.xyz.previous"].map((name) => readFileSync(at(name), "utf8"))).toEqual([
    checkpoint,
    frames,
  ]);
  expect(() => resumeDynamics(at("own.checkpoint.previous"), argon[1])).toThrow("not the trajectory of this run");
  expect([
    ...resumeDynamics(files.checkpoint, eam, { steps: 1, trajectory: `${folder.path}/./own.xyz` }).trajectory,
  ]).toHaveLength(6);
  expect(() =>
    molecularDynamics(copper, eam, { steps: 1, timestep: 1, temperature: 300, initialTemperature: 0 }),
  ).toThrow("cannot heat from rest");
});
