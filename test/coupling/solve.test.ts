import { join } from "node:path";
import { expect, test } from "vitest";
import { linspace, loadResult, molecularDynamics, qc, relax, saveResult, sweep, vec } from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { aluminum, columns, fcc, MESHES, pair } from "./problems.ts";

const scratch = scratchFolder();

test("compare tabulates several rules, a user's own among them", () => {
  const mesh = MESHES.sheet();
  const own = qc.rule("mine", (own, terms) => own.forEachSite((site) => terms.site(site)));
  const rules = [
    own,
    qc.consistent(),
    qc.localNonlocal({ correctGhostForces: true }),
    qc.forceBased(),
    qc.cauchyBorn(),
  ];
  const { table, reference, warnings, plot } = qc.compare(mesh, rules, {
    forceTolerance: 1e-9,
    stability: { tolerance: 2e-3 },
  });
  const [mine, consistent, corrected, forces, refused] = table.objects();
  expectNear(reference.energy, relax(reference.structure(), pair(2.1)).energy, 1e-7);
  expect([mine.summationError, mine.error]).toEqual([0, mine.interpolationError]);
  expect(mine.relaxationEnergy).toBeGreaterThan(reference.relaxationEnergy);
  expectNear(corrected.error, forces.error, 1e-8);
  for (const row of [consistent, forces]) {
    expectNear(row.relaxationEnergy / reference.relaxationEnergy, 1, 0.02);
    expectNear(row.stabilityLimit, mine.stabilityLimit, 0.01);
  }
  expect([refused.error, warnings]).toEqual([undefined, [expect.stringContaining('"Cauchy-Born" cannot')]]);
  expect(plot().spec.concat.length).toBe(4);
});

test("Newton's method and L-BFGS agree, and a result is saved and travels", async () => {
  const [first, second] = ["lbfgs", "newton"].map((method) =>
    qc.solve(MESHES.columns(), qc.localNonlocal(), { method }),
  );
  expectNear(first.energy, second.energy, 1e-8);
  expect(second.steps).toBeLessThan(8);
  saveResult(first, join(scratch.path, "qc.json"));
  expect(loadResult(join(scratch.path, "qc.json")).table.objects()).toEqual(first.table.objects());
  const table = await sweep(
    { n: [10] },
    ({ n }, { model }) => qc.gradedMesh(qc.problem(qc.chain(), model, { cells: [n] })).atomCount,
    {
      shared: { model: pair(1.5) },
    },
  );
  expect(table.get("value")).toBe(11);
});

test("a billion atoms need a few thousand nodes, and relax like a million", () => {
  const [million, billion] = [63, 630].map((n) => {
    const problem = qc.problem(fcc, pair(1.8), { cells: [n, n, n], border: 2.8, vacancies: [[0, 0, 0]] });
    return qc.solve(qc.gradedMesh(problem, { halfWidth: 4.3, growth: 2 }), qc.consistent());
  });
  expect([billion.atomCount, billion.nodeCount < 3000]).toEqual([(1261 ** 3 + 1) / 2 - 1, true]);
  expectNear(
    billion.mesh.atomsByNode().reduce((a, b) => a + b),
    billion.atomCount + 1,
    1e-3,
  );
  expectNear(billion.relaxationEnergy / million.relaxationEnergy, 1, 1e-3);
});

test("a bar under its weight, pulled by a support, follows the closed form", () => {
  const problem = qc.problem(qc.chain(), qc.bondNetwork([{ step: [1], spring: 2 }]), {
    cells: [[0, 1e9]],
    bodyForce: () => [1e-9],
    supports: [{ where: ([x]) => x === 0 || x === 1e9, displacement: ([x], load) => [load * x] }],
  });
  const { solutions, table } = qc.loadSteps(qc.gradedMesh(problem), qc.cauchyBorn(), [0, 0.1], {
    forceTolerance: 1e-12,
  });
  const x = solutions[0].table.array("x").toSorted()[3];
  expectNear(solutions[0].displacementAt([x])[0] / ((1e-9 * x * (1e9 - x)) / 4), 1, 1e-9);
  expectNear((table.get("force", 1) - table.get("force", 0)) / 1e9, 0.2, 1e-9);
});

