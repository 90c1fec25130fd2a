// "Recomputed" values were obtained for the method of Choi, Pasetto, Shen, Tadmor and Kamensky by separate code.
import { describe, expect, test } from "vitest";
import {
  calibrate,
  drapeAtoms,
  flatSurface,
  heightMap,
  holeArray,
  layerDeformation,
  peelAtoms,
  substrate,
  trench,
} from "../../dist/lib/continuum/layer/index.js";
import { restingState } from "../../dist/lib/continuum/substrate/substrate.js";
import { builtinPotential, loadResult, monolayer, saveResult } from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const [mos2, flat, sw] = [monolayer("MoS2"), substrate(flatSurface()), builtinPotential("sw-mos2")];
const expectWithin = (actual, expected, share) =>
  expectNear(actual / expected, 1, share, `${actual} against ${expected}`);

describe.each([
  {
    name: "rebo-mos2",
    relaxed: [3.1675, 1.6212, -21.487],
    recomputed: { C: 154.36, nu: 0.2964, D: 16.54 },
    armchair: [300.058, 4.671, 4.8],
    zigzag: [313.112, 4.472, 5.5],
    peel: { length: 334.8, slide: 80, angles: [52.6, 86.6] },
    sag: [-8.45, 0.00719, 0.0159],
  },
  {
    name: "sw-mos2",
    relaxed: [3.1175, 1.5589, -3.7166],
    recomputed: { C: 105.33, nu: 0.2687, D: 8.73 },
    armchair: [241.355, 4.014, 2],
    zigzag: [245.069, 3.959, 2.3],
    peel: { length: 339.4, slide: 87.1, angles: [61.6, 89.2] },
    sag: [-10.03, 0.01018, 0.0219],
  },
])("$name", ({ name, relaxed, recomputed, peel, sag, ...printed }) => {
  const model = builtinPotential(name);

  test.each(["armchair", "zigzag"])("Table 4 and Remark 2: %s", (direction) => {
    const shell = calibrate(mos2, model, { direction });
    expectNear([shell.latticeConstant, shell.sublayers[0].offset, shell.energy], relaxed, 5e-5);
    expectNear(shell.stretchingStiffness, recomputed.C, 5e-3);
    expectNear(shell.poissonRatio, recomputed.nu, 5e-5);
    expectNear([shell.bendingStiffness, shell.uniformBendingStiffness], [recomputed.D, recomputed.D], 0.01);
    [shell.youngModulus, shell.thickness, shell.bendingStrain].forEach((value, k) =>
      expectWithin(value, printed[direction][k], 0.05),
    );
    expect(shell.sublayers.map(({ element }) => element)).toEqual(["S", "Mo", "S"]);
  });

  test("Fig. 8: the strip peels as the recomputed shell does, with the force of its adhesion", () => {
    const [low, high] = [30, 110].map((height) =>
      peelAtoms(mos2, model, flat, { lift: height - 4.2182, length: peel.length }),
    );
    expect([low.converged, high.converged]).toEqual([true, true]);
    expectNear([low.endAngle, high.endAngle], peel.angles, 1);
    expectWithin(high.slide, peel.slide, 0.02);
    const density = 2 / (Math.sqrt(3) * relaxed[0] ** 2);
    const sublayers = [1, 0, -1].map((side) => ({ element: side ? "S" : "Mo", offset: side * relaxed[1], density }));
    expectWithin(high.force, 16.02176634 * restingState(flat, sublayers).adhesion, 0.005);
  });

  test("Fig. 10: over the trench, the atoms are nearer to their shell than the two shells are to each other", () => {
    const draped = drapeAtoms(mos2, model, substrate(trench({ spacing: 400, depth: 160, radius: 160 })));
    expect(draped.converged).toBe(true);
    expectNear(draped.lowest, sag[0], 10.03 - 8.45);
    expectNear(draped.meanStrain, sag[1], 0.01018 - 0.00719);
    expectNear(draped.maxCurvature, sag[2], 0.0219 - 0.0159);
  });
});

// Lu, Arroyo and Huang (2009, J. Phys. D 42, 102002) derive D = 1.4 eV for this potential.
test("graphene under REBO2, from a turned supercell with vacuum", () => {
  const given = monolayer("graphene", { rectangular: true })
    .repeat([2, 1, 1])
    .rotate([0, 0, 1], 17)
    .with({ pbc: true });
  const shell = calibrate(given, builtinPotential("rebo2"));
  expectNear([shell.bendingStiffness, shell.uniformBendingStiffness], [1.4, 1.4], 0.02);
  expect(shell.structure.atomCount).toBe(2);
  saveResult(shell, `${folder.path}/shell.json`);
  expect(loadResult(`${folder.path}/shell.json`).sublayers).toEqual(shell.sublayers);
});

