import { expect, test } from "vitest";
import { lennardJones, qc } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";
import { aluminum, columns, fcc, pair } from "./problems.ts";

const sheet = (options, cutoff = 1.8) => qc.problem(qc.triangular(), pair(cutoff), { cells: [24, 14], ...options });
const graded = (problem) => qc.gradedMesh(problem, { halfWidth: 3 });
const atomsOf = (problem) => qc.solve(qc.atomisticMesh(problem), qc.allAtoms());

test("a defect on a periodic face is the same as one in the middle", () => {
  const stretched = {
    periodic: true,
    deformation: [
      [1, 0],
      [0, 1.01],
    ],
  };
  const cracked = (x, neighbors) =>
    sheet({ ...stretched, neighbors, cracks: [{ from: [x - 2.9, 0.43], to: [x + 2.9, 0.43] }] }, 1.5);
  const { energy } = atomsOf(cracked(0, "fixed"));
  for (const neighbors of ["fixed", "moving"]) expectNear(atomsOf(cracked(12, neighbors)).energy, energy, 1e-8);
  const [middle, face] = [0, -12].map((x) => sheet({ ...stretched, vacancies: [[x, 0]] }));
  expectNear(qc.solve(graded(face), qc.consistent()).relaxationEnergy / atomsOf(middle).relaxationEnergy, 1, 0.03);
});

test("rules of forces balance a body that nothing holds, which has no stability limit", () => {
  const rules = [qc.forceBased(), qc.localNonlocal({ correctGhostForces: true })];
  const { table, warnings } = qc.compare(graded(sheet({ vacancies: [[0, 0]] })), rules);
  for (const { converged, error, interpolationError, stabilityLimit } of table.objects())
    expect([converged, error < 2 * interpolationError, stabilityLimit]).toEqual([true, true, undefined]);
  expect(warnings).toEqual([expect.stringContaining("free to turn")]);
});

test("a load that acts through the deformation has a force", () => {
  const springs = qc.bondNetwork([{ step: [1], spring: 2 }]);
  const problem = qc.problem(qc.chain(), springs, { cells: [64], periodic: true, deformation: (load) => [[1 + load]] });
  expectNear(qc.solve(qc.gradedMesh(problem), qc.cauchyBorn(), { load: 0.1 }).force, 64 * 2 * 0.1, 1e-7);
});

test("the patch test takes no force of a surface for a ghost force", () => {
  for (const cutoff of [2.7, 3.7])
    expect(qc.patchTest(qc.atomisticMesh(sheet({ cells: [12, 8] }, cutoff)), qc.allAtoms()).maxForce).toBeLessThan(
      1e-12,
    );
});

test("three grains warn of the atoms that overlap, and vacancies cure it", () => {
  const turned = (angle) =>
    qc.triangular().deform([
      [Math.cos(angle), -Math.sin(angle), 0],
      [Math.sin(angle), Math.cos(angle), 0],
      [0, 0, 1],
    ]);
  const grains = [
    { center: [-9, -5] },
    { center: [9, -5], crystal: turned(0.3) },
    { center: [0, 9], crystal: turned(0.6) },
  ];
  const model = lennardJones({ epsilon: 1, sigma: 0.9, cutoff: 2.5 });
  const meshOf = (vacancies) =>
    qc.gradedMesh(qc.problem(qc.triangular(), model, { cells: [26, 16], border: 2, grains, vacancies }));
  const overlapOf = (mesh) =>
    qc.solve(mesh, qc.central(), { maxSteps: 0 }).warnings.find((own) => own.includes("overlap"));
  const mesh = meshOf([]);
  expect(qc.patchTest(mesh, qc.forceBased()).maxForce).toBeLessThan(1e-10);
  const places = overlapOf(mesh).match(/\[.*?\]/g);
  expect(overlapOf(meshOf(places.map((place) => JSON.parse(place))))).toBeUndefined();
});

test("a compression that brings unlisted atoms within the cutoff names the range that lists them", () => {
  const solveWith = (range) =>
    qc.solve(
      qc.gradedMesh(qc.problem(columns, aluminum, { cells: [2, 2], periodic: true, deformation: [[0.7]], range })),
      qc.cauchyBorn(),
    );
  const named = Number(solveWith(undefined).warnings[0].match(/range of ([\d.]+)/)[1]);
  expectNear(solveWith(named).energy, solveWith(10).energy, 1e-10);
});

test("a user's elements must meet face to face", () => {
  const square = qc.problem(qc.square(), pair(1.5), { cells: [8, 8] });
  // prettier-ignore
  const nodes = [[-4, -4], [4, -4], [4, 4], [-4, 4], [0, 0]];
  const meshOf = (count, ...elements) => qc.mesh(square, nodes.slice(0, count), { elements });
  expect(meshOf(4, [0, 1, 2], [0, 3, 2]).atomCount).toBe(81);
  expect(() => meshOf(4, [0, 1, 2], [0, 3, 2], [0, 1, 3])).toThrow("overlap");
  expect(() => meshOf(5, [0, 1, 2], [0, 3, 4], [4, 3, 2])).toThrow("is no corner of it");
});

const line = (burgers) => ({ dislocations: [{ at: [0.2, 0.4], burgers }] });

test.each([
  ["holds no node", { supports: [{ where: ([x]) => x > 100 }] }],
  ["touches no node", { punch: { width: 4, at: 100 } }],
  ["outside the box", { cracks: [{ from: [100, 0.4], to: [120, 0.4] }] }],
  ["must differ", { cracks: [{ from: [0, 0.4], to: [0, 0.4] }] }],
  ["screw part", line([0, 0, 1])],
  ["must cancel", { ...line([1, 0]), periodic: true }],
  ["poissonRatio", { ...line([1, 0]), poissonRatio: 1 }],
  ["without a border", { freeFaces: ["x-"] }],
])("what would do nothing, or nonsense, is refused: %s", (message, options) => {
  expect(() => qc.solve(graded(sheet(options)), qc.central())).toThrow(message);
});

test("what would never end is refused", () => {
  const mesh = qc.gradedMesh(qc.problem(qc.chain(), pair(1.5), { cells: [1e10] }));
  expect(() => qc.solve(mesh, qc.allAtoms())).toThrow("cannot sample over");
  expect(() => qc.solve(mesh, qc.cluster({ radius: 1e9 }))).toThrow("smaller radius");
  expect(() => qc.solve(mesh, qc.central()).structure({ within: { center: [0], radius: 1e9 } })).toThrow("radius");
  expect(() => qc.gradedMesh(qc.problem(fcc, pair(1.5), { cells: [600, 600, 600] }), { largest: 1 })).toThrow(
    "largest",
  );
});

test("a rule that samples no site, and a timestep that is too long, say so", () => {
  const mesh = graded(sheet({ border: 2, punch: { width: 4 } }));
  const byNumber = qc.rule("by number", (_, terms) => terms.site(0));
  expect(() => qc.solve(mesh, byNumber)).toThrow("mesh.siteOf");
  expect(() => qc.dynamics(mesh, qc.localNonlocal(), { steps: 40, timestep: 50, loadRate: 0.005 })).toThrow("blown up");
});
