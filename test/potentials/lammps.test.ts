import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { runLammps, thermoOf } from "../../bench/lammps.ts";
import { Random } from "../../lib/numerics/random.ts";
import { c60, honeycomb, tube } from "../support/carbon.ts";
import {
  BOLTZMANN,
  buckingham,
  builtinPotential,
  bulk,
  centrosymmetry,
  commonNeighborAnalysis,
  createStructure,
  evaluate,
  lennardJones,
  linspace,
  molecularDynamics,
  monolayer,
  morse,
  readPotential,
} from "../support/library.ts";
import { reboMosFile } from "../support/mos2.ts";
import { describeWith, lammps, lammpsPotentials, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectNear, rippled } from "../support/physics.ts";

const folder = scratchFolder();
/** LAMMPS's bar in GPa, by its own, older value of the electronvolt. */
const BAR = 160.2176634 / 1.6021765e6;

/** A shaken lattice in a random triclinic cell, with random species, and some atoms whole cells away. */
function randomCell(seed, elements, spacing, counts) {
  const random = new Random(seed);
  const wobble = (size) => size * (2 * random.uniform() - 1);
  const lengths = counts.map((count) => count * spacing * (1 + wobble(0.05)));
  const tilt = () => wobble(0.3 * Math.min(...lengths));
  const fractional = Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, n) =>
    [n % counts[0], Math.floor(n / counts[0]) % counts[1], Math.floor(n / (counts[0] * counts[1]))].map(
      (i, k) => (i + wobble(0.14)) / counts[k] + Math.round(wobble(1)),
    ),
  );
  const species = fractional.map(() => elements[Math.floor(random.uniform() * elements.length)]);
  return createStructure({
    species,
    fractional,
    cell: [
      [lengths[0], 0, 0],
      [tilt(), lengths[1], 0],
      [tilt(), tilt(), lengths[2]],
    ],
  });
}

function byLammps(structure, elements, commands, computes = ["pe/atom"]) {
  const { log, dump } = runLammps({
    program: lammps.path,
    structure,
    elements,
    commands: [
      ...commands,
      ...computes.map((compute, k) => `compute c${k} all ${compute}`),
      `dump 1 all custom 1 dump fx fy fz ${computes.map((_, k) => `c_c${k}`).join(" ")}`,
      "dump_modify 1 sort id format float %.15g",
      "thermo_style custom step pe pxx pyy pzz pyz pxz pxy",
      "thermo_modify format float %.15g",
      "run 0",
    ],
  });
  const [[, energy, ...pressures]] = thermoOf(log);
  const rows = dump
    .trim()
    .split("\n")
    .slice(9)
    .map((line) => line.split(" ").map(Number));
  return {
    energy,
    stress: pressures.map((pressure) => -BAR * pressure),
    forces: rows.map((row) => row.slice(0, 3)),
    perAtom: rows.map((row) => row.slice(3)),
  };
}

const largest = (values) => Math.max(...[values].flat(2).map(Math.abs));

function expectAgreement(model, elements, commands, spacing, tolerance, quantities = ["energy", "forces", "stress"]) {
  for (const [seed, counts] of [
    [1, [4, 3, 5]],
    [2, [3, 3, 3]],
    [3, [2, 1, 2]],
  ]) {
    const structure = randomCell(seed, elements, spacing, counts);
    const [ours, theirs] = [evaluate(structure, model, { perAtom: true }), byLammps(structure, elements, commands)];
    theirs.siteEnergies = theirs.perAtom.flat();
    if (seed === 1) expect(largest(theirs.forces)).toBeGreaterThan(1e-3);
    for (const name of quantities)
      expectNear(ours[name], theirs[name], tolerance * largest(theirs[name]), `${name}, seed ${seed}`);
  }
}

const WITH_SITES = ["energy", "forces", "stress", "siteEnergies"];

