import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dot, maxAbs } from "../../dist/lib/numerics/arrays.js";
import { multiply } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { builtinPotential, bulk, evaluate, linspace, qc, vec } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";
import { aluminum, columns, fcc, MESHES, pair, randomField, systemOf } from "./problems.ts";

const sampling = (spacing) => [
  qc.allAtoms(),
  qc.exactReduced(),
  qc.central(),
  qc.quadrature({ form: "energy" }),
  qc.cluster({ radius: 1.1 * spacing, weights: "exact" }),
  // Lumped weights do not sum to the atoms.
  qc.cluster({ radius: 1.1 * spacing }),
];

describe.each(Object.keys(MESHES))("on a graded %s", (name) => {
  const mesh = MESHES[name]();
  const { spacing } = mesh.problem.body;
  const coupled = [qc.localNonlocal(), qc.forceBased(), ...(name === "columns" ? [] : [qc.consistent()])];

  test("the atoms are counted without being listed, and every rule's weights sum to them", () => {
    expect(mesh.atomCount).toBe(qc.atomisticMesh(mesh.problem).nodeCount - 1);
    expect(mesh.nodeCount).toBeLessThan(mesh.atomCount / 2);
    for (const rule of sampling(spacing).slice(0, -1))
      expectNear(qc.sum(mesh, rule, () => 1) / mesh.atomCount, 1, 1e-12, rule.name);
  });

  test("the reduced rule is exact summation, for random displacements", () => {
    const u = randomField(mesh, 0.02 * spacing);
    const [all, reduced] = [qc.allAtoms(), qc.exactReduced()].map((rule) => systemOf(mesh, rule));
    expectNear(reduced.energyAt(u) / all.energyAt(u), 1, 1e-13);
    expectNear([...reduced.imbalanceAt(u)], [...all.imbalanceAt(u)], 1e-9);
  });

  test.each([qc.central(), qc.quadrature(), ...coupled])("$name: gradient and tangent meet differences", (rule) => {
    const [system, u, along, step] = [
      systemOf(mesh, rule),
      randomField(mesh, 0.01 * spacing),
      randomField(mesh, 1, 2),
      1e-6,
    ];
    const [ahead, behind] = [step, -step].map((by) => u.map((x, k) => x + by * along[k]));
    const gradient = new Float64Array(u.length);
    system.energyAt(u, gradient);
    expectNear((system.energyAt(ahead) - system.energyAt(behind)) / (2 * step) / dot(gradient, along), 1, 1e-6);
    const product = multiply(system.stiffness(u, Int32Array.from(u.keys()), u.length), along);
    const [more, less] = [ahead, behind].map((own) => system.imbalanceAt(own));
    // A spline's curvature has corners.
    const tolerance = (name === "columns" ? 1e-3 : 1e-7) * maxAbs(product);
    expect(maxAbs(product.map((x, k) => x - (more[k] - less[k]) / (2 * step)))).toBeLessThan(tolerance);
    const moved = u.map((x, k) => x + (k % 3 === 0 ? 0.3 : 0));
    expectNear(system.energyAt(moved) / system.energyAt(u), 1, 1e-13);
  });

  test("the patch test tells the rules apart", () => {
    for (const rule of [
      qc.allAtoms(),
      qc.cauchyBorn(),
      qc.quadrature(),
      qc.cluster({ radius: spacing, form: "force" }),
      ...coupled.slice(1),
    ])
      expect(qc.patchTest(mesh, rule).maxForce, rule.name).toBeLessThan(1e-10);
    for (const rule of [qc.central(), qc.quadrature({ form: "energy" }), qc.cluster({ radius: spacing }), coupled[0]])
      expect(qc.patchTest(mesh, rule).maxForce, rule.name).toBeGreaterThan(1e-5);
  });
});

test.each([
  ["a pair potential", fcc, pair(1.8), [3, 3, 3], {}],
  ["EAM columns with moving neighbors", columns, aluminum, [3, 6], { neighbors: "moving" }],
  ["another EAM", bulk("Fe", { cubic: true }), builtinPotential("zhou-2004"), [3, 3, 3], {}],
])("fully resolved, every rule gives the library's energy and forces: %s", (_, crystal, model, cells, more) => {
  const deformation = [
    [1.01, 0.01],
    [0, 0.995],
  ];
  const problem = qc.problem(crystal, model, { cells, periodic: true, deformation, vacancies: [[0, 0, 0]], ...more });
  const mesh = qc.gradedMesh(problem, { halfWidth: 100 });
  const solution = qc.solve(mesh, qc.allAtoms(), { maxSteps: 1 });
  const { energy, maxForce } = evaluate(solution.structure(), model);
  expect([solution.converged, solution.warnings[0], maxForce > 1e-4]).toEqual([
    false,
    expect.stringContaining("not converged"),
    true,
  ]);
  for (const rule of [
    ...sampling(2),
    qc.localNonlocal(),
    qc.forceBased(),
    ...(model.pairFunction ? [qc.consistent()] : []),
  ])
    expectNear(qc.solve(mesh, rule, { start: solution, maxSteps: 0 }).energy, energy, 1e-9, rule.name);
  expect(evaluate(qc.solve(mesh, qc.central()).structure(), model).maxForce).toBeLessThan(1e-5);
});

