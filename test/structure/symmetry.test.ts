import { expect, test } from "vitest";
import { Random } from "../../dist/lib/numerics/random.js";
import { c60 } from "../support/carbon.ts";
import { disguised, randomCrystal, shortestBond } from "../support/crystals.ts";
import {
  bulk,
  conventionalCell,
  createStructure,
  crystalFromSpaceGroup,
  monolayer,
  pointGroup,
  primitiveCell,
  sheetLattice,
  spaceGroup,
  vec,
} from "../support/library.ts";
import { ase, describeWith } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython, spglibCell } from "../support/python.ts";

const GROUPS = Array.from({ length: 230 }, (_, k) => k + 1);
const lettersOf = (structure, options?) =>
  spaceGroup(structure, options)
    .table.objects()
    .map((row) => `${row.species} ${row.wyckoff}`)
    .sort()
    .join(", ");
const shaken = (structure, size, seed = 1) => {
  const random = new Random(seed);
  return structure.with({
    positions: structure.positions.map((row) => row.map((x) => x + size * (2 * random.uniform() - 1))),
  });
};

test("all 230 groups are found in disguise, with the same standard cells", () => {
  for (const number of GROUPS) {
    const crystal = randomCrystal(number);
    const other = disguised(crystal, number);
    const [plain, found] = [spaceGroup(crystal), spaceGroup(other)];
    expect([plain.number, found.number]).toEqual([number, number]);
    expectNear(found.cellParameters, plain.cellParameters, 1e-6, `group ${number}`);
    const [conventional, primitive] = [conventionalCell(other), primitiveCell(other)];
    expect([conventional.hillFormula, spaceGroup(primitive, { tolerance: 1e-7 }).number]).toEqual([
      crystal.hillFormula,
      number,
    ]);
    expectNear(
      [primitive.volume / primitive.atomCount, shortestBond(primitive, 8)],
      [crystal.volume / crystal.atomCount, shortestBond(crystal, 8)],
      1e-7,
      `group ${number}`,
    );
  }
}, 240_000);

test("Wyckoff letters are the textbook's, wherever the origin is", () => {
  const spinel = crystalFromSpaceGroup("Fd-3m:2", {
    a: 8.08,
    sites: [
      ["Mg", [1 / 8, 1 / 8, 1 / 8]],
      ["Al", [0.5, 0.5, 0.5]],
      ["O", [0.263, 0.263, 0.263]],
    ],
  });
  const rutile = crystalFromSpaceGroup("P4₂/mnm", {
    a: 4.594,
    c: 2.959,
    sites: [
      ["Ti", [0, 0, 0]],
      ["O", [0.305, 0.305, 0]],
    ],
  });
  const corundum = crystalFromSpaceGroup("R-3c", {
    a: 4.76,
    c: 12.99,
    sites: [
      ["Al", [0, 0, 0.352]],
      ["O", [0.306, 0, 0.25]],
    ],
  });
  for (const [crystal, letters] of [
    [bulk("NaCl"), "Cl 4b, Na 4a"],
    [bulk("GaAs"), "As 4c, Ga 4a"],
    [bulk("Mg"), "Mg 2c"],
    [bulk("Si"), "Si 8a"],
    [bulk("GaN"), "Ga 2b, N 2b"],
    [bulk("SrTiO3"), "O 3c, Sr 1a, Ti 1b"],
    [spinel, "Al 16d, Mg 8a, O 32e"],
    [rutile, "O 4f, Ti 2a"],
    [corundum, "Al 12c, O 18e"],
  ]) {
    for (const seed of [1, 2, 3, 4]) expect(lettersOf(disguised(crystal, seed))).toBe(letters);
  }
});

test("a supercell has the crystal's group, and the operations that keep its own cell", () => {
  const doubled = bulk("Po", { a: 3 }).repeat([2, 1, 1]);
  expect(spaceGroup(doubled)).toMatchObject({
    number: 221,
    symbol: "Pm-3m",
    operations: { length: 32 },
    rotations: { length: 48 },
  });
  expect(
    spaceGroup(
      createStructure({
        species: "Cu",
        positions: [[0, 0, 0]],
        cell: [
          [0, 1.8, 1.8],
          [1.8, 7.2, 9],
          [10.8, -3.6, 3.6],
        ],
      }),
    ).number,
  ).toBe(225);
  const crystal = disguised(randomCrystal(92), 5);
  const keyOf = (site) => site.map((x) => ((Math.round(1e5 * x) % 1e5) + 1e5) % 1e5).join();
  const sites = crystal.fractional.map(keyOf).sort();
  for (const { rotation, translation } of spaceGroup(crystal).operations)
    expect(
      crystal.fractional.map((x) => keyOf(rotation.map((row, k) => vec.dot(row, x) + translation[k]))).sort(),
    ).toEqual(sites);
});

