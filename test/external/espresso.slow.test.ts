import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  bulk,
  elasticConstants,
  equationOfState,
  evaluate,
  linspace,
  quantumEspresso,
  readElasticRuns,
  writeElasticRuns,
} from "../support/library.ts";
import { describeWith, pseudopotentials, pwx, scratchFolder } from "../support/needs.ts";
import { differencedForce, differencedStress, expectNear, rippled } from "../support/physics.ts";

const scratch = scratchFolder();

describeWith([pwx, pseudopotentials], "silicon with pw.x", () => {
  test("forces and stress are the derivatives of the energy", () => {
    const crystal = rippled(bulk("Si", { a: 5.3 }), 0.1);
    const model = quantumEspresso({ ecutwfc: 40, ecutrho: 160, kpoints: 2, cache: false });
    const { forces, stress, maxForce } = evaluate(crystal, model);
    expect(maxForce).toBeGreaterThan(0.5);
    expectNear(forces[0], differencedForce(crystal, model, 0, 0.005), 3e-3);
    expectNear([stress[0], stress[3]], differencedStress(crystal, model, [0, 3], 0.005), 0.15);
  });

  test("has PBE's lattice and elastic constants, as a model and from folders", () => {
    const model = quantumEspresso({
      ecutwfc: 25,
      ecutrho: 175,
      kpoints: 8,
      system: { occupations: "fixed" },
      cache: join(scratch.path, "cache"),
    });
    const { structure, v0, bulkModulus } = equationOfState(bulk("Si"), model, { volumes: linspace(39.3, 42.5, 5) });
    const direct = elasticConstants(structure, model, { points: 5 });
    for (const cwd of writeElasticRuns(structure, join(scratch.path, "runs"), { program: model, points: 5 }).paths)
      writeFileSync(join(cwd, "pw.out"), execFileSync(pwx.path, ["-in", "pw.in"], { cwd }));
    const read = readElasticRuns(join(scratch.path, "runs"));
    // All-electron PBE gives 5.47 Å and 88.5 GPa, and plane-wave codes about 153, 57 and 74 GPa.
    expectNear(Math.cbrt(4 * v0), 5.47, 0.01);
    expectNear([bulkModulus, direct.hill.bulkModulus], [88.5, 88.5], 1.5);
    expectNear(Object.values(direct.constants), [153, 57, 74], 3);
    expectNear(read.stiffness, direct.stiffness, 0.5);
    expect([direct.warnings, read.warnings]).toEqual([[], []]);
  });
});
