import { expect, test } from "vitest";
import { disguised, randomCrystal } from "../support/crystals.ts";
import { bulk, createStructure, kMesh, kPath, monolayer, nanotube, primitiveCell, vec } from "../support/library.ts";
import { ase, describeWith } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython, spglibCell } from "../support/python.ts";

const combine = (weights, rows) =>
  [0, 1, 2].map((k) =>
    vec.dot(
      weights,
      rows.map((row) => row[k]),
    ),
  );
const sheet = (a, b) =>
  createStructure({
    species: "C",
    positions: [[0, 0, 0]],
    cell: [
      [...a, 0],
      [...b, 0],
      [0, 0, 20],
    ],
  });

/** How far a wavevector is outside the zone, by the nearest other lattice points: 0 on its surface. */
function beyondZone(k, reciprocal, dimensions) {
  const steps = Array.from({ length: 5 ** dimensions }, (_, n) =>
    [0, 1, 2].map((axis) => (axis < dimensions ? (Math.floor(n / 5 ** axis) % 5) - 2 : 0)),
  );
  return Math.max(
    ...steps.filter((n) => n.some(Boolean)).map((n) => vec.norm(k) - vec.distance(k, combine(n, reciprocal))),
  );
}

test("irreducible points of the sheet's meshes", () => {
  const meshes = [
    kMesh(bulk("Cu"), { size: 8 }),
    kMesh(bulk("Fe"), { size: 10 }),
    kMesh(monolayer("graphene"), { size: 12 }),
  ];
  expect(meshes.map(({ points }) => points.length)).toEqual([29, 47, 19]);
  for (const { weights } of meshes)
    expectNear(
      weights.reduce((a, b) => a + b),
      1,
      1e-12,
    );
  // |b| = 2π√3/3.61 = 3.015 and 4π/(√3 · 2.46) = 2.949 1/Å.
  expect([kMesh(bulk("Cu")).size, kMesh(monolayer("graphene").with({ pbc: true }), { spacing: 0.1 }).size]).toEqual([
    [13, 13, 13],
    [30, 30, 1],
  ]);
  expect(kMesh(bulk("Mg"), { size: 4, centering: "monkhorst-pack" }).warnings[0]).toMatch("less symmetry");
  expect(kMesh(bulk("Cu"), { size: 3, symmetry: false, timeReversal: false }).points).toHaveLength(27);
});

test("paths and zones of the sheet's examples", () => {
  expect(kPath(bulk("Cu"))).toMatchObject({
    lattice: "cF2",
    path: "Γ-X-U|K-Γ-L-W-X",
    points: { U: [5 / 8, 1 / 4, 5 / 8] },
    zone: { faces: { length: 14 }, corners: { length: 24 } },
  });
  expect(kPath(bulk("Fe"))).toMatchObject({
    path: "Γ-H-N-Γ-P-H|P-N",
    zone: { faces: { length: 12 }, corners: { length: 14 } },
  });
  expect(kPath(bulk("Mg"))).toMatchObject({
    path: "Γ-M-K-Γ-A-L-H-A|L-M|H-K",
    zone: { faces: { length: 8 }, corners: { length: 12 } },
  });
  expectNear(
    kPath(bulk("Cu", { cubic: true }).rotate([1, 2, 3], 40))
      .pointsInGivenCell.X.map(Math.abs)
      .sort((a, b) => a - b),
    [0, 0, 1],
    1e-9,
  );
  expect(kPath(nanotube(5, 5)).points.X).toEqual([0, 0, 0.5]);
});

test("the paths of the five plane lattices run on the rim of the zone", () => {
  for (const [flat, path, corners] of [
    [monolayer("h-BN"), "Γ-M-K-Γ", 6],
    [sheet([3, 0], [0, 3]), "Γ-X-M-Γ", 4],
    [sheet([4, 0], [0, 3]), "Γ-X-S-Y-Γ", 4],
    [sheet([3, 2], [3, -2]), "Γ-X-H₁-C-H-Y-Γ", 6],
    [sheet([3, 0], [1, 4]), "Γ-X-H₁-C-H-Y-Γ", 6],
  ]) {
    const [plain, found] = [kPath(flat), kPath(disguised(flat.with({ pbc: [true, true, false] }), 3))];
    expect([found.path, found.zone.corners.length]).toEqual([path, corners]);
    expectNear(found.table.array("distance"), plain.table.array("distance"), 1e-9, path);
    for (const [label, point] of Object.entries(found.points).slice(1)) {
      const k = combine(point, found.reciprocal);
      expectNear(beyondZone(k, found.reciprocal, 2), 0, 1e-9, label);
      if (/[HK]/.test(label))
        expectNear(Math.min(...found.zone.corners.map((corner) => vec.distance(corner, k))), 0, 1e-9, label);
    }
  }
});