test("Laue classes, and the frames of a turned crystal", () => {
  const classes = [1, 5, 35, 79, 119, 146, 160, 174, 187, 198, 216].map(
    (number) => spaceGroup(randomCrystal(number)).laueClass,
  );
  expect(classes).toEqual(["-1", "2/m", "mmm", "4/m", "4/mmm", "-3", "-3m", "6/m", "6/mmm", "m-3", "m-3m"]);
  const turned = bulk("Mg").rotate([1, 2, 3], 50);
  const { toStandardFrame, rotations } = spaceGroup(turned);
  const times = (matrix, v) => matrix.map((row) => vec.dot(row, v));
  const axis = vec.normalize(turned.cell[2]);
  expectNear(times(toStandardFrame, axis).map(Math.abs), [0, 0, 1], 1e-12);
  expectNear(
    rotations.map((rotation) => Math.abs(vec.dot(times(rotation, axis), axis))),
    new Array(24).fill(1),
    1e-12,
  );
  expectNear(spaceGroup(bulk("Cu")).toStandardFrame, [1, 0, 0, 0, 1, 0, 0, 0, 1], 1e-12);
});

test("a mirror image has the other hand, and a left-handed cell has not", () => {
  const quartz = randomCrystal(152);
  expect(
    spaceGroup(
      quartz.deform([
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, -1],
      ]),
    ).number,
  ).toBe(154);
  expect(spaceGroup(quartz.with({ cell: [quartz.cell[1], quartz.cell[0], quartz.cell[2]] })).number).toBe(152);
});

test("every tolerance gives a group; large cells and defects too", () => {
  for (const crystal of [bulk("Cu").repeat(3), bulk("GaN").repeat(2), randomCrystal(14), bulk("Po")]) {
    for (const tolerance of [1e-300, 1e-8, 1e-3, 0.01, 0.02, 0.03, 0.05, 0.1, 0.3, 1, 10, 1e9]) {
      const group = spaceGroup(shaken(crystal, 0.01), { tolerance });
      expect(group.number).toBeGreaterThan(0);
      expect(group.warnings.length > 0).toBe(group.tolerance < tolerance);
      expect(
        spaceGroup(conventionalCell(shaken(crystal, 0.01), { tolerance }), { tolerance: 1e-6 }).number,
      ).toBeGreaterThanOrEqual(group.number);
    }
  }
  const big = bulk("Cu", { cubic: true }).repeat(10);
  const numbers = [
    spaceGroup(big),
    spaceGroup(big.remove(777)),
    spaceGroup(shaken(big, 0.02)),
    spaceGroup(shaken(big, 0.02), { tolerance: 0.1 }),
  ];
  expect(numbers.map(({ number }) => number)).toEqual([225, 221, 1, 225]);
}, 60_000);

test("columns can make atoms differ", () => {
  const chromium = bulk("Cr", { cubic: true }).with({ columns: { spin: [1, -1] } });
  expect([spaceGroup(chromium).number, spaceGroup(chromium, { distinguish: ["spin"] }).number]).toEqual([229, 221]);
  expect(() => spaceGroup(chromium.join(chromium))).toThrow("same place");
});

test("the five plane lattices, in any frame and with vacuum along any vector", () => {
  const sheet = (a, b, sites = [[0, 0]]) =>
    createStructure({
      species: ["C", "N", "B"].slice(0, sites.length),
      fractional: sites.map((site) => [...site, 0.5]),
      cell: [
        [...a, 0],
        [...b, 0],
        [0, 0, 20],
      ],
      pbc: [true, true, false],
    });
  for (const [flat, lattice] of [
    [monolayer("MoS2", { rectangular: true }), "hexagonal"],
    [sheet([3, 0], [0, 3]), "square"],
    [
      sheet(
        [3, 0],
        [0, 3],
        [
          [0, 0],
          [0.3, 0],
        ],
      ),
      "rectangular",
    ],
    [sheet([3, 0], [0, 4]), "rectangular"],
    [sheet([3, 2], [3, -2]), "centered-rectangular"],
    [sheet([1, 4], [1, -4]), "centered-rectangular"],
    [sheet([3, 0], [1, 4]), "oblique"],
    [
      sheet(
        [3, 0],
        [-1, 4],
        [
          [0, 0],
          [0.3, 0.1],
          [0.6, 0.5],
        ],
      ),
      "oblique",
    ],
  ]) {
    const plain = sheetLattice(flat);
    for (const seed of [1, 2, 3]) {
      const other = disguised(flat, seed);
      const found = sheetLattice(other.with({ pbc: true, cell: [other.cell[2], other.cell[0], other.cell[1]] }).wrap());
      expect([plain.lattice, found.lattice, found.structure.hillFormula]).toEqual([
        lattice,
        lattice,
        plain.structure.hillFormula,
      ]);
      expectNear(
        [found.area, found.structure.cellParameters],
        [plain.area, plain.structure.cellParameters],
        1e-8,
        lattice,
      );
    }
  }
  expect(() => sheetLattice(bulk("Cu"))).toThrow("not a sheet");
});

