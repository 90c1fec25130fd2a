import { expect, test } from "vitest";
import { runCell, startKernel } from "../support/kernel.ts";

/** Each makes its model or mesh anew, as a loop over parameters does. `x` goes from 0 to 1. */
const SOLVES = {
  relax: `relax(bulk("Ar", { cubic: true }).repeat(2).remove([0]), lennardJones({ epsilon: 0.01, sigma: 3.4 + x / 50 }))`,
  "equation of state": `equationOfState(bulk("Ar"), lennardJones({ epsilon: 0.01, sigma: 3.4 + x / 50 }))`,
  "elastic constants": `elasticConstants(bulk("Si", { a: 5.431 + x / 1e3 }), builtinPotential("stillinger-weber"))`,
  dynamics: `molecularDynamics(bulk("Cu", { cubic: true }).repeat(2), builtinPotential("zhou-2004"), { steps: 10, timestep: 2, temperature: 300 + x })`,
  AIREBO: `evaluate(bulk("C", { a: 3.56 + x / 100 }), builtinPotential("airebo"))`,
  "orbital-free DFT": `groundState(bulk("Al", { a: 4 + x / 10 }), ofdft({ accuracy: 0.1 }))`,
  "space group": `spaceGroup(bulk("Mg", { a: 3.2 + x / 10 }))`,
  "reading a file": `writeStructure(bulk("Cu", { a: 3.6 + x }), file), readStructure(file)`,
  quasicontinuum: `qc.solve(qc.gradedMesh(qc.problem(qc.triangular(), lennardJones({ epsilon: 1 + x, sigma: 0.89, cutoff: 1.3 }), { cells: [12, 12], border: 3, vacancies: [[0, 0]] })), qc.consistent())`,
  shell: `shell.solve(shell.disk({ radius: 50 + x, elements: [2, 6] }), shell.graphene(), { supports: [shell.clamp("rim")], loads: [shell.pressure(1e-4)], steps: 1 })`,
  beam: `beam.solve(beam.rod({ length: 300 + x, elements: 4 }), { GA: 291, EA: 581, EI: 47400, GJ: 56300 }, { supports: [beam.clamp("start")], loads: [beam.pointForce("end", [0.01, 0, 0])], steps: 1 })`,
  crack: `crackTrapping(lennardJones({ epsilon: 2 + x, sigma: 2 ** (-1 / 6) }), { rangeInSpacings: 1, radiusInSpacings: 6 })`,
  "path integral": `quantum.pathIntegral(bulk("Ne", { cubic: true }).repeat(2), lennardJones({ epsilon: 0.00317, sigma: 2.79 }), { temperature: 10 + x, slices: 4, action: "primitive", sweeps: 4, equilibration: 2, liveChart: false })`,
};

// The resident memory of the kernel's process counts WebAssembly's too.
test.each(Object.entries(SOLVES))("memory stays flat over 1,000 solves in one cell: %s", async (_, solve) => {
  const kernel = await startKernel();
  const { stdout, error } = await runCell(
    kernel,
    `const file = require("path").join(require("os").tmpdir(), "unitcell-" + process.pid + ".xyz");
    require("v8").setFlagsFromString("--expose-gc");
    const [collect, megabytes] = [require("vm").runInNewContext("gc"), () => process.memoryUsage.rss() / 1e6];
    const heap = () => (collect(), process.memoryUsage().heapUsed / 1e6);
    let [warm, warmHeap, peak] = [0, 0, 0];
    for (let k = 0; k < 1000; k++) {
      const x = k / 1000;
      ${solve};
      if (k === 200) [warm, warmHeap, peak] = [megabytes(), heap(), 0];
      peak = Math.max(peak, megabytes());
    }
    require("fs").rmSync(file, { force: true });
    console.log(JSON.stringify({ garbage: peak - warm, kept: heap() - warmHeap }));`,
  ).finally(() => kernel.close());
  expect(error).toBe("");
  const { garbage, kept } = JSON.parse(stdout);
  // Between collections, which nothing forces for users, the memory saws by the 64 MB that start one.
  expect(garbage).toBeLessThan(64);
  expect(kept).toBeLessThan(3);
});