describeWith([ase], "peers", () => {
  test("SeeK-path gives the same case, path, points and cell for all 29 lattices", () => {
    const groups = [
      1, 2, 4, 7, 14, 5, 9, 12, 15, 19, 22, 42, 43, 23, 44, 46, 74, 20, 36, 63, 38, 41, 75, 79, 141, 143, 150, 162, 186,
      146, 166, 198, 207, 196, 216, 199,
    ];
    const crystals = groups.flatMap((group) =>
      Array.from({ length: group > 194 ? 1 : group === 42 || group === 46 ? 20 : 6 }, (_, k) => k + 1).map((seed) =>
        disguised(primitiveCell(randomCrystal(group, 1000 * seed + group)), seed, 1),
      ),
    );
    const script = `import seekpath, ase.cell
def answer(cell):
    p = seekpath.get_path(tuple(cell), symprec=1e-3)
    return [p["bravais_lattice_extended"], p["path"], p["point_coords"], ase.cell.Cell(p["primitive_lattice"]).cellpar()]`;
    const named = (label) =>
      label
        .replace(/GAMMA|SIGMA|DELTA|LAMBDA/, (word) => ({ G: "Γ", S: "Σ", D: "Δ", L: "Λ" })[word[0]])
        .replace(/_(\d)/, (_, digit) => "₀₁₂₃₄₅₆₇₈"[digit]);
    const seen = new Set();
    askPython(script, crystals.map(spglibCell)).forEach(([lattice, segments, points, parameters], k) => {
      const ours = kPath(crystals[k], { dimension: 3 });
      seen.add(lattice);
      expect([ours.lattice, ours.segments], `crystal ${k}`).toEqual([lattice, segments.map((ends) => ends.map(named))]);
      expectNear(ours.structure.cellParameters, parameters, 1e-6, `${lattice}, crystal ${k}`);
      for (const [label, point] of Object.entries(points))
        expectNear(ours.points[named(label)], point, 1e-8, `${lattice} ${label}`);
      // Hinuma's points of monoclinic and triclinic lattices need not lie on the zone.
      if (!/^[am]/.test(lattice))
        for (const label of ours.segments.flat().filter((label) => label !== "Γ"))
          expectNear(
            beyondZone(combine(ours.points[label], ours.reciprocal), ours.reciprocal, 3),
            0,
            1e-9,
            `${lattice} ${label}`,
          );
      expect(ours.zone.corners.length - ours.zone.faces.flat().length / 2 + ours.zone.faces.length).toBe(2);
    });
    expect([...seen].sort().join(" ")).toBe(
      "aP2 aP3 cF1 cF2 cI1 cP1 cP2 hP1 hP2 hR1 hR2 mC1 mC2 mC3 mP1 oA1 oA2 oC1 oC2 oF1 oF2 oF3 oI1 oI2 oI3 oP1 tI1 tI2 tP1",
    );
  }, 240_000);

  test("spglib reduces meshes to the same classes", () => {
    const cases = [2, 12, 43, 70, 88, 119, 148, 160, 187, 194, 205, 216].flatMap((group) =>
      [
        { size: [4, 4, 4], centering: "gamma" },
        { size: [4, 4, 4], centering: "monkhorst-pack" },
        { size: [3, 3, 3], centering: "gamma", timeReversal: false },
        { size: [6, 6, 3], centering: "gamma" },
      ].map((options) => [primitiveCell(randomCrystal(group)), options]),
    );
    const script = `import spglib
def answer(q):
    cell, o = q
    shift = [o["centering"] != "gamma" and n % 2 == 0 for n in o["size"]]
    return spglib.get_ir_reciprocal_mesh(o["size"], tuple(cell), is_shift=shift, is_time_reversal=o.get("timeReversal", True), symprec=1e-3)[0]`;
    askPython(
      script,
      cases.map(([crystal, options]) => [spglibCell(crystal), options]),
    ).forEach((map, k) => {
      const ours = [...kMesh(cases[k][0], cases[k][1]).irreducibleOf];
      expect(
        ours.map((index) => ours.indexOf(index)),
        `case ${k}`,
      ).toEqual(map.map((index) => map.indexOf(index)));
    });
  }, 120_000);
});
