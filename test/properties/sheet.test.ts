import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { disguised } from "../support/crystals.ts";
import { withWarnings } from "../support/files.ts";
import {
  builtinPotential,
  bulk,
  createTable,
  elasticConstants,
  fitSheet,
  linspace,
  monolayer,
  nanotube,
  relax,
  sheetElasticity,
  sheetLaw,
  sweep,
  vec,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const NAMES = "C11 C12 C111 C112 C222 C1111 C1112 C1122 C2222 C11111 C11112 C11122 C12222 C22222".split(" ");
const named = (values) => Object.fromEntries(values.map((value, k) => [NAMES[k], value]));
const WEI = [
  358.1, 60.4, -2817, -337.1, -2693.3, 13416.2, 759, 2582.8, 10358.9, -31383.8, -88.4, -12960.5, -13046.6, -33446.7,
];
const PENG = [
  293.1, 63.76, -2515.8, -428.5, -2300.6, 18161, 5836, -2868, 12451, -65265, -8454, -67857, -10780, -117409,
];
const graphene = sheetLaw(named(WEI));
const valuesOf = ({ constants }) => Object.values(constants);
const expectShares = (found, wanted, share) =>
  expectNear(
    found.map((value, k) => value / wanted[k]),
    wanted.map(() => 1),
    share,
  );

describe("the law", () => {
  const turned = ([a, b, shear], degrees) => {
    const [cos, sin] = [Math.cos((degrees * Math.PI) / 90), Math.sin((degrees * Math.PI) / 90)];
    const [x, y] = [((a - b) * cos - shear * sin) / 2, ((a - b) * sin + shear * cos) / 2];
    return [(a + b) / 2 + x, (a + b) / 2 - x, 2 * y];
  };

  test("has the dependent constants of table I of Wei et al.", () => {
    const [C11, C12, C111, C112, C222, a, b, c, d, p, q, r, s, t] = WEI;
    const table = {
      C22: C11,
      C66: (C11 - C12) / 2,
      C122: C111 - C222 + C112,
      C166: (3 * C222 - 2 * C111 - C112) / 4,
      C266: (2 * C111 - C222 - C112) / 4,
      C1222: (a + 2 * b - d) / 2,
      C1166: (-5 * a - 4 * b + 9 * d) / 24,
      C1266: (a + 2 * b - 3 * c) / 12,
      C2266: (7 * a - 4 * b - 3 * d) / 24,
      C6666: (-a - 8 * b + 6 * c + 3 * d) / 16,
      C11222: (p + 3 * q + 2 * r - 3 * s - t) / 2,
      C11166: (-4 * p - 5 * q + 9 * t) / 40,
      C11266: -(13 * p + 30 * q + 20 * r - 45 * s - 18 * t) / 120,
      C12266: (8 * p + 15 * q - 20 * r - 3 * t) / 120,
      C22266: (9 * p - 5 * s - 4 * t) / 40,
      C16666: (11 * p + 30 * q + 10 * r - 45 * s - 6 * t) / 80,
      C26666: (-p - 30 * q + 10 * r + 15 * s + 6 * t) / 80,
    };
    expectNear(Object.keys(table).map(graphene.constant), Object.values(table), 1e-10);
    expect(graphene.table.array("name").toSorted()).toEqual([...NAMES, ...Object.keys(table)].sort());
    expectNear(["C16", "C126", "C12666"].map(graphene.constant), [0, 0, 0], 0);
  });

  test("has the symmetry of a honeycomb, and derivatives that match differences", () => {
    const point = [0.1, -0.02, 0.08];
    expectNear(graphene.energy(point), 1.717847, 1e-6);
    expectNear(graphene.stress(point), [21.7109, -4.6101, 9.2271], 1e-4);
    expect(Math.abs(graphene.energy(turned(point, 30)) - 1.717847)).toBeGreaterThan(1e-3);
    const part = fc.double({ min: -0.2, max: 0.2, noNaN: true });
    fc.assert(
      fc.property(fc.tuple(part, part, part), (strain) => {
        const energy = graphene.energy(strain);
        expectNear(
          [graphene.energy(turned(strain, 60)), graphene.energy(strain.with(2, -strain[2]))],
          [energy, energy],
          1e-10,
        );
        const slopes = (f) =>
          [0, 1, 2].map((k) => (f(strain.with(k, strain[k] + 1e-6)) - f(strain.with(k, strain[k] - 1e-6))) / 2e-6);
        expectNear(graphene.stress(strain), slopes(graphene.energy), 1e-6);
        expectNear(
          graphene.tangent(strain),
          [0, 1, 2].map((i) => slopes((at) => graphene.stress(at)[i])),
          1e-5,
        );
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test("gives graphene's moduli, peaks and strengths", () => {
    expectNear([graphene.youngModulus, 1000 * graphene.poissonRatio], [347.91, 168.67], 0.006);
    expectNear(
      Object.values(graphene.peaks).map(({ stress, strain }) => [stress, 10 * strain]),
      [31.4, 2.33, 29.46, 1.86, 33.12, 2.35],
      0.006,
    );
    const strengths = (angle) => Object.values(graphene.uniaxialStress({ angle }).strength).map(({ stress }) => stress);
    expectNear(
      [0, 60, 90, 30].map(strengths),
      [31.31, 38.64, 39.49, 31.31, 38.64, 39.49, 29.49, 34.82, 35.3, 29.49, 34.82, 35.3],
      0.006,
    );
    expectNear(graphene.uniaxialStress().strength.cauchy.nominalStrain, 0.256, 5e-4);
    expectNear(graphene.truncated(3).peaks.zigzag.stress, 22.8, 0.05);
    expect(graphene.truncated(2).uniaxialStress().warnings[0]).toContain("no maximum");
  });

  test("off its axes, a pull shears the sheet and leaves only the axial stress", () => {
    const rows = graphene.uniaxialStress({ angle: 15, maxStrain: 0.2, points: 5 }).table.objects();
    const { strain, lateralStrain, shearStrain, pk2 } = rows.at(-1);
    const [a, b, shear] = graphene.stress(turned([strain, lateralStrain, shearStrain], 15));
    expectNear(turned([a, b, 2 * shear], -15), [pk2, 0, 0], 1e-9);
    expect(Math.abs(shearStrain)).toBeGreaterThan(1e-3);
    expectNear(rows[0].poissonRatio, 0.16867, 1e-5);
  });

  test("gives h-BN's moduli under pressure, and shows that its table misses its strengths", () => {
    const nitride = sheetLaw(named(PENG));
    expectNear([nitride.youngModulus, 1000 * nitride.poissonRatio], [279.23, 217.54], 0.006);
    const slopes = (formula) =>
      Object.values(nitride.moduliUnderPressure(1, { formula })).map((value, k) => value - PENG[k >> 1]);
    expectNear([slopes("peng-2011"), slopes("consistent")], [8.251, 6.447, 1.201, 8.251, 8.251, 3.005], 0.002);
    const [report] = nitride
      .compare({ strain1: [0.24], strain2: [0.24], stress1: [27.81] }, { stressMeasure: "pk2" })
      .objects();
    expect(report).toMatchObject({ curve: "biaxial", consistent: false });
    expectNear([report.peakStress, 100 * report.peakStrain, report.lawThere / 10], [18.8, 10.6, -4], 0.06);
    expect(nitride.peaks.zigzag.strain).toBeGreaterThan(0.4);
  });

  test("warns outside its range, once, and travels to workers", async () => {
    const narrow = sheetLaw(named(WEI), { range: [0, 0.1] });
    expect(withWarnings(() => narrow.stress([0.1, -0.02, 0]))[1]).toBe("");
    expect(withWarnings(() => [narrow.stress([-0.05, 0, 0]), narrow.energy([0.2, 0, 0])])[1]).toMatch(
      /^[^\n]*outside the fitted range[^\n]*$/,
    );
    expect(narrow.uniaxialStress().warnings).toHaveLength(3);
    expect(() => sheetLaw({ C11: 1, C12: 0, C111: 2 })).toThrow("C112");
    const swept = await sweep([{ x: 0.1 }], ({ x }, { law }) => ({ energy: law.energy([x, 0, 0]) }), {
      shared: { law: graphene },
    });
    expect(swept.array("energy")[0]).toBe(graphene.energy([0.1, 0, 0]));
  });
});

describe("the fits", () => {
  const strains = [
    [1, 0],
    [0, 1],
    [1, 1],
  ].flatMap(([a, b]) => linspace(-0.1, 0.3, 11).map((x) => [a * x, b * x, 0]));
  const rows = strains.map((strain) => {
    const [[strain1, strain2], [stress1, stress2]] = [strain, graphene.stress(strain)];
    return { strain1, strain2, stress1, stress2 };
  });

  test.each(["joint", "two-step"])("the %s fit returns an exact law", (fit) => {
    const found = fitSheet(rows, { stressMeasure: "pk2", fit });
    expectNear(valuesOf(found), WEI, 1e-6);
    expectNear([found.range, found.rmsResidual], [-0.1, 0.3, 0], 1e-9);
    expect([found.warnings, new Set(found.consistency.array("consistent"))]).toEqual([[], new Set([true])]);
    if (fit === "two-step")
      expectNear(
        Object.values(found.curveCoefficients.objects()[0]).slice(1),
        [358.1, -2817 / 2, 13416.2 / 6, -31383.8 / 24],
        1e-6,
      );
  });

  test("a file may have stretches and true stresses in GPa, or nominal ones, or only energies", () => {
    const stretched = rows.map(({ strain1, strain2, stress1, stress2 }) => [
      Math.sqrt(1 + 2 * strain1),
      Math.sqrt(1 + 2 * strain2),
      stress1,
      stress2,
    ]);
    const file = folder.write(
      "dft.txt",
      [
        "exx\teyy\tsxx (GPa)\tsyy (GPa)",
        ...stretched.map(([a, b, s, t]) => [a - 1, b - 1, (s * a) / b / 1.5, (t * b) / a / 1.5].join("\t")),
      ].join("\r\n"),
    );
    expectNear(valuesOf(fitSheet(file, { stressMeasure: "cauchy", strainMeasure: "linear", height: 15 })), WEI, 1e-6);
    expect(() => fitSheet(file, { stressMeasure: "cauchy" })).toThrow("give the height");
    expect(() => fitSheet(file, { height: 15 })).toThrow("stressMeasure");
    const nominal = stretched.map(([a, b, s, t], k) => ({
      ...rows[k],
      stress1: a * s,
      stress2: k === 3 ? null : b * t,
    }));
    expectNear(valuesOf(fitSheet(nominal, { stressMeasure: "nominal" })), WEI, 1e-6);
    const energies = (list) =>
      createTable(
        list.map((strain) => ({
          eta1: strain[0],
          eta2: strain[1],
          eta6: strain[2],
          E: (5 * graphene.energy(strain)) / 16.02176634 - 18,
        })),
      );
    expect(() => fitSheet(energies(strains), { area: 5 })).toThrow("do not determine");
    const more = [
      [1, 0.5, 0],
      [0.2, 1, 0.7],
    ].flatMap((path) => linspace(-0.1, 0.3, 11).map((x) => path.map((value) => x * value)));
    expectNear(valuesOf(fitSheet(energies([...strains, ...more]), { area: 5 })), WEI, 1e-4);
    expect(() => fitSheet(rows.slice(0, 11), { stressMeasure: "pk2" })).toThrow("C222");
  });
});

describe("a sheet under a model", () => {
  const [carbon, nitride] = [builtinPotential("lindsay-broido"), builtinPotential("tersoff-bn")];
  const strains = linspace(-0.1, 0.3, 21);
  const joint = sheetElasticity(monolayer("h-BN"), nitride, { strains });
  const rowsAt = (fit, amount) => fit.points.objects().filter((row) => Math.abs(row.amount - amount) < 1e-9);

  test("graphene of Lindsay and Broido, also at a shear that the fit never saw", () => {
    const fit = sheetElasticity(monolayer("graphene"), carbon);
    expectShares(
      valuesOf(fit),
      [356.8, 21.6, -2825, -503, -3107, 16145, 6643, -1805, 25194, -54100, -48967, -1899, -35652, -167777],
      0.005,
    );
    expectNear([fit.rmsResidual, fit.structure.cell[0][0] / Math.sqrt(3)], [0.036, 1.43879], 5e-4);
    expectNear(fit.stress([0.1, 0.05, 0.08]), [22.208, 12.823, 7.473], 1e-3);
    // The upper triangular F with FᵀF = I + 2η, and Σ = J F⁻¹ σ F⁻ᵀ.
    const [a, k, b] = [Math.sqrt(1.2), 0.08 / Math.sqrt(1.2), Math.sqrt(1.1 - 0.0064 / 1.2)];
    const [xx, yy, , , , xy] = relax(
      fit.structure.deform([
        [a, k, 0],
        [0, b, 0],
        [0, 0, 1],
      ]),
      carbon,
      { forceTolerance: 1e-7 },
    ).stress.map((value) => 1.5 * a * b * value);
    expectNear(
      [(xx - (2 * k * xy) / b + (k / b) ** 2 * yy) / a ** 2, yy / b ** 2, (xy - (k / b) * yy) / (a * b)],
      [22.175, 12.722, 7.536],
      1e-3,
    );
    expectShares(valuesOf(sheetElasticity(monolayer("graphene", { rectangular: true }), carbon)), valuesOf(fit), 1e-4);
    expect(fit.warnings).toEqual([]);
  });

  test("h-BN of Tersoff, by both fits", () => {
    const twoStep = sheetElasticity(monolayer("h-BN"), nitride, { strains, fit: "two-step" });
    expectShares(
      valuesOf(twoStep),
      [278.0, 89.9, -1842, -889, -2055, 7510, 7580, 926, 12472, -11641, -37764, -8698, -38278, -59744],
      0.005,
    );
    expectShares([joint.constants.C11, joint.constants.C1111, joint.constants.C11111], [278.1, 6657, -2140], 0.005);
    expectNear([twoStep.rmsResidual, joint.rmsResidual], [0.39, 0.19], 0.01);
    expectNear(
      [0, 2, 4].map((k) => joint.consistency.objects()[k]).map((row) => [row.dataStress, row.dataStrain]),
      [29.59, 0.3, 28.21, 0.26, 26.52, 0.22],
      0.006,
    );
    expectNear(
      rowsAt(joint, 0.1).map((row) => [row.stress1, row.stress2, 10 * row.shift]),
      [19.536, 5.674, 0.375, 6.206, 19.241, 0.394, 21.311, 21.311, 0],
      1e-3,
    );
  });

  test("the slope of the energy is the stress, and a narrow window gives the true derivatives", () => {
    const fine = sheetElasticity(monolayer("h-BN"), nitride, { strains: [0.02, 0.05, 0.0999, 0.1, 0.1001] });
    const perAtom = fine.structure.volume / 15 / 2 / 16.02176634;
    const slopes = rowsAt(fine, 0.1001).map(
      (row, k) => (row.strainEnergy - rowsAt(fine, 0.0999)[k].strainEnergy) / 2e-4 / perAtom,
    );
    expectNear(slopes, [19.536, 19.241, 2 * 21.311], 2e-3);
    for (const method of ["stress", "energy"]) {
      const narrow = sheetElasticity(monolayer("h-BN"), nitride, { strains: linspace(-0.005, 0.005, 11), method });
      expectNear(valuesOf(narrow).slice(0, 5), [277.04, 86.18, -1884, -803, -2065], 0.6);
    }
    const clamped = sheetElasticity(monolayer("h-BN"), nitride, {
      strains: linspace(-0.005, 0.005, 11),
      relaxAtoms: false,
    });
    expectNear(valuesOf(clamped).slice(0, 2), [320.26, 42.96], 0.006);
  });

  test("the cell and its orientation do not matter, and a turn by 90° exchanges zigzag and armchair", () => {
    const options = { strains: linspace(-0.1, 0.14, 13) };
    const small = sheetElasticity(monolayer("h-BN"), nitride, options);
    for (const cell of [
      monolayer("h-BN", { rectangular: true }).repeat([3, 2, 1]),
      disguised(monolayer("h-BN"), 4),
      monolayer("h-BN").with({ pbc: true }),
    ])
      expectShares(valuesOf(sheetElasticity(cell, nitride, options)), valuesOf(small), 1e-3);
    const pulled = (sheet) =>
      (relax(
        sheet.deform([
          [Math.sqrt(1.2), 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ]),
        nitride,
        { forceTolerance: 1e-7 },
      ).stress[0] *
        1.5) /
      Math.sqrt(1.2);
    expectNear(
      [0, 90].map((angle) => pulled(joint.structure.rotate([0, 0, 1], angle))),
      [19.536, 19.241],
      1e-3,
    );
    expectNear(elasticConstants(joint.structure, nitride).constants.C11, 277.04, 0.006);
  });

  test("under either uniaxial strain, the sublattices shift along armchair", () => {
    const shifts = [
      [Math.sqrt(1.2), 1],
      [1, Math.sqrt(1.2)],
    ].map(([x, y]) => {
      const strained = joint.structure.deform([
        [x, 0, 0],
        [0, y, 0],
        [0, 0, 1],
      ]);
      const [before, after] = [strained, relax(strained, nitride, { forceTolerance: 1e-7 }).structure].map(
        ({ positions }) => vec.subtract(positions[1], positions[0]),
      );
      return vec.subtract(after, before).map(Math.abs);
    });
    expectNear(
      shifts,
      [
        [0, 0.0375, 0],
        [0, 0.0394, 0],
      ],
      5e-5,
    );
  });

  test.each([
    ["airebo", 0.97],
    ["rebo2", 1.4],
  ])("a wide tube of %s has the bending modulus %f eV", (name, modulus) => {
    const model = builtinPotential(name);
    const flat = relax(monolayer("graphene"), model, { relaxCell: true });
    const bond = flat.structure.cellParameters[0] / Math.sqrt(3);
    const tube = relax(nanotube(40, 40, { bond }), model, { relaxCell: true });
    const [radius, areaPerAtom] = [(60 * bond) / Math.PI, 0.75 * Math.sqrt(3) * bond ** 2];
    expectNear((2 * radius ** 2 * (tube.energy / 160 - flat.energy / 2)) / areaPerAtom, modulus, 0.005);
  });

  test("AIREBO into its cutoff gives the constants of LAMMPS's stresses, with a warning", () => {
    const fit = sheetElasticity(monolayer("graphene"), builtinPotential("airebo"), {
      strains: linspace(0.01, 0.25, 25),
    });
    // With the inner radius of the cutoff moved to 2 Å, LAMMPS's give 340.5 and 80.7.
    expectNear([fit.constants.C11, fit.constants.C12], [310.74, 74.51], 0.02);
    expect(fit.warnings.join()).toContain("kink in the armchair path");
  });

  test("a cutoff, a wrong lattice constant and a wrong lattice are named", () => {
    expect(sheetElasticity(monolayer("graphene"), builtinPotential("rebo2")).warnings.join()).toContain(
      "kink in the armchair path",
    );
    expect(sheetElasticity(monolayer("graphene"), carbon, { relaxCell: false }).warnings.join()).toContain(
      "under a stress",
    );
    expect(() => sheetElasticity(bulk("C"), carbon)).toThrow("not a sheet");
    expect(() =>
      sheetElasticity(
        monolayer("graphene").deform([
          [1.05, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ]),
        carbon,
      ),
    ).toThrow("is centered-rectangular");
  });
});