describeWith([lammps, samples], "random triclinic cells against LAMMPS", () => {
  test.each([
    ["lorentz-berthelot", "arithmetic", "plain"],
    ["geometric", "geometric", "shifted"],
  ])("Lennard-Jones, %s", (mixing, rule, truncation) => {
    const elements = {
      Ar: { epsilon: 0.01, sigma: 3.4 },
      Kr: { epsilon: 0.014, sigma: 3.65 },
      Ne: { epsilon: 0.003, sigma: 2.8 },
    };
    const model = lennardJones({
      elements,
      mixing,
      truncation,
      cutoff: 8,
      pairs: { "Ne-Ar": { epsilon: 0.02, sigma: 3, cutoff: 5 } },
    });
    const coefficients = ["1 1 0.01 3.4", "2 2 0.014 3.65", "3 3 0.003 2.8", "1 3 0.02 3 5"].map(
      (line) => `pair_coeff ${line}`,
    );
    const commands = [
      "pair_style lj/cut 8",
      ...coefficients,
      `pair_modify mix ${rule} shift ${truncation === "shifted" ? "yes" : "no"}`,
    ];
    expectAgreement(model, Object.keys(elements), commands, 3.7, 1e-8, WITH_SITES);
  });

  test.each([
    [
      "morse",
      morse,
      ["depth", "alpha", "r0"],
      [
        [0.34, 1.36, 2.87],
        [0.4, 1.5, 2.6],
        [0.42, 1.42, 2.78],
      ],
    ],
    [
      "buck",
      buckingham,
      ["a", "rho", "c"],
      [
        [1400, 0.3, 10],
        [900, 0.33, 0],
        [22764, 0.149, 27.9],
      ],
    ],
  ])("%s", (style, make, names, sets) => {
    const pairs = Object.fromEntries(
      ["A-A", "A-B", "B-B"].map((key, k) => [key, Object.fromEntries(names.map((name, n) => [name, sets[k][n]]))]),
    );
    const commands = [
      `pair_style ${style} 7`,
      ...["1 1", "1 2", "2 2"].map((types, k) => `pair_coeff ${types} ${sets[k].join(" ")}`),
    ];
    expectAgreement(make({ pairs, cutoff: 7, truncation: "plain" }), ["A", "B"], commands, 2.6, 1e-8, WITH_SITES);
  });

  test("a table", () => {
    const section = (name, k) => [
      name,
      "N 900",
      "",
      ...linspace(1, 6, 900).map(
        (r, n) =>
          `${n + 1} ${r} ${k * (6 - r) ** 3 * Math.cos(r)} ${k * (6 - r) ** 2 * (3 * Math.cos(r) + (6 - r) * Math.sin(r))}`,
      ),
      "",
    ];
    const path = folder.write(
      "mixed.table",
      ["# a comment", "", ...section("A_A", 0.01), ...section("A_B", 0.02), ...section("B_B", -0.01)].join("\n"),
    );
    const commands = [
      "pair_style table spline 5000",
      ...[
        ["1 1", "A_A"],
        ["1 2", "A_B"],
        ["2 2", "B_B"],
      ].map(([types, name]) => `pair_coeff ${types} ${path} ${name}`),
    ];
    expectAgreement(readPotential(path), ["A", "B"], commands, 2.6, 1e-5);
  });

  test.each([
    ["Cu_u3.eam", "eam", ["Cu"], 2.4, 1e-5],
    ["NiAlH_jea.eam.alloy.gz", "eam/alloy", ["Ni", "Al", "H"], 2.4, 1e-5],
    ["NiAlH_jea.eam.fs.gz", "eam/fs", ["H", "Ni", "Al"], 2.4, 1e-5],
    ["Si.tersoff", "tersoff", ["Si"], 2.5, 1e-8],
    ["SiC.tersoff", "tersoff", ["Si", "C"], 2.1, 1e-8],
    ["BNC.tersoff", "tersoff", ["B", "N", "C"], 1.7, 1e-8],
    ["Si.sw", "sw", ["Si"], 2.6, 1e-8],
    ["GaN.sw", "sw", ["Ga", "N"], 2.2, 1e-8],
  ])("%s", (name, style, elements, spacing, tolerance) => {
    const bytes = readFileSync(sample(`potentials/${name}`));
    const path = folder.write(name.replace(".gz", ""), name.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    const commands = [`pair_style ${style}`, `pair_coeff * * ${path} ${style === "eam" ? "" : elements.join(" ")}`];
    expectAgreement(
      readPotential(path),
      elements,
      commands,
      spacing,
      tolerance,
      style.startsWith("eam") ? WITH_SITES : undefined,
    );
  });

  // Within the window of angles, LAMMPS's forces leave out the slope of the switch, and are not the gradient of its energy.
  test("tmd.sw.mod: the energy anywhere, and all with a sharp window", () => {
    const path = sample("potentials/tmd.sw.mod");
    const commands = (style) => [`pair_style ${style}`, `pair_coeff * * ${path} Mo S Se`];
    expectAgreement(readPotential(path), ["Mo", "S", "Se"], commands("sw/mod"), 2.5, 1e-8, ["energy"]);
    expectAgreement(readPotential(path, { format: "sw" }), ["Mo", "S", "Se"], commands("sw"), 2.5, 1e-8);
  });

  test("sw-mos2 has the energy of the Mo and S of tmd.sw.mod, and its forces in a layer", () => {
    const commands = ["pair_style sw/mod", `pair_coeff * * ${sample("potentials/tmd.sw.mod")} Mo S`];
    expectAgreement(builtinPotential("sw-mos2"), ["Mo", "S"], commands, 2.5, 1e-8, ["energy"]);
    const layer = rippled(monolayer("MoS2").repeat([4, 3, 1]), 0.04).with({ pbc: true });
    const [ours, theirs] = [evaluate(layer, builtinPotential("sw-mos2")), byLammps(layer, ["Mo", "S"], commands)];
    expectNear(ours.forces, theirs.forces, 1e-8);
    expectNear(ours.stress, theirs.stress, 1e-7);
  });

  test("rebomos, built in and from a file", () => {
    const path = folder.write("MoS.rebomos", reboMosFile());
    const commands = ["pair_style rebomos", `pair_coeff * * ${path} Mo S`];
    expectAgreement(builtinPotential("rebo-mos2"), ["Mo", "S"], commands, 2.7, 1e-8);
    expectAgreement(readPotential(path), ["Mo", "S"], commands, 2.4, 1e-8);
  });

  test("common neighbors and centrosymmetry around a vacancy and a surface", () => {
    const slab = rippled(
      bulk("Cu", { cubic: true })
        .repeat(4)
        .select(({ index }) => index !== 90),
      0.04,
    );
    const open = slab.with({
      positions: slab.positions.map(([x, y, z]) => [x, y, z + 5]),
      cell: slab.cell.with(2, [0, 0, 30]),
    });
    const { perAtom } = byLammps(
      open,
      ["Cu"],
      ["pair_style zero 7", "pair_coeff * *"],
      ["cna/atom 3.08", "centro/atom fcc"],
    );
    expect(commonNeighborAnalysis(open).column("cna")).toEqual(perAtom.map(([kind]) => (kind === 1 ? "fcc" : "other")));
    expectNear(
      centrosymmetry(open).column("centrosymmetry"),
      perAtom.map(([, value]) => value),
      1e-9,
    );
  });

  test("the melt follows LAMMPS's, and its energy drifts no more", () => {
    const [epsilon, sigma, timestep] = [0.0104, 3.4, 10.73];
    const model = lennardJones({ epsilon, sigma, cutoff: 2.5 * sigma });
    const crystal = bulk("Ar", { a: sigma * Math.cbrt(4 / 0.8442), cubic: true }).repeat(8);
    const { structure } = molecularDynamics(crystal, model, {
      steps: 500,
      timestep,
      initialTemperature: (3 * epsilon) / BOLTZMANN,
    });
    const ours = molecularDynamics(structure, model, { steps: 4000, timestep, every: 20 }).table;
    const commands = [
      `pair_style lj/cut ${2.5 * sigma}`,
      `pair_coeff 1 1 ${epsilon} ${sigma}`,
      "pair_modify shift yes",
      "neighbor 1 bin",
      "neigh_modify every 1 delay 0 check yes",
      "fix 1 all nve",
      `timestep ${timestep / 1000}`,
      "thermo 20",
      "thermo_style custom step etotal temp",
      "thermo_modify format float %.12g",
      "run 4000",
    ];
    const theirs = thermoOf(
      runLammps({ program: lammps.path, structure, elements: ["Ar"], mass: 39.948, commands }).log,
    );
    expectNear(
      ours.array("temperature").slice(0, 6),
      theirs.slice(0, 6).map((row) => row[2]),
      2e-3,
    );
    const [ourSpread, theirSpread] = [ours.array("totalEnergy"), theirs.map((row) => row[1])].map(
      (energies) => Math.max(...energies) - Math.min(...energies),
    );
    // The two runs part by chaos, so their errors are two draws from one distribution.
    expect(ourSpread).toBeLessThan(1.5 * theirSpread);
    expect(ourSpread / ours.get("kineticEnergy")).toBeLessThan(1e-3);
  });
});

describeWith([lammps, lammpsPotentials], "carbon against LAMMPS", () => {
  const commandsOf = (name) =>
    name === "airebo"
      ? ["pair_style airebo 3.0 1 1", `pair_coeff * * ${join(lammpsPotentials.path, "CH.airebo")} C`]
      : ["pair_style rebo", `pair_coeff * * ${join(lammpsPotentials.path, "CH.rebo")} C`];
  const sheet = honeycomb(1.41).repeat([5, 3, 1]);
  const structures = {
    "a sheet": rippled(sheet),
    "a sheet with a vacancy": rippled(sheet.select(({ index }) => index !== 7)),
    "a tube": rippled(tube(8, 3)),
    C60: rippled(c60()),
    diamond: rippled(bulk("C", { cubic: true }).repeat(2), 0.03),
    graphite: rippled(sheet.with({ pbc: true, cell: sheet.cell.with(2, [0, 1.41, 3.35]) }).repeat([1, 1, 2])),
  };
  test.each(["airebo", "rebo2"].flatMap((name) => Object.keys(structures).map((key) => [name, key])))(
    "%s on %s",
    (name, key) => {
      const structure = structures[key];
      const [ours, theirs] = [
        evaluate(structure, builtinPotential(name)),
        byLammps(structure, ["C"], commandsOf(name)),
      ];
      expectNear(ours.energyPerAtom, theirs.energy / structure.atomCount, 1e-5);
      expectNear(ours.forces, theirs.forces, 1e-3);
      if (structure.pbc.includes(true)) expectNear(ours.stress, theirs.stress, 1e-3);
    },
  );

  test("airebo where bonds are breaking", () => {
    const structure = rippled(
      sheet.deform([
        [1.15, 0, 0],
        [0, 1.2, 0],
        [0, 0, 1],
      ]),
      0.15,
    );
    const [ours, theirs] = [
      evaluate(structure, builtinPotential("airebo")),
      byLammps(structure, ["C"], commandsOf("airebo")),
    ];
    expectNear(ours.energyPerAtom, theirs.energy / structure.atomCount, 1e-5);
    expectNear(ours.forces, theirs.forces, 1e-3);
  });
});