test("point groups and symmetry numbers of molecules", () => {
  const ring = (symbol, n, radius, z = 0, phase = 0) =>
    Array.from({ length: n }, (_, k) => [
      symbol,
      radius * Math.cos((2 * Math.PI * k) / n + phase),
      radius * Math.sin((2 * Math.PI * k) / n + phase),
      z,
    ]);
  const molecule = (...atoms) =>
    createStructure({ species: atoms.map(([symbol]) => symbol), positions: atoms.map(([, ...position]) => position) });
  const at = (symbol, z) => [symbol, 0, 0, z];
  const ethane = (twist) =>
    molecule(at("C", 0.77), at("C", -0.77), ...ring("H", 3, 1, 1.2), ...ring("H", 3, 1, -1.2, twist));
  for (const [structure, symbol, symmetryNumber] of [
    [molecule(at("Ar", 0)), "Kh", 1],
    [molecule(at("C", 0), at("O", 1.13)), "C∞v", 1],
    [molecule(at("C", 0), at("O", 1.16), at("O", -1.16)), "D∞h", 2],
    [molecule(at("O", 0), ...ring("H", 2, 0.76, 0.59)), "C2v", 2],
    [molecule(at("N", 0), ...ring("H", 3, 0.94, 0.38)), "C3v", 3],
    [
      molecule(
        at("C", 0),
        ...ring("H", 2, 0.63 * Math.SQRT2, 0.63),
        ...ring("H", 2, 0.63 * Math.SQRT2, -0.63, Math.PI / 2),
      ),
      "Td",
      12,
    ],
    [molecule(...ring("C", 6, 1.39), ...ring("H", 6, 2.48)), "D6h", 12],
    [molecule(at("S", 0), at("F", 1.56), at("F", -1.56), ...ring("F", 4, 1.56)), "Oh", 24],
    [ethane(0), "D3h", 6],
    [ethane(Math.PI / 3), "D3d", 6],
    [ethane(0.4), "D3", 6],
    [molecule(...ring("C", 2, 0.67), ...ring("H", 2, 1.5, 0, 0.6), ...ring("H", 2, 1.5, 0, -0.6)), "D2h", 4],
    [molecule(...ring("N", 2, 0.62), ...ring("H", 2, 1.3, 0, 0.8)), "C2h", 2],
    [molecule(at("B", 0), ...ring("O", 3, 1.36), ...ring("H", 3, 1.95, 0, 0.5)), "C3h", 3],
    [molecule(...ring("O", 2, 0.73), ...ring("H", 2, 1.1, 0.5, 0.8)), "C2", 2],
    [
      molecule(
        ...ring("C", 2, 1, 0.5),
        ...ring("C", 2, 1, -0.5, Math.PI / 2),
        ...ring("H", 2, 2, 0.9, 0.4),
        ...ring("H", 2, 2, -0.9, 0.4 + Math.PI / 2),
      ),
      "S4",
      2,
    ],
    [molecule(["H", 0.9, 0.3, 0], at("O", 0), ["Cl", -1.7, 0.2, 0]), "Cs", 1],
    [
      molecule(at("C", 0), at("H", 1.1), ["F", 1.3, 0, -0.4], ["Cl", -0.8, 1.4, -0.6], ["Br", -0.9, -1.6, -0.7]),
      "C1",
      1,
    ],
    [c60(), "Ih", 60],
  ]) {
    const boxed = shaken(structure, 0.001)
      .rotate([1, 2, 3], 77)
      .with({
        cell: [
          [14, 0, 0],
          [0, 14, 0],
          [0, 0, 14],
        ],
        pbc: true,
      })
      .wrap();
    for (const given of [structure, boxed]) expect(pointGroup(given)).toMatchObject({ symbol, symmetryNumber });
    for (const tolerance of [1e-300, 0.002, 0.1, 100])
      expect(pointGroup(boxed, { tolerance }).symbol).toMatch(/^[CDSTOIK]/);
  }
  expect(() => pointGroup(bulk("Cu"))).toThrow("spaceGroup");
});

describeWith([ase], "spglib", () => {
  test("agrees on the group, the operations, the orbits and the conventional cell", () => {
    const crystals = GROUPS.map((number) =>
      disguised(primitiveCell(randomCrystal(number)), number, number > 194 ? 1 : 2),
    );
    const script = `import spglib, ase.cell
def answer(cell):
    d = spglib.get_symmetry_dataset(tuple(cell), symprec=1e-3)
    return [d.number, d.international, len(d.rotations), d.crystallographic_orbits, ase.cell.Cell(d.std_lattice).cellpar(), d.wyckoffs]`;
    askPython(script, crystals.map(spglibCell)).forEach(
      ([number, symbol, operations, orbits, parameters, letters], k) => {
        const ours = spaceGroup(crystals[k]);
        expect([ours.number, ours.symbol, ours.operations.length, ours.wyckoff]).toEqual([
          number,
          symbol,
          operations,
          letters,
        ]);
        expect(ours.equivalentAtoms).toEqual(orbits.map((orbit) => orbits.indexOf(orbit)));
        expectNear(ours.cellParameters, parameters, 1e-6, `group ${number}`);
      },
    );
  }, 240_000);
});