test("quadrature sums linear functions exactly, in two and three dimensions", () => {
  const linear = ([x, y, z]) => 1 + 2 * x - 3 * y + z / 2;
  for (const mesh of [MESHES.sheet(), MESHES.solid()]) {
    const [ours, all] = [qc.quadrature(), qc.allAtoms()].map((rule) => qc.sum(mesh, rule, linear));
    expectNear(ours / all, 1, 1e-10);
  }
});

test("an inner equilateral triangle of side m has the central weight (m² − 1)/2", () => {
  const problem = qc.problem(qc.triangular(), pair(1.5), { cells: [60, 40] });
  const nodes = linspace(-2, 2, 5).flatMap((i) =>
    linspace(-2, 2, 5).map((j) => [7 * i + 3.5 * j, 3.5 * Math.sqrt(3) * j]),
  );
  const isInner = ([x, y]) => Number(Math.hypot(x - 3.5, y - 3.5 / Math.sqrt(3)) < 1);
  expectNear(qc.sum(qc.mesh(problem, nodes), qc.central(), isInner), 24, 1e-12);
});

test("all local, a shear raises each atom's energy by 3.8622 meV", () => {
  const energyAt = (shear) => {
    const problem = qc.problem(columns, aluminum, {
      cells: [40, 90],
      periodic: true,
      deformation: [
        [1, 0],
        [shear, 1],
      ],
    });
    const { energy, atomCount, steps } = qc.solve(
      qc.gradedMesh(problem, {
        resolved: [
          [
            [0, 5],
            [0, 5],
          ],
        ],
      }),
      qc.cauchyBorn(),
    );
    expect(steps).toBe(0);
    return energy / atomCount;
  };
  expectNear(1000 * (energyAt(0.05) - energyAt(0)), 3.8622, 2e-4);
});