test("a crack opens as it does among atoms, and refinement closes in on them", () => {
  const problem = qc.problem(qc.triangular(), pair(1.8), {
    ...{
      cells: [80, 48],
      border: 2,
      deformation: [
        [1, 0],
        [0, 1.01],
      ],
    },
    cracks: [{ from: [-6.1, 0.43], to: [6.1, 0.43] }],
  });
  const atoms = qc.solve(qc.atomisticMesh(problem), qc.allAtoms());
  const coarse = qc.gradedMesh(problem, { halfWidth: 3, growth: 3 });
  const solutions = [undefined, 1e-3, 2e-4].map((refine) => qc.solve(coarse, qc.consistent(), { refine }));
  const openingOf = (own) =>
    Math.max(...qc.slipProfile(own, { from: [-8, 0.43], to: [8, 0.43] }).table.array("opening"));
  const errors = solutions.map((own) => qc.errors(own, atoms).max);
  expect([openingOf(atoms) > 0.1, errors[1] < errors[0], errors[2] < errors[0] / 4]).toEqual([true, true, true]);
  expectNear(openingOf(solutions[2]) / openingOf(atoms), 1, 0.01);
  expect(solutions[2].nodeCount).toBeLessThan(atoms.nodeCount / 2);
});

test("a single dislocation is found where it was put, and the border keeps its field", () => {
  const b = 4.03208 / Math.SQRT2;
  const problem = qc.problem(columns, aluminum, {
    cells: [14, 36],
    border: 6,
    dislocations: [{ at: [1.16, 0.7], burgers: [0, b, 0] }],
  });
  const solution = qc.solve(qc.gradedMesh(problem, { halfWidth: 20 }), qc.localNonlocal({ correctGhostForces: true }), {
    forceTolerance: 1e-3,
  });
  const { dislocations, table } = qc.slipProfile(solution, { from: [1.16, -45], to: [1.16, 45] });
  expectNear(dislocations, [45.7], 3);
  expect([solution.converged, Math.max(...table.array("uz").map(Math.abs)) > 0.3]).toEqual([true, true]);
});

test("fully resolved dynamics is the library's molecular dynamics", () => {
  const mesh = qc.atomisticMesh(qc.problem(columns, aluminum, { cells: [3, 6], periodic: true, vacancies: [[0, 0]] }));
  const { frames } = qc.dynamics(mesh, qc.allAtoms(), { steps: 50, timestep: 2 });
  const { structure } = molecularDynamics(frames[0].structure(), aluminum, { steps: 50, timestep: 2 });
  expectNear(frames.at(-1).structure().positions, structure.positions, 1e-9);
  expect(vec.norm(frames.at(-1).displacementAt([0, 2.85]))).toBeGreaterThan(1e-3);
});

test("subcycling saves stresses, and keeps the motion and the energy", () => {
  const problem = qc.problem(qc.chain(), pair(1.5), { cells: [4000], border: 0 });
  const mesh = qc.gradedMesh(problem, { resolved: [[[-5, 5]]], largest: 64 });
  const velocity = ([x]) => [1e-4 * Math.cos((Math.PI * x) / 4000)];
  const [plain, cycled] = [false, true].map((subcycling) =>
    qc.dynamics(mesh, qc.cauchyBorn(), { steps: 4096, timestep: 0.4, velocity, subcycling }),
  );
  const [speed, time] = [Math.sqrt(72 * 9.648533e-3), 4096 * 0.4];
  const exact = ((1e-4 * 4000) / (Math.PI * speed)) * Math.sin((Math.PI * speed * time) / 4000);
  for (const run of [plain, cycled]) {
    expectNear(run.frames.at(-1).displacementAt([0])[0] / exact, 1, 2e-3);
    expect(Math.abs(run.table.array("drift").at(-1))).toBeLessThan(2e-3 * run.table.get("kinetic", 0));
  }
  expect([plain.saving, cycled.saving > 0.6]).toEqual([0, true]);
});

test("the linearized chain has the closed forms", () => {
  const [N, a, b] = [8, 1, -0.125];
  const meshOf = (second) =>
    qc.gridMesh(
      qc.problem(
        qc.chain(),
        qc.bondNetwork([
          { step: [1], spring: a },
          { step: [2], spring: second },
        ]),
        { cells: [2 * N], periodic: true },
      ),
      [linspace(-N, N, 2 * N + 1).map(Math.round)],
    );
  const exact = linspace(0, 2 * N - 1, 2 * N).map(
    (k) => 4 * (a * Math.sin((Math.PI * k) / (2 * N)) ** 2 + b * Math.sin((Math.PI * k) / N) ** 2),
  );
  expectNear(
    qc.linearize(meshOf(b), qc.allAtoms()).spectrum().real,
    exact.sort((p, q) => p - q),
    1e-12,
  );
  const rule = qc.forceBased({ atomistic: ([x]) => Math.abs(Math.abs(x) - 4) <= 1 });
  expectNear(qc.linearize(meshOf(0), rule).inverseNorm("stress"), 2 - 1 / N, 1e-12);
  const { matrix } = qc.linearize(meshOf(b), rule);
  expectNear(
    [matrix[N + 4].slice(N + 2, N + 7), matrix[N].slice(N - 2, N + 3)],
    [
      [-b, -a, 2 * a + 2 * b, -a, -b],
      [0, -0.5, 1, -0.5, 0],
    ],
    1e-12,
  );
});
