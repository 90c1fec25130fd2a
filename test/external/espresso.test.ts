import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isAlive, runCell, startKernel, until } from "../support/kernel.ts";
import {
  bulk,
  equationOfState,
  evaluate,
  linspace,
  quantumEspresso,
  readEosRuns,
  sweep,
  writeEosRuns,
} from "../support/library.ts";
import { describeWith, pseudopotentials, pwx, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const scratch = scratchFolder();
const at = (name) => join(scratch.path, name);
const QUICK = { ecutwfc: 20, ecutrho: 100, kpoints: 2, system: { occupations: "fixed" } };

/** The message of a run that fails, without the folder that it leaves. */
function failureOf(work) {
  try {
    work();
  } catch ({ message }) {
    const folder = /are in (.*)\.$/.exec(message)[1];
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(["run.pwi", "run.pwo"]));
    rmSync(folder, { recursive: true });
    return message;
  }
}

describe("without pw.x", () => {
  mkdirSync(at("pseudo"));
  for (const name of ["Si.stand-in.upf", "S.a.upf", "s_b.UPF"]) scratch.write(`pseudo/${name}`, "a stand-in\n");
  const options = { ...QUICK, pseudoDir: at("pseudo"), command: at("absent"), cache: at("stored") };
  cpSync(join(import.meta.dirname, "cache-format-1"), at("stored"), { recursive: true });

  test("a cache of version 1 answers, but only for the same input and pseudopotential", async () => {
    const model = quantumEspresso(options);
    const { energy, pressure } = evaluate(bulk("Si", { a: 5.4 }), model);
    expectNear([energy / 13.605693123, 10 * pressure], [-22.64660405, 118.57], 0.006);
    const swept = await sweep(
      [{ a: 5.4 }],
      ({ a }, { model }) => ({ energy: evaluate(bulk("Si", { a }), model).energy }),
      { shared: { model } },
    );
    expect(swept.array("energy")[0]).toBe(energy);
    expect(failureOf(() => evaluate(bulk("Si", { a: 5.41 }), model))).toContain("there is no program");
    scratch.write("pseudo/Si.stand-in.upf", "another\n");
    expect(failureOf(() => evaluate(bulk("Si", { a: 5.4 }), model))).toContain("there is no program");
  });

  test("bad options name their remedy", () => {
    expect(() => evaluate(bulk("Cu"), quantumEspresso(options))).toThrow("no UPF file for Cu");
    expect(() => evaluate(bulk("S", { lattice: "sc", a: 3 }), quantumEspresso(options))).toThrow("several files");
    expect(() => quantumEspresso({ ...options, pseudoDir: at("nowhere") })).toThrow("is no folder");
    expect(() => quantumEspresso({ ...options, control: { calculation: "relax" } })).toThrow("set by the model");
    expect(() => quantumEspresso({ ...options, system: { input_dft: "pbe\n/" } })).toThrow("one line");
    expect(() => quantumEspresso({ ...options, ecut: 30 })).toThrow("Did you mean");
  });

  test("an interrupt ends the program and removes its folder", async () => {
    const script = scratch.write(
      "slow.cjs",
      `require("fs").writeFileSync(${JSON.stringify(at("started"))}, JSON.stringify([process.pid, process.cwd()])); setTimeout(() => {}, 60000);`,
    );
    const kernel = await startKernel();
    const running = runCell(
      kernel,
      `evaluate(bulk("Si"), quantumEspresso(${JSON.stringify({ ...options, command: [process.execPath, script] })}))`,
    );
    await until(() => existsSync(at("started")) && readFileSync(at("started"), "utf8"));
    const [pid, folder] = JSON.parse(readFileSync(at("started"), "utf8"));
    await kernel.interrupt();
    expect((await running).reply.status).toBe("error");
    await until(() => !isAlive(pid) && !existsSync(folder));
    await kernel.close();
  });
});

describeWith([pwx, pseudopotentials], "silicon with pw.x", () => {
  const options = { ...QUICK, kShift: true, cache: at("cache") };

  test("a run that stops or does not converge is an error, and is not kept", () => {
    const failing = (more) =>
      failureOf(() => evaluate(bulk("Si"), quantumEspresso({ ...options, cache: at("none"), ...more })));
    expect(failing({ electrons: { electron_maxstep: 2 } })).toContain("did not converge");
    expect(failing({ system: { no_such_setting: 1 } })).toMatch(/pw.x stopped: .*namelist/);
    expect(existsSync(at("none"))).toBe(false);
  });

  test("folders that pw.x runs give what the model gives, and a second call runs nothing", () => {
    const [model, volumes] = [quantumEspresso(options), linspace(37, 45, 4)];
    for (const cwd of writeEosRuns(bulk("Si"), at("eos"), { program: model, volumes }).paths) {
      writeFileSync(join(cwd, "pw.out"), execFileSync(pwx.path, ["-in", "pw.in"], { cwd }));
      writeFileSync(join(cwd, "slurm-1.out"), "The job has ended.\n");
    }
    const [read, direct] = [readEosRuns(at("eos")), equationOfState(bulk("Si"), model, { volumes })];
    expectNear([read.v0, read.bulkModulus, read.skipped.length], [direct.v0, direct.bulkModulus, 0], 0.01);
    const cached = quantumEspresso({ ...model.options, command: at("absent") });
    expect(equationOfState(bulk("Si"), cached, { volumes }).v0).toBe(direct.v0);
    expectNear(
      evaluate(
        bulk("Si").deform(
          [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? Math.cbrt(45 / bulk("Si").volume) : 0))),
        ),
        cached,
      ).pressure,
      direct.pressureAt(45),
      0.5,
    );
  });
});