describe("consistent coupling", () => {
  const whole = (most) => fc.array(fc.integer({ min: -most, max: most }), { minLength: 3, maxLength: 3 });
  const isSolid = ([o, ...rest]) =>
    vec.dot(vec.cross(vec.subtract(rest[0], o), vec.subtract(rest[1], o)), vec.subtract(rest[2], o)) !== 0;
  const tetrahedra = fc.array(whole(7), { minLength: 4, maxLength: 4 }).filter(isSolid);

  test("the fast BondVol is that of clipping, and has its symmetries", () => {
    const property = fc.property(
      tetrahedra,
      whole(3).filter((r) => r.some(Boolean)),
      (corners, r) => {
        const [moved, split] = [
          corners.toReversed().map((at) => vec.add(at, [5, -9, 2])),
          corners.map((at) => vec.scale(at, 2)),
        ];
        const middle = vec.add(corners[0], corners[1]);
        const clipped = qc.bondVolume(corners, r, { method: "clipping" });
        expectNear([qc.bondVolume(corners, r), qc.bondVolume(moved, vec.scale(r, -2))], [clipped, clipped], 1e-10);
        expectNear(
          qc.bondVolume(split.with(0, middle), r) + qc.bondVolume(split.with(1, middle), r),
          qc.bondVolume(split, r),
          1e-9,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
    expectNear(
      qc.bondVolume(
        [
          [0, 0],
          [7, 2],
          [3, 5],
        ],
        [2, -1],
        { method: "clipping" },
      ),
      14.5,
      1e-12,
    );
  });

  test.each([1, 2, 3])(
    "has no ghost forces on a random mesh, and the atoms' energy under a uniform strain: %d",
    (seed) => {
      const deformation = fc
        .sample(whole(30), { seed, numRuns: 3 })
        .map((row, i) => row.map((x, j) => Number(i === j) + x / 1000));
      const problem = qc.problem(fcc, pair(1.8), { cells: [6, 6, 6], periodic: true, deformation });
      const inner = fc.sample(whole(25), { seed, numRuns: 40 }).map((at) => vec.scale(at, 0.13));
      const mesh = qc.mesh(problem, [vec.scale([-3, -3, -3], Math.SQRT2), ...inner]);
      const atomistic = (at) => vec.norm(at) < 3;
      expect(qc.patchTest(mesh, qc.consistent({ atomistic })).maxForce).toBeLessThan(1e-10);
      expect(qc.patchTest(mesh, qc.consistent({ atomistic, volumes: "plain" })).maxForce).toBeGreaterThan(1e-3);
      const [ours, all] = [qc.consistent({ atomistic }), qc.allAtoms()].map((rule) => qc.solve(mesh, rule).energy);
      expectNear(ours / all, 1, 1e-12);
    },
  );
});

describe("the homogenized rule", () => {
  const bonds = (period) =>
    Array.from({ length: period }, (_, kind) =>
      [1, 2].map((r) => ({ from: [kind], step: [r], potential: kind % 2 ? pair(9) : softWell })),
    ).flat();
  const softWell = {
    energy: (r) => (30 * (r - 1.1) ** 2) / r ** 4,
    slope: (r) => (60 * (r - 1.1) * (2.2 - r)) / r ** 5,
    curvature: (r) => (60 * (3 * r * r - 13.2 * r + 12.1)) / r ** 6,
  };
  const meshOf = (network, more = {}) =>
    qc.gridMesh(qc.problem(qc.chain(), network, { cells: [[0, 64]], periodic: true, ...more }), [[0, 12, 20, 48]]);

  test("its tangent has the Schur term, and a doubled period changes nothing", () => {
    const [two, four] = [2, 4].map((period) =>
      systemOf(meshOf(qc.bondNetwork(bonds(period), { period: [period] })), qc.homogenized()),
    );
    const [u, along] = [randomField(two.mesh, 0.1), randomField(two.mesh, 1, 2)];
    expectNear(four.energyAt(u), two.energyAt(u), 1e-11);
    const [more, less] = [1e-5, -1e-5].map((by) => two.imbalanceAt(u.map((x, k) => x + by * along[k])));
    expectNear(
      [...multiply(two.stiffness(u, Int32Array.from(u.keys()), u.length), along)],
      Array.from(more, (x, k) => (x - less[k]) / 2e-5),
      1e-6,
    );
  });

  test("with no load, the corrector gives the atoms' solution on any mesh", () => {
    const mesh = meshOf(qc.bondNetwork(bonds(2), { period: [2] }));
    const [coarse, atoms] = [
      qc.solve(mesh, qc.homogenized()),
      qc.solve(qc.atomisticMesh(mesh), qc.allAtoms(), { forceTolerance: 1e-11 }),
    ];
    expect(qc.errors(coarse, atoms).max).toBeLessThan(1e-10);
    expect(qc.errors(coarse, atoms, { corrector: false }).max).toBeGreaterThan(0.01);
  });

  test("springs in a row have their harmonic mean", () => {
    const network = qc.bondNetwork(
      [1, 3].map((spring, kind) => ({ from: [kind], step: [1], spring })),
      { period: [2] },
    );
    const mesh = meshOf(network, { deformation: [[1.1]] });
    expectNear(
      [qc.homogenized(), qc.cauchyBorn()].map((rule) => qc.solve(mesh, rule).energy / (32 * 0.01)),
      [1.5, 2],
      1e-12,
    );
  });
});

test("a rule says what it cannot take", () => {
  const mesh = MESHES.columns();
  expect(() => qc.solve(mesh, qc.consistent())).toThrow("needs a pair potential");
  expect(() => qc.solve(mesh, qc.cauchyBorn())).toThrow("treat a vacancy or a crack as a continuum");
  expect(() => qc.solve(mesh, qc.forceBased({ atomistic: () => true }))).toThrow("its elements are coarse");
  expect(() => qc.solve(mesh, qc.central)).toThrow("Call it");
  expect(() => qc.solve(qc.gridMesh(mesh.problem, [[0], [0]]), qc.central())).toThrow("does not resolve the defect");
  expect(() => qc.problem(bulk("Mg"), aluminum, { cells: [4, 4, 4] })).toThrow("not a Bravais lattice");
  expect(() => qc.problem(fcc, builtinPotential("tersoff-1989"), { cells: [4, 4, 4] })).toThrow(
    "pair or embedded-atom",
  );
  expect(() => qc.problem(fcc, aluminum, { cells: [4, 4, 4] })).toThrow("has no Cu");
  expect(() => qc.atomisticMesh(qc.problem(fcc, pair(1.5), { cells: [1e6, 4, 4] }))).toThrow("Make it smaller");
});
