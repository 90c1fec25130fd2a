// Expected values are from closed forms, or were computed for the same models by separate code.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hermitianEigen } from "../../lib/numerics/hermitian-eigen.ts";
import {
  disulfide,
  disulfideSheet,
  eigenvalOf,
  farthest,
  galliumArsenide,
  graphene,
  grapheneSheet,
  silicon,
  sum,
  wavecarOf,
  WAVES_137,
} from "../support/bands.ts";
import * as uc from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const GAMMA = [0, 0, 0];
const expectWithin = (ours, expected, share) => expect(Math.abs(ours / expected - 1)).toBeLessThan(share);

test("Hermitian matrices, also sparse and degenerate ones, are diagonalized", () => {
  const entries = fc.array(fc.constantFrom(0, 0, 0, 1, -2, 0.37), { minLength: 128, maxLength: 128 });
  const property = fc.property(fc.integer({ min: 1, max: 8 }), entries, (n, parts) => {
    const entry = (i, j) =>
      j > i ? [entry(j, i)[0], -entry(j, i)[1]] : [parts[2 * (i * n + j)], i === j ? 0 : parts[2 * (i * n + j) + 1]];
    const { values, vector } = hermitianEigen(Float64Array.from(parts), n);
    const vectors = [...values.keys()].map(vector);
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) {
        const real = sum(vectors.map((v, k) => values[k] * (v[2 * i] * v[2 * j] + v[2 * i + 1] * v[2 * j + 1])));
        const imaginary = sum(vectors.map((v, k) => values[k] * (v[2 * i + 1] * v[2 * j] - v[2 * i] * v[2 * j + 1])));
        expect(farthest([real, imaginary], entry(i, j))).toBeLessThan(1e-12);
      }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

describe("plane waves", () => {
  const valley = [0.4265, 0, 0.4265];
  const si = uc.computeBands(silicon(WAVES_137), { kpoints: [GAMMA, [0.5, 0, 0.5], [0.5, 0.5, 0.5], valley] });
  const gaas = uc.computeBands(galliumArsenide(WAVES_137), { kpoints: [GAMMA], bands: 137 });

  test("silicon's levels and valley", () => {
    expect(
      farthest(
        si.energies[0].map((levels) => levels[4] - si.vbm.energy),
        [3.42, 0.949, 1.882, 0.819],
      ),
    ).toBeLessThan(5e-4);
    expect([si.direct, si.cbm.index]).toEqual([false, 3]);
    const { masses, axes } = uc.effectiveMassMap(si, { directions: 2 });
    expect(farthest(masses, [0.184, 0.184, 0.872])).toBeLessThan(5e-4);
    expect(Math.abs(axes[2][1])).toBeCloseTo(1, 6);
  });

  test("GaAs's gap, masses and dipole", () => {
    expect([gaas.gap, gaas.direct]).toEqual([expect.closeTo(1.418, 2), true]);
    for (const [band, mass] of [
      [4, 0.072],
      [3, -0.45],
      [1, -0.075],
    ])
      expectWithin(uc.effectiveMass(gaas, { at: "Γ", band, direction: "X" }).mass, mass, 0.02);
    expectWithin(uc.transitionDipoles(gaas).table.get("square"), 2403, 0.01);
  });

  test("the mass obeys the k·p sum rule of the dipoles", () => {
    const [levels] = gaas.energies[0];
    const others = [...levels.keys()].filter((band) => band !== 4 && !(levels[band] - levels[band - 1] < 1e-7));
    const states = gaas.model.solve(GAMMA);
    const remembered = { ...gaas, model: { solve: () => states } };
    const strengths = others
      .map((to) => uc.transitionDipoles(remembered, { from: 4, to }).table.object())
      .map(({ x, energy }) => ((x / 4.8032) ** 2 * energy) / 3.80998);
    expectWithin(uc.effectiveMass(gaas, { cutoff: 0.001 }).mass, 1 / (1 - sum(strengths)), 1e-3);
  });

  test("states of equal parity have no dipole", () => {
    expect(
      uc
        .transitionDipoles({ ...si, kpoints: [GAMMA], energies: [[si.energies[0][0]]] }, { from: 0, to: 3 })
        .table.get("square"),
    ).toBeLessThan(1e-12);
  });

  test("the valence density has 8 electrons, most of them at arsenic", () => {
    const model = galliumArsenide({ cutoff: 60 });
    const density = uc.bandDensity(uc.computeBands(model, { mesh: 2, symmetry: false }));
    expect(density.integral).toBeCloseTo(8, 9);
    const [gallium, arsenic] = model.structure.positions;
    const along = (t) => density.at(gallium.map((x, k) => x + t * (arsenic[k] - x)));
    expect(along(0.7)).toBeGreaterThan(1.5 * along(0.3));
    expect(() => uc.bandDensity(uc.computeBands(model, { mesh: 2 }))).toThrow("reduced by rotations");
  });

  test("an irreducible mesh gives what the full one gives, also in a sheared crystal", () => {
    const model = uc.empiricalPseudopotential(
      uc.bulk("GaAs").deform([
        [1, 0.03, 0],
        [0.03, 1, 0],
        [0, 0, 0.98],
      ]),
      { cutoff: 50 },
    );
    const [reduced, full] = [true, false].map((symmetry) => uc.computeBands(model, { mesh: 4, symmetry }));
    expect(reduced.kpoints.length).toBe(full.kpoints.length / 2);
    const [a, b] = [reduced, full].map((bands) => uc.dielectricFunction(bands, { range: [0, 8] }));
    expect(farthest([a.real, a.imaginary].flat(2), [b.real, b.imaginary].flat(2))).toBeLessThan(1e-7);
    expect(Math.max(...a.imaginary[5].map(Math.abs))).toBeGreaterThan(0.1);
    const [p, q] = [reduced, full].map((bands) =>
      uc.bandSurface({ ...bands, model: undefined, meshSize: undefined }, { points: 9 }).table.array("energy"),
    );
    expect(farthest(p, q)).toBeLessThan(1e-9);
    const joint = uc.jointDensityOfStates(reduced, { width: 0.05 });
    expect([joint.integral, joint.onset]).toEqual([expect.closeTo(2 * 4 * 4, 6), reduced.directGap]);
    expect(uc.jointDensityOfStates(reduced, { from: 3, to: [4, 5], width: 0.05 }).integral).toBeCloseTo(4, 6);
  });
});

describe("the Fermi surface of free electrons", () => {
  const model = uc.empiricalPseudopotential(uc.bulk("Cu", { a: 3.615 }), {
    formFactors: { Cu: [] },
    valence: { Cu: 1 },
    cutoff: 40,
  });
  const bands = uc.computeBands(model, { mesh: 32 });
  const surface = uc.fermiSurface(bands);

  test("is a sphere around half of the zone", () => {
    const { area, filled, velocity } = surface.table.object();
    expectWithin(area, 4 * Math.PI * 1.358 ** 2, 0.01);
    expectWithin(filled, 0.5, 0.01);
    expectWithin(velocity, 1.358 * 1.157676e6, 0.01);
    const { triangles } = surface.sheets[0];
    const radii = Array.from({ length: triangles.length / 3 }, (_, k) =>
      Math.hypot(...triangles.subarray(3 * k, 3 * k + 3)),
    );
    expect(
      farthest(
        radii,
        radii.map(() => 1.358),
      ),
    ).toBeLessThan(0.0135);
    for (const { velocity } of uc.fermiVelocities(uc.computeBands(model, { path: "Γ-X" })).objects())
      expectWithin(velocity, 1.572e6, 0.01);
  });

  test("is exported with the last index fastest", () => {
    const hopping = [-1, -0.5, -0.25].map((matrix, axis) => ({ i: 0, j: 0, shift: GAMMA.with(axis, 1), matrix }));
    const metal = uc.computeBands(
      uc.tightBinding(uc.bulk("Cu"), { orbitals: { Cu: { s: 0 } }, hopping, valence: { Cu: 1 } }),
      { mesh: [4, 6, 8] },
    );
    const [bxsf, frmsf] = ["a.bxsf", "a.frmsf"].map((name) => {
      uc.fermiSurface(metal, { color: { orbitals: "s" } }).save(join(folder.path, name));
      return readFileSync(join(folder.path, name), "utf8");
    });
    const grid = (extra) =>
      [4, 6, 8].reduce(
        (sums, n, axis) =>
          sums.flatMap((own) =>
            Array.from(
              { length: n + extra },
              (_, i) => own + 2 * hopping[axis].matrix * Math.cos((2 * Math.PI * i) / n),
            ),
          ),
        [-metal.fermiEnergy],
      );
    expect(bxsf).toContain("\n1\n5 7 9\n");
    expect(
      farthest(
        bxsf
          .split(/BAND: 1|END_BANDGRID/)[1]
          .trim()
          .split(/\s+/)
          .map(Number),
        grid(1),
      ),
    ).toBeLessThan(1e-5);
    expect(
      farthest(frmsf.trim().split(/\s+/).map(Number).toSpliced(5, 9), [
        4,
        6,
        8,
        1,
        1,
        ...grid(0),
        ...grid(0).map(() => 1),
      ]),
    ).toBeLessThan(1e-5);
  });
});

describe("tight binding", () => {
  test("graphene's cone has a velocity and no mass", () => {
    const [bands, exact] = [uc.computeBands(graphene()), (Math.sqrt(3) * 2.46e-10 * 2.7) / 2 / 6.582119569e-16];
    const cone = uc.effectiveMass(bands, { at: "K", direction: "Γ" });
    expect([cone.mass, cone.warnings.join()]).toEqual([NaN, expect.stringContaining("Dirac")]);
    for (const { velocity } of [cone, ...uc.fermiVelocities(bands).objects()]) expectWithin(velocity, exact, 1e-4);
    const around = uc.bandSurface(bands, { center: "K", radius: 0.001, points: 3, bands: 1 }).table.objects();
    for (const { kx, ky, energy } of around)
      expect(energy).toBeCloseTo((Math.sqrt(3) / 2) * 2.46 * 2.7 * Math.hypot(kx, ky), 4);
  });

  test("MoS2's levels and masses, from the model and from files of it", () => {
    const bands = uc.computeBands(disulfide(), { path: "K-Γ", points: 300 });
    expect(farthest(bands.energies[0][0], [-0.065, 1.598, 3.448])).toBeLessThan(1e-3);
    const asFile = (own) =>
      uc.readBands(
        folder.write("EIGENVAL", eigenvalOf(own).replace(/^.*\n.{15}/, `3 3 1 1\n ${disulfideSheet.volume / 3}`)),
        { structure: disulfideSheet },
      );
    const mesh = asFile(uc.computeBands(disulfide(), { mesh: 90, symmetry: true }));
    for (const [band, mass] of [
      [1, 0.451],
      [0, -0.649],
    ]) {
      for (const own of [bands, asFile(bands)])
        expectWithin(uc.effectiveMass(own, { at: "K", band, direction: "Γ" }).mass, mass, 0.02);
      for (const own of [bands, mesh])
        for (const ours of uc.effectiveMassMap(own, { at: "K", band }).masses) expectWithin(ours, mass, 0.02);
    }
    expect(uc.effectiveMass(bands, { at: "K", band: 0, direction: "Γ", cutoff: 0.1 })).toMatchObject({
      mass: expect.closeTo(-0.6, 2),
      warnings: [expect.stringContaining("not parabolic")],
    });
  });

  test("the density of states counts the bands and the electrons, and its parts add up", () => {
    const dos = uc.projectedDos(uc.densityOfStates(uc.computeBands(disulfide(), { mesh: 24 })), "orbital");
    const rows = dos.table.objects();
    expect([rows.find(({ energy }) => energy > 0.8).integrated, rows.at(-1).integrated]).toEqual([
      expect.closeTo(2, 6),
      expect.closeTo(6, 6),
    ]);
    expect(
      farthest(
        rows.map((row) => row.dz2 + row.dxy + row["dx2-y2"]),
        dos.total[0],
      ),
    ).toBeLessThan(1e-12);
    // The first moment of an orbital is its own energy.
    expect(uc.dBandCenter(dos, { orbitals: "dz2" }).center + dos.fermiEnergy).toBeCloseTo(1.046, 6);
  });

  test("bad models are refused", () => {
    expect(() => graphene(grapheneSheet, { hopping: ({ vector }) => vector[1] })).toThrow("transpose");
    expect(() => graphene(uc.monolayer("h-BN"))).toThrow("orbitals has no entry for B");
    expect(() =>
      uc.computeBands(graphene(grapheneSheet, { hopping: ({ vector }) => -2 - vector[1] ** 2 }), {
        mesh: 6,
        symmetry: true,
      }),
    ).toThrow("less symmetry");
    expect(() => uc.computeBands(graphene(), { path: "Γ-Q" })).toThrow('no point "Q"');
    expect(() => uc.empiricalPseudopotential(uc.bulk("Si").repeat(4))).toThrow("limit of 3000");
  });
});

describe("unfolding", () => {
  /** The largest error of a weight, which is the number of primitive bands at its energy. */
  function worstWeight(unfolded, primitive, below = Infinity) {
    const { energies } = uc.computeBands(primitive, { kpoints: unfolded.kpoints });
    const rows = unfolded.table.objects().filter(({ energy }) => energy < below);
    expect(sum(rows.map(({ weight }) => weight))).toBeGreaterThan(unfolded.kpoints.length);
    return farthest(
      rows.map(({ weight }) => weight),
      rows.map(
        ({ kpoint, energy }) =>
          energies[0][kpoint].filter((level) => Math.abs(level - unfolded.fermiEnergy - energy) < 1e-6).length,
      ),
    );
  }
  const skew = [
    [1, 1, 0],
    [-1, 2, 0],
    [0, 0, 1],
  ];

  test.each([
    [graphene, grapheneSheet.repeat([3, 3, 1]), [3, 3, 1]],
    [disulfide, disulfideSheet.repeat([4, 3, 1]), [4, 3, 1]],
    [disulfide, disulfideSheet.supercell(skew), skew],
  ])("a perfect sheet has weights of 0 and 1 (%#)", (make, supercell, matrix) => {
    expect(worstWeight(uc.unfoldBands(make(supercell), { matrix, points: 20 }), make())).toBeLessThan(1e-8);
  });

  test("so has skewed silicon, from the model and from a WAVECAR at −K", () => {
    const [primitive, options] = [silicon({ cutoff: 40 }), { matrix: skew, path: "L-Γ-X", points: 7 }];
    const model = uc.empiricalPseudopotential(primitive.structure.supercell(skew), { cutoff: 40 });
    expect(worstWeight(uc.unfoldBands(model, options), primitive, 0.01)).toBeLessThan(1e-8);
    uc.writeKpoints(uc.unfoldingKpoints(model.structure, options), join(folder.path, "KPOINTS"));
    const kpoints = uc.readKpoints(join(folder.path, "KPOINTS")).points.map((point) => point.map((x) => -x));
    const read = uc.readBands(
      folder.write("WAVECAR", wavecarOf(uc.computeBands(model, { kpoints, bands: 12 }), 40, { double: true })),
      { structure: model.structure },
    );
    expect(worstWeight(uc.unfoldBands(read, options), primitive)).toBeLessThan(1e-8);
    expect(() => uc.unfoldBands(read, { ...options, points: 20 })).toThrow("lack the k-point");
  });

  test("with a defect, a state's weights still add to 1, and its orbitals' to its weight", () => {
    const supercell = disulfideSheet.repeat([4, 3, 1]);
    const model = disulfide(supercell, { potential: supercell.species.map((_, atom) => (atom === 0 ? -1.5 : 0)) });
    const totals = new Float64Array(36);
    for (const j of [0, 1, 2]) {
      const path = [
        ["a", [0.03, 0.07 + j / 3, 0]],
        ["b", [0.78, 0.07 + j / 3, 0]],
      ];
      for (const row of uc
        .unfoldBands(model, { matrix: [4, 3, 1], path, points: 4, groups: "orbital" })
        .table.objects()) {
        totals[row.band] += row.weight;
        expect(row.dz2 + row.dxy + row["dx2-y2"]).toBeCloseTo(row.weight, 10);
      }
    }
    expect(
      farthest(
        totals,
        totals.map(() => 1),
      ),
    ).toBeLessThan(1e-10);
  });
});

describe("optics", () => {
  test("Kramers and Kronig recover a Lorentz oscillator", () => {
    const energies = uc.linspace(0, 60, 3001);
    const size = (w) => (9 - w * w) ** 2 + (0.5 * w) ** 2;
    const real = uc.kramersKronig(
      energies,
      energies.map((w) => (20 * 0.5 * w) / size(w)),
    );
    expect(
      farthest(
        real,
        energies.map((w) => 1 + (20 * (9 - w * w)) / size(w)),
      ),
    ).toBeLessThan(0.015);
  });

  test("graphene's conductivity, whatever its vacuum", () => {
    const [thin, thick] = [10, 25].map((vacuum) =>
      uc.dielectricFunction(
        uc.computeBands(graphene(uc.monolayer("graphene", { vacuum })), { mesh: 300, symmetry: true }),
        { width: 0.1, range: [0, 3], points: 31 },
      ),
    );
    const [rows, others] = [thin, thick].map((own) => uc.sheetOptics(own).table.objects());
    for (const [k, value] of [
      [5, 1.004],
      [10, 1.016],
      [20, 1.067],
      [30, 1.171],
    ])
      expectWithin(rows[k].conductivity, value, 0.01);
    expect(farthest(rows.flatMap(Object.values), others.flatMap(Object.values))).toBeLessThan(1e-9);
    for (const row of rows) expect(row.absorbance + row.reflectance + row.transmittance).toBeCloseTo(1, 12);
    expectWithin(rows[5].absorbance, 0.02241, 0.01);
    const bulk = uc.opticalSpectra(thin, { polarization: [1, 1, 0] });
    expect(bulk.warnings.join()).toContain("sheetOptics");
    for (const { refraction: n, extinction: kappa, real, imaginary } of bulk.table.objects())
      expect(farthest([n * n - kappa * kappa, 2 * n * kappa], [real, imaginary])).toBeLessThan(1e-6);
    // At 1 eV, the wavelength is 1.23984 µm.
    const { absorption, extinction } = bulk.table.object(10);
    expectWithin(absorption, (4 * Math.PI * extinction) / 1.23984e-4, 1e-5);
  });
});

test("bands keep their model through a file and a sweep, and every result can be saved", async () => {
  const bands = uc.computeBands(disulfide(), { mesh: 6, path: "Γ-K", points: 8 });
  const [path, dielectric, dos] = [
    join(folder.path, "saved.json"),
    uc.dielectricFunction(bands),
    uc.densityOfStates(bands),
  ];
  const results = [
    uc.projectedBands(bands),
    uc.projectedDos(dos),
    uc.dBandCenter(dos),
    uc.effectiveMass(bands),
    uc.effectiveMassMap(bands),
    uc.bandSurface(bands, { points: 5 }),
    uc.fermiSurface(bands, { energy: 2 }),
    dielectric,
    uc.sheetOptics(dielectric),
    uc.jointDensityOfStates(bands),
    uc.transitionDipoles(bands),
    uc.unfoldBands(disulfide(), { matrix: [1, 1, 1], points: 5 }),
    bands,
  ];
  for (const result of results) {
    uc.saveResult(result, path);
    const loaded = uc.loadResult(path);
    expect(loaded.table.objects()).toEqual(result.table.objects());
    expect(loaded.plot().spec).toEqual(JSON.parse(JSON.stringify(result.plot().spec)));
  }
  const { mass } = uc.effectiveMass(bands);
  expect(uc.effectiveMass(uc.loadResult(path)).mass).toBe(mass);
  const work = new Function(
    "return (_, { bands, plane }) => ({ mass: effectiveMass(bands).mass, gap: computeBands(plane, { mesh: 2 }).gap })",
  )();
  const plane = silicon({ cutoff: 50 });
  expect((await uc.sweep([{ row: 1 }], work, { shared: { bands, plane } })).object()).toEqual({
    row: 1,
    mass,
    gap: uc.computeBands(plane, { mesh: 2 }).gap,
  });
});
