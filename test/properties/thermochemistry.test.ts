import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  adsorbateThermochemistry,
  BOLTZMANN,
  bulk,
  createStructure,
  gasThermochemistry,
  loadResult,
  pairPotential,
  readFrequencies,
  saveResult,
} from "../support/library.ts";
import { ase, describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const oxygen = createStructure({ species: ["O", "O"], positions: [0, 1.2075].map((z) => [0, 0, z]) });
const triplet = { wavenumbers: [1580], spinMultiplicity: 3 };

test("O₂ of Wang et al. (2021), section 3.13", () => {
  const gas = gasThermochemistry(oxygen, triplet);
  expectNear(gas.gibbsEnergy, -0.4467, 0.002);
  expectNear([gas.zeroPointEnergy, gas.enthalpy, gas.gibbsEnergy], [0.0979, 0.188, -0.4454], 0.0002);
  expectNear(96485.332 * gas.entropy, 204.97, 0.01);
  expect(gas).toMatchObject({ symmetryNumber: 2, warnings: [] });
  saveResult(gas, join(folder.path, "gas.json"));
  expect(loadResult(join(folder.path, "gas.json")).gibbsEnergy).toBe(gas.gibbsEnergy);
});

test("G rises by kT ln(P₂/P₁), S = −dG/dT and Cp = dH/dT", () => {
  const gas = gasThermochemistry(oxygen, triplet);
  expectNear(gas.at(500, 7e-4).gibbsEnergy - gas.at(500, 1e-4).gibbsEnergy, BOLTZMANN * 500 * Math.log(7), 1e-12);
  for (const { at } of [gas, adsorbateThermochemistry(oxygen, { wavenumbers: [80, 300, 1500] })]) {
    const slope = (name) => (at(600.01)[name] - at(599.99)[name]) / 0.02;
    expectNear([at(600).entropy, at(600).heatCapacity], [-slope("gibbsEnergy"), slope("enthalpy")], 1e-10);
  }
});

test("a model's Hessian gives the same, also across the faces of a box", () => {
  // μω² for 1580 1/cm, in eV/Å².
  const stiffness = ((15.999 / 2) * (2 * Math.PI * 1580 * 2.99792458e-5) ** 2) / 9.64853321e-3;
  const model = pairPotential({
    energy: (r) => (stiffness / 2) * (r - 1.2075) ** 2 - 5,
    cutoff: 3,
    truncation: "plain",
  });
  const boxed = oxygen.withVacuum(12).with({ pbc: true }).translate([0, 0, -6.5]).wrap();
  for (const molecule of [oxygen, boxed]) {
    const gas = gasThermochemistry(molecule, { model, spinMultiplicity: 3 });
    expectNear([gas.gibbsEnergy, gas.totalGibbsEnergy], [-0.4454, -5.4454], 0.0002);
  }
});

test("rigid, soft and imaginary modes, isotopes, and bad input", () => {
  const all = gasThermochemistry(oxygen, { ...triplet, wavenumbers: [1580, 60, 55, -3, -20, 1] });
  expect(all.gibbsEnergy).toBe(gasThermochemistry(oxygen, triplet).gibbsEnergy);
  const bound = adsorbateThermochemistry(oxygen, { wavenumbers: [-30, 10, 400] });
  expect(bound.gibbsEnergy).toBe(adsorbateThermochemistry(oxygen, { wavenumbers: [50, 400] }).gibbsEnergy);
  expect(bound.warnings).toEqual([expect.stringContaining("30i"), expect.stringContaining("raised to 50")]);
  expect(gasThermochemistry(oxygen.with({ columns: { masses: [16, 18] } }), triplet).symmetryNumber).toBe(1);
  expect(gasThermochemistry(oxygen, { ...triplet, pressure: 1 }).warnings[0]).toContain("in GPa");
  for (const species of [
    ["O", "O"],
    ["N", "O"],
    ["C", "O"],
  ])
    expect(gasThermochemistry(oxygen.with({ species }), { wavenumbers: [1580] }).warnings).toEqual(
      species[0] === "C" ? [] : [expect.stringContaining("spinMultiplicity")],
    );
  expect(gasThermochemistry(oxygen, { frequencies: [1580] }).warnings[0]).toContain("in THz");
  expect(() => gasThermochemistry(oxygen, { wavenumbers: [1, 2, 3] })).toThrow("there are 3 frequencies");
  expect(() => gasThermochemistry(oxygen)).toThrow("give one of model");
  expect(() => gasThermochemistry(bulk("Cu"), { wavenumbers: [] })).toThrow("adsorbateThermochemistry");
});

test("a gas from an OUTCAR takes its first geometry, its spin and its masses", () => {
  const step = (bond, energy) => ` number of electron  12.0000000 magnetization  2.0000001
 POSITION   TOTAL-FORCE (eV/Angst)\n ---\n 0.0 0.0 0.0 0.0 0.0 0.0\n 0.0 0.0 ${bond} 0.0 0.0 0.0
 FREE ENERGIE OF THE ION-ELECTRON SYSTEM (eV)\n ---\n free  energy   TOTEN  = ${energy} eV\n energy(sigma->0) = ${energy}\n`;
  const modes = [47.367209, 1.1, 1.1, -0.01, -0.02, -0.3]
    .map((value, k) => `   ${k + 1} ${value < 0 ? "f/i" : "f  "}= ${Math.abs(value)} THz\n`)
    .join("");
  const head = ` vasp.6.3.0\n POTCAR: PAW_PBE O 08Apr2002\n ions per type = 2\n POMASS =  16.00\n direct lattice vectors
 10.0 0.0 0.0 0.1 0.0 0.0\n 0.0 10.0 0.0 0.0 0.1 0.0\n 0.0 0.0 10.0 0.0 0.0 0.1\n`;
  folder.write("OUTCAR", `${head}${step(1.2075, -9.86)}${step(1.3, -9.5)}${modes}${modes} General timing\n`);
  const gas = gasThermochemistry(folder.path);
  expectNear([gas.gibbsEnergy, gas.electronicEnergy, gas.spinMultiplicity], [-0.4454, -9.86, 3], 0.0002);
  expect(gas.warnings).toEqual([]);
});

describeWith([samples], "a real OUTCAR", () => {
  test("gives its frequencies, and half their printed energies as the zero-point energy", () => {
    const found = readFrequencies(sample("outcar/OUTCAR_Li2O_elastic.gz"));
    expect([found.frequencies.length, found.frequencies[0], found.frequencies[35]]).toEqual([36, -0.09119, 21.371977]);
    expect(found.structure.table.array("masses")[0]).toBe(7.01);
    const text = gunzipSync(readFileSync(sample("outcar/OUTCAR_Li2O_elastic.gz"))).toString();
    const printed = [...text.matchAll(/ f {2}=.* (\S+) meV/g)].reduce((sum, match) => sum + Number(match[1]) / 2000, 0);
    expectNear(adsorbateThermochemistry(found).zeroPointEnergy, printed, 1e-5);
    expect(() => readFrequencies(sample("outcar/OUTCAR_vasp6.3.gz"))).toThrow("IBRION = 5 to 8");
  });
});

describeWith([ase], "beside ASE", () => {
  test("gases and adsorbates", () => {
    const script = `
from ase.build import molecule
from ase.thermochemistry import HarmonicThermo, IdealGasThermo
from ase.units import invcm
def answer(question):
    name, sigma, geometry = question
    atoms = molecule(name)
    modes = [300 + 90 * k for k in range(3 * len(atoms) - dict(linear=5, nonlinear=6, monatomic=3)[geometry])]
    energies = [invcm * mode for mode in modes]
    gas = IdealGasThermo(vib_energies=energies, geometry=geometry, atoms=atoms, symmetrynumber=sigma, spin=0.5, potentialenergy=0)
    bound = HarmonicThermo(energies).get_helmholtz_energy(700, verbose=False) if modes else 0
    return [list(atoms.symbols), atoms.positions, modes, gas.get_gibbs_energy(700, 3e5, verbose=False), bound]`;
    const molecules = [
      ...Object.entries({ H2O: 2, NH3: 3, CH4: 12, C6H6: 12 }).map((entry) => [...entry, "nonlinear"]),
      ...Object.entries({ CO2: 2, HCN: 1 }).map((entry) => [...entry, "linear"]),
      ["Na", 1, "monatomic"],
    ];
    askPython(script, molecules).forEach(([species, positions, wavenumbers, free, bound], k) => {
      const [molecule, state] = [createStructure({ species, positions }), { wavenumbers, temperature: 700 }];
      const gas = gasThermochemistry(molecule, { ...state, pressure: 3e-4, spinMultiplicity: 2 });
      expect(gas.symmetryNumber).toBe(molecules[k][1]);
      expectNear([gas.gibbsEnergy, adsorbateThermochemistry(molecule, state).gibbsEnergy], [free, bound], 1e-5);
    });
  });
});
