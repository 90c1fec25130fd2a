import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  aseCalculator,
  builtinPotential,
  bulk,
  centrosymmetry,
  commonNeighborAnalysis,
  createStructure,
  equationOfState,
  evaluate,
  hessian,
  lennardJones,
  normalModes,
  nudgedElasticBand,
  phononBands,
  readPotential,
  relax,
  sweep,
  viewAtoms,
  writeStructure,
} from "../support/library.ts";
import { ase, describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectConsistentDerivatives, expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
const eam = builtinPotential("zhou-2004");
const copper = bulk("Cu", { a: 3.615, cubic: true });

test.each(["lbfgs", "fire"])(
  "%s relaxes a cell to a pressure, to a true stress, and with components held",
  (method) => {
    const start = rippled(copper.repeat([1, 1, 2]));
    expectNear(relax(start, eam, { method, pressure: 20 }).stress, [-20, -20, -20, 0, 0, 0], 3e-4);
    expectNear(
      relax(start, eam, { method, stress: [1, -0.5, 2, 0.3, 0, -0.8] }).stress,
      [1, -0.5, 2, 0.3, 0, -0.8],
      3e-4,
    );
    const { structure, stress, energy, converged } = relax(start, eam, { method, pressure: 5, hold: ["zz"] });
    expectNear([structure.cell[2][2], stress[0], stress[1]], [7.23, -5, -5], 3e-4);
    expectNear(energy, evaluate(structure, eam).energy, 1e-10);
    expect([converged, stress[2] > -4.5]).toEqual([true, true]);
  },
);

test("with the preconditioner, the steps hardly grow with the length of a stretched bar", () => {
  const stepsFor = (cells, precondition) => {
    const bar = copper
      .repeat([2, 2, cells])
      .with({ pbc: [true, true, false] })
      .deform([
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1.02],
      ]);
    const { steps, converged } = relax(rippled(bar, 0.02), eam, { precondition });
    expect(converged).toBe(true);
    return steps;
  };
  const [short, long, plain] = [stepsFor(20, true), stepsFor(160, true), stepsFor(160, false)];
  expect(long).toBeLessThan(3 * short);
  expect(long).toBeLessThan(plain / 4);
});

test.each([
  ["zhou-2004", "Cu", [2, 2, 14]],
  ["stillinger-weber", "Si", [2, 2, 8]],
  ["airebo", "C", [1, 2, 2]],
])("the Hessian of %s gives the change of the forces", (name, element, counts) => {
  const [structure, model] = [rippled(bulk(element).repeat(counts), 0.03), builtinPotential(name)];
  const direction = structure.positions.flat().map((_, k) => Math.sin(k * k));
  const [above, below] = [1e-5, -1e-5].map((step) =>
    evaluate(
      structure.with({ positions: structure.data.positions.map((x, k) => x + step * direction[k]) }),
      model,
    ).forces.flat(),
  );
  expectNear(
    [...hessian(structure, model).times(direction)],
    above.map((force, k) => (below[k] - force) / 2e-5),
    5e-3,
  );
});

const SPRINGS = lennardJones({ epsilon: 0.01, sigma: 3, cutoff: 4 });
/** √(k/m)/2π in THz, for the bond of `SPRINGS` and argon. */
const UNIT = (1000 * Math.sqrt((9.648533e-3 * 0.72) / (9 * Math.cbrt(2)) / 39.948)) / (2 * Math.PI);

test("a tetrahedron of springs has the frequencies 1, √2 and 2", () => {
  const positions = [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ].map((corner) => corner.map((x) => (x * 3 * 2 ** (1 / 6)) / Math.sqrt(8)));
  const modes = normalModes(createStructure({ species: "Ar", positions }), SPRINGS);
  expectNear(
    modes.frequencies,
    [0, 0, 0, 0, 0, 0, 1, 1, Math.SQRT2, Math.SQRT2, Math.SQRT2, 2].map((x) => x * UNIT),
    1e-4,
  );
  expectNear(modes.displacements(11).flat().map(Math.abs), new Array(12).fill(Math.sqrt(1 / 3)), 1e-6);
  expect(modes.warnings).toEqual([]);
});

test("fcc springs have their closed-form bands, and a supercell's lowest modes lie on them", () => {
  const crystal = bulk("Ar", { a: 3 * 2 ** (2 / 3) });
  const bands = phononBands(crystal, SPRINGS, {
    path: [
      ["Γ", [0, 0, 0]],
      ["X", [0.5, 0, 0.5]],
    ],
  });
  expectNear(
    bands.frequenciesAt([0.15, 0, 0.15]),
    [2, 2, Math.sqrt(8)].map((x) => x * UNIT * Math.sin(0.15 * Math.PI)),
    1e-6,
  );
  expectNear(
    bands.frequenciesAt([0.5, 0.5, 0.5]),
    [Math.SQRT2, Math.SQRT2, Math.sqrt(8)].map((x) => x * UNIT),
    1e-6,
  );
  const [lowest] = bands.frequenciesAt([0.2, 0, 0]);
  expectNear(
    normalModes(crystal.repeat(5), SPRINGS, { count: 19 }).frequencies.slice(3),
    new Array(16).fill(lowest),
    1e-5,
  );
});

test("silicon has the optical phonon that Stillinger and Weber's potential is known for", () => {
  const bands = phononBands(bulk("Si", { a: 5.43095 }), builtinPotential("stillinger-weber"), {
    path: [
      ["Γ", [0, 0, 0]],
      ["X", [0.5, 0, 0.5]],
    ],
  });
  expectNear(bands.frequenciesAt([0, 0, 0]), [0, 0, 0, 17.83, 17.83, 17.83], 0.01);
  const atX = bands.frequenciesAt([0.5, 0, 0.5]);
  expectNear([atX[0], atX[2], atX[4]], [atX[1], atX[3], atX[5]], 1e-5);
});