describe.each(["MoS2", "graphene"])("the estimators on %s", (name) => {
  const reference = monolayer(name, { rectangular: true }).repeat([12, 4, 1]);

  test("an even strain comes back, whatever the rotation and the wrapping", () => {
    const F = [
      [1.03, 0.02, 0],
      [0, 0.99, 0],
      [0, 0, 1],
    ];
    const { table, maxCurvature } = layerDeformation(
      reference,
      reference.deform(F).translate([9, 5, 0]).wrap().rotate([1, 2, 3], 70),
    );
    for (const { strainXX, strainYY, strainXY } of table.objects())
      expectNear([strainXX, strainYY, strainXY], [(1.03 ** 2 - 1) / 2, (0.02 ** 2 + 0.99 ** 2 - 1) / 2, 0.0103], 1e-12);
    expectNear(maxCurvature, 0, 1e-10);
  });

  test("a cylinder has the curvature 1/R, and none is claimed at an edge", () => {
    const [open, radius] = [reference.with({ pbc: [false, true, false] }), 100];
    const middle = open.positions[0][2];
    const positions = open.positions.map(([x, y, z]) => [
      (radius - z + middle) * Math.sin(x / radius),
      y,
      -(radius - z + middle) * Math.cos(x / radius),
    ]);
    const rows = layerDeformation(open, open.with({ positions })).table.objects();
    const inner = rows.filter(({ curvature }) => curvature !== null);
    expect(inner.length).toBeGreaterThan(0.7 * rows.length);
    expect(inner.length).toBeLessThan(rows.length);
    for (const row of inner.filter(({ referenceX }) => referenceX > 8 && referenceX < 20))
      expectNear([row.curvatureXX, row.curvatureYY, row.curvatureXY, row.curvature], [0.01, 0, 0, 0.01], 1e-5);
  });
});

test("over holes, the sag has the symmetry of the lattice", () => {
  const { table, converged, period, lowest } = drapeAtoms(
    mos2,
    sw,
    substrate(holeArray({ spacing: 60, depth: 24, radius: 24 })),
  );
  expect(converged).toBe(true);
  expectNear(period[0], [19 * 3.11754, 0], 1e-3);
  const ring = table
    .objects()
    .filter(({ referenceX, referenceY }) => Math.abs(Math.hypot(referenceX, referenceY) - 3 * 3.11754) < 0.01);
  expectNear(
    ring.map(({ z }) => z),
    new Array(6).fill(ring[0].z),
    1e-3,
  );
  expect(lowest).toBeLessThan(ring[0].z - 0.05);
});

test("on the user's gentle wave, the layer conforms, with the wave's curvature", () => {
  const wavenumber = (2 * Math.PI) / 162;
  const wave = heightMap((x) => Math.cos(wavenumber * x), { extent: { x: [0, 162], y: [0, 6.2] }, periodic: true });
  const { lowest, maxCurvature, converged } = drapeAtoms(mos2, sw, substrate(wave));
  expect(converged).toBe(true);
  expectNear(lowest, drapeAtoms(mos2, sw, flat).lowest - 1, 0.02);
  expectWithin(maxCurvature, wavenumber ** 2, 0.02);
});

test("a flake over a bump is strained more if its edges are held", () => {
  const bump = heightMap((x, y) => 3 * Math.exp(-(x * x + y * y) / 200), { extent: { x: [-25, 25], y: [-25, 25] } });
  const [free, held] = ["free", "held"].map((edges) => drapeAtoms(mos2, sw, substrate(bump), { edges }));
  expect([free.converged, held.converged]).toEqual([true, true]);
  expect(held.meanStrain).toBeGreaterThan(free.meanStrain + 1e-3);
  expect(held.energy).toBeGreaterThan(free.energy);
});

test("a run that stops early says so, and bad input is refused", () => {
  const stopped = peelAtoms(mos2, sw, flat, { lift: 26, length: 100, maxSteps: 2 });
  expect(stopped).toMatchObject({ converged: false, warnings: [expect.stringContaining("Raise maxSteps")] });
  expect(() => peelAtoms(mos2, sw, flat, { lift: 86, length: 100 })).toThrow("Raise length");
  expect(() => drapeAtoms(mos2, sw, flatSurface())).toThrow("shell.substrate(surface)");
  expect(() => calibrate(mos2.with({ pbc: false }), sw)).toThrow("must repeat");
  expect(() => layerDeformation(mos2, mos2.repeat([2, 1, 1]))).toThrow("same atoms");
});