test("common neighbors tell the lattices, and a view colors and plays them", () => {
  for (const [element, kind] of [
    ["Cu", "fcc"],
    ["Fe", "bcc"],
    ["Mg", "hcp"],
    ["Si", "other"],
  ]) {
    expect(new Set(commonNeighborAnalysis(rippled(bulk(element).repeat(3))).column("cna"))).toEqual(new Set([kind]));
  }
  expectNear(centrosymmetry(bulk("Fe"), { neighbors: 8 }).column("centrosymmetry"), [0], 1e-20);
  const analyzed = commonNeighborAnalysis(copper.repeat(3).with({ pbc: false }));
  const { "text/html": html } = viewAtoms([analyzed, rippled(analyzed)], { color: "cna" })[
    Symbol.for("Jupyter.display")
  ]();
  expect(html).toMatch(/other[^]*fcc[^]*2 frames/);
  expect(() => viewAtoms(copper, { color: "cna" })).toThrow('no column "cna"');
});

const python = (code) => JSON.parse(execFileSync(ase.path, ["-c", code], { cwd: folder.path, encoding: "utf8" }));

describeWith([ase, samples], "with ASE", () => {
  const emt = aseCalculator("from ase.calculators.emt import EMT\nprint('chatter')\nEMT()");

  test("EMT as a model gives what it gives in Python, and works in every method", async () => {
    const alloy = rippled(copper.repeat([2, 1, 1]), 0.1)
      .deform([
        [1, 0.05, 0],
        [0, 1, 0],
        [0.02, 0, 1],
      ])
      .with({ species: ["Au", "Cu", "Cu", "Ni", "Cu", "Cu", "Au", "Cu"] });
    writeStructure(alloy, join(folder.path, "alloy.xyz"));
    const expected = python(`import json; from ase.io import read; from ase.calculators.emt import EMT
a = read("alloy.xyz"); a.calc = EMT(); print(json.dumps([a.get_potential_energy(), a.get_forces().tolist(), (160.2176634 * a.get_stress()).tolist()]))`);
    const { energy, forces, stress } = evaluate(alloy, emt);
    expectNear([energy, forces, stress], expected, 1e-9);
    expectConsistentDerivatives(alloy, emt, 1e-5, 1e-4);
    expectNear(Math.cbrt(4 * equationOfState(bulk("Cu"), emt).v0), 3.59, 0.005);
    expectNear(
      (await sweep([{ n: 1 }], (_, { alloy, emt }) => evaluate(alloy, emt).energy, { shared: { alloy, emt } })).get(
        "value",
      ),
      energy,
      1e-12,
    );
  });

  test("Python's errors come through, and the model lives on", () => {
    expect(() => evaluate(bulk("W"), emt)).toThrow(/W/);
    emt.close();
    expect(evaluate(copper, emt).energy).toBeLessThan(0);
    emt.close();
    expect(() => evaluate(copper, aseCalculator("import no_such_package"))).toThrow(
      "No module named 'no_such_package'",
    );
    expect(() => evaluate(copper, aseCalculator("import os; os._exit(4)"))).toThrow("exit code 4");
    expect(() => evaluate(copper, aseCalculator("1", { python: join(folder.path, "absent") }))).toThrow(
      "python option",
    );
  });

  test("a vacancy's jump has the barrier of ASE's band", () => {
    const crystal = bulk("Cu", { a: 3.59, cubic: true }).repeat(2);
    // A gold atom beside the path makes it lopsided, so that the climbing matters.
    const before = crystal.with({ species: crystal.species.with(2, "Au") }).select(({ index }) => index !== 0);
    const shifted = before.with({ species: before.species.with(1, "Cu").with(8, "Au") });
    const ends = [shifted, shifted.with({ positions: shifted.positions.with(0, [0, 0, 0]) })].map(
      (end) => relax(end, emt).structure,
    );
    writeStructure(ends, join(folder.path, "ends.xyz"));
    const barrier =
      python(`from ase.io import read; from ase.calculators.emt import EMT; from ase.mep import NEB; from ase.optimize import FIRE
first, last = read("ends.xyz", ":"); images = [first.copy() for _ in range(5)] + [last]
for image in images: image.calc = EMT()
band = NEB(images, climb=True, method="improvedtangent"); band.interpolate(); FIRE(band, logfile=None).run(fmax=2e-3)
energies = [image.get_potential_energy() for image in images]; print(max(energies) - energies[0])`);
    const band = nudgedElasticBand(...ends, emt, { images: 4, forceTolerance: 2e-3 });
    emt.close();
    expect(band).toMatchObject({ converged: true, warnings: [] });
    expectNear(band.barrier, barrier, 1e-4);
    expect(barrier).toBeGreaterThan(0.5);
  });

  test("the saddle of a jump has one imaginary mode", () => {
    const model = readPotential(sample("potentials/Cu_u3.eam"));
    const before = copper.repeat(3).select(({ index }) => index !== 0);
    const ends = [before, before.with({ positions: before.positions.with(0, [0, 0, 10.845]) })].map(
      (end) => relax(end, model).structure,
    );
    const { saddle } = nudgedElasticBand(...ends, model, { images: 4 });
    expect(normalModes(saddle, model, { count: 5 }).frequencies.filter((frequency) => frequency < -0.1)).toHaveLength(
      1,
    );
  });
});
