import { describe, expect, test } from "vitest";
import { GPA } from "../support/elastic.ts";
import {
  builtinPotential,
  bulk,
  crystalFromSpaceGroup,
  equationOfState,
  evaluate,
  fitEos,
  lennardJones,
  linspace,
  relax,
  thermalExpansion,
  transitionPressure,
} from "../support/library.ts";
import { describeWith, phonopy, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const sw = builtinPotential("stillinger-weber");
const parameters = (fit) => [fit.v0, fit.bulkModulus, fit.bulkModulusDerivative];

describe("pressures and weights", () => {
  const volume = linspace(55, 74, 9);
  const birch = (V, x = Math.cbrt(74.7 / V)) => 1.5 * 160 * (x ** 7 - x ** 5) * (1 + 0.75 * (4.15 - 4) * (x * x - 1));

  test("pressures give V0, B and B′, from arrays or a file in other units", () => {
    const file = folder.write(
      "anvil.csv",
      ["P (kbar);V (Å^3)", ...volume.map((V) => `${10 * birch(V)};${V}`.replaceAll(".", ","))].join("\n"),
    );
    for (const fit of [fitEos({ volume, pressure: volume.map((V) => birch(V)) }), fitEos(file)]) {
      expectNear(parameters(fit), [74.7, 160, 4.15], 1e-6);
      expect(fit).toMatchObject({ quantity: "pressure", e0: NaN, warnings: [] });
      expectNear(fit.volumeAt(birch(60)), 60, 1e-6);
      const forms = fit.compareForms().objects();
      expect([forms.length, forms.toSorted((a, b) => a.rmsResidual - b.rmsResidual)[0].form]).toEqual([
        8,
        "birch-murnaghan",
      ]);
    }
    expect(() => fitEos({ volume, P: volume })).toThrow("must fall");
    expect(() => fitEos(file).volumeAt(-100)).toThrow("does not reach");
  });

  test("a weight of three counts as three points, and a large uncertainty as none", () => {
    const pressure = volume.map((V, k) => birch(V) + (k === 4 ? 2 : 0));
    const tripled = fitEos({
      volume: [...volume, volume[4], volume[4]],
      pressure: [...pressure, pressure[4], pressure[4]],
    });
    expectNear(
      parameters(fitEos({ volume, pressure }, { weights: volume.map((_, k) => (k === 4 ? 3 : 1)) })),
      parameters(tripled),
      1e-5,
    );
    const sigma = volume.map((_, k) => (k === 4 ? 1e4 : 0.1));
    expectNear(parameters(fitEos({ volume, pressure, sigma }, { uncertainties: "sigma" })), [74.7, 160, 4.15], 1e-5);
    expect(() => fitEos({ volume, pressure, w: sigma.with(2, 0) }, { weights: "w" })).toThrow("row 2");
  });
});

describe("two phases of silicon", () => {
  const tin = crystalFromSpaceGroup("141:1", { a: 4.97, c: 2.6, sites: [["Si", [0, 0, 0]]] });
  const under = (crystal, pressure) => {
    const { structure, energy } = relax(crystal, sw, { pressure });
    return { structure, enthalpy: (energy + (pressure * structure.volume) / GPA) / structure.atomCount };
  };

  test("the shape relaxes at each volume, to the cell that relax finds", () => {
    const [free, fixed] = [true, false].map((relaxShape) => equationOfState(tin, sw, { relaxShape, range: 0.02 }));
    const { structure, enthalpy } = under(tin, 0);
    expectNear(free.structure.cellParameters, structure.cellParameters, 1e-3);
    expectNear([free.e0PerAtom, free.enthalpyAt(2) / 4], [enthalpy, under(tin, 2).enthalpy], 1e-5);
    expect(fixed.e0PerAtom).toBeGreaterThan(enthalpy + 1e-3);
  });

  test("at the transition pressure, crystals relaxed under it have one enthalpy", () => {
    const phases = [bulk("Si"), tin].map((crystal) =>
      equationOfState(crystal, sw, {
        relaxShape: true,
        volumes: linspace(0.97, 1.03, 7).map((x) => x * under(crystal, 19).structure.volume),
      }),
    );
    const found = transitionPressure(phases[0], phases[1], { pressures: [15, 25] });
    const [diamond, metal] = [bulk("Si"), tin].map((crystal) => under(crystal, found.pressure));
    expectNear(diamond.enthalpy, metal.enthalpy, 1e-4);
    expectNear(found.volumes, [diamond.structure.volume / 2, metal.structure.volume / 4], 0.01);
    expect([found.stableAbove, transitionPressure(phases[1], phases[0], { pressures: [15, 25] }).stableAbove]).toEqual([
      1, 0,
    ]);
  });

  test("one curve shifted by δV and δE crosses the other at −δE/δV, and what cannot compare is refused", () => {
    const first = equationOfState(bulk("Si"), sw, { range: 0.01 });
    const volume = linspace(39.5, 40.5, 7);
    const shifted = (change, rise) =>
      fitEos(
        { volume: volume.map((V) => V + change), energy: volume.map((V) => first.energyAt(V) + rise) },
        { atomCount: 2 },
      );
    expectNear(transitionPressure(first, shifted(-4, 0.02)).pressure, (GPA * 0.02) / 4, 1e-4);
    expect(transitionPressure(first, shifted(-4, 0.2)).warnings[0]).toContain("extrapolated");
    expect(transitionPressure(first, shifted(-0.004, 1e-6)).warnings).toEqual([expect.stringContaining("same volume")]);
    expect(() => transitionPressure(first, shifted(0, 0.1))).toThrow("the first is lower");
    expect(() => transitionPressure(first, fitEos(first.table))).toThrow("atomCount");
    expect(() => transitionPressure(first, equationOfState(bulk("Al"), builtinPotential("ercolessi-adams")))).toThrow(
      "composition",
    );
  });
});

test("thermal expansion: the classical limit of Grüneisen's law, pressure, and volumes that are too few", () => {
  // With nearest neighbors alone and a heavy atom, α = γ C_V/BV and C_V = 3k.
  const [model, crystal] = [
    lennardJones({ epsilon: 0.2, sigma: 3, cutoff: 4.2 }),
    bulk("Xe", { a: 3 * 2 ** (2 / 3) }).with({ columns: { masses: [1e7] } }),
  ];
  const volumes = linspace(0.995, 1.005, 7).map((share) => share * crystal.volume);
  const options = { volumes, temperatures: [0, 20, 2000], mesh: 12 };
  const result = thermalExpansion(crystal, model, options);
  expectNear(result.at(20).cv / (3 * 8.617333e-5), 1, 3e-3);
  // Σω² ∝ φ″ + 2φ′/r, so its γ is (21 − 2)/6; the mean over the modes is a little less.
  expectNear(result.at(20).gruneisen, 19 / 6, 0.25);
  expect(result.warnings.join()).toMatch(/2000 K/);
  expect(() => thermalExpansion(crystal, model, { temperatures: [] })).toThrow("temperatures must not be empty");
  const pressed = thermalExpansion(crystal, model, { ...options, pressure: 0.05 }).at(20);
  expectNear(Math.log(result.at(20).volume / pressed.volume) * pressed.bulkModulus, 0.05, 1e-3);
  expect(() =>
    thermalExpansion(bulk("Po", { lattice: "sc", a: 3.4 }), model, { volumes: linspace(36, 38, 5), mesh: 4 }),
  ).toThrow("imaginary");
  expect(() => thermalExpansion(crystal, model, { temperatures: [-5] })).toThrow("negative");
});

const QUASI_HARMONIC = `
import numpy as np
from ase import Atoms
from matscipy.calculators.manybody import Manybody
from matscipy.calculators.manybody.explicit_forms.stillinger_weber import StillingerWeber, Stillinger_Weber_PRB_31_5262_Si
from phonopy import Phonopy, PhonopyQHA
from phonopy.structure.atoms import PhonopyAtoms

def answer(q):
    def atoms(cell):
        return Atoms(cell.symbols, cell=cell.cell, scaled_positions=cell.scaled_positions, pbc=True,
                     calculator=Manybody(**StillingerWeber(Stillinger_Weber_PRB_31_5262_Si)))
    energies, thermal = [], []
    for volume in q["volumes"]:
        cell = PhonopyAtoms(symbols=["Si", "Si"], cell=(1 - np.eye(3)) * (volume / 2) ** (1 / 3), scaled_positions=[[0, 0, 0], [0.25] * 3])
        energies.append(atoms(cell).get_potential_energy())
        phonons = Phonopy(cell, 3 * np.eye(3, dtype=int), primitive_matrix=np.eye(3))
        phonons.generate_displacements(distance=1e-3, is_plusminus=True)
        phonons.forces = [atoms(moved).get_forces() for moved in phonons.supercells_with_displacements]
        phonons.produce_force_constants()
        phonons.run_mesh([8, 8, 8], is_gamma_center=True)
        phonons.run_thermal_properties(t_min=0, t_max=810, t_step=2, cutoff_frequency=0.05)
        thermal.append(phonons.thermal_properties)
    qha = PhonopyQHA(q["volumes"], energies, temperatures=thermal[0].temperatures, eos="vinet",
                     **{name: np.transpose([getattr(t, field) for t in thermal])
                        for name, field in dict(free_energy="free_energy", cv="heat_capacity", entropy="entropy").items()})
    columns = [qha.volume_temperature, qha.thermal_expansion, qha.bulk_modulus_temperature, qha.gibbs_temperature,
               qha.heat_capacity_P_polyfit, qha.gruneisen_temperature]
    return [[float(column[t // 2]) for column in columns] for t in q["temperatures"]]
`;

const UNIFORM_STRAIN = `
import numpy as np
from ase.build import bulk
from matscipy.calculators.manybody import Manybody
from matscipy.calculators.manybody.explicit_forms.stillinger_weber import StillingerWeber, Stillinger_Weber_PRB_31_5262_Si

def answer(a):
    atoms = bulk("Si", a=a)
    atoms.calc = Manybody(**StillingerWeber(Stillinger_Weber_PRB_31_5262_Si))
    return atoms.get_potential_energy()
`;

describeWith([phonopy], "beside phonopy and matscipy", () => {
  test("the thermal expansion of silicon, with their forces, phonons and fits", () => {
    const [volumes, temperatures] = [linspace(39.6, 41.6, 7), [100, 300, 800]];
    const [theirs] = askPython(QUASI_HARMONIC, [{ volumes, temperatures }], phonopy);
    const result = thermalExpansion(bulk("Si"), sw, { volumes, temperatures, mesh: 8, supercell: 3, form: "vinet" });
    result.table.objects().forEach((row, k) => {
      const ours = [
        row.volume,
        row.volumeExpansion,
        row.bulkModulus,
        row.gibbsEnergy,
        row.cp * 96485.33212,
        row.gruneisen,
      ];
      ours.forEach((value, c) =>
        expectNear(
          value / theirs[k][c],
          1,
          [1e-6, 3e-3, 1e-4, 1e-5, 1e-4, 3e-3][c],
          `${row.temperature} K, column ${c}`,
        ),
      );
    });
  });

  test("silicon's energy down to a strain of −0.08, where second neighbors are in range", () => {
    const constants = linspace(-0.08, 0.08, 21).map((strain) => 5.43095 * Math.sqrt(1 + 2 * strain));
    expectNear(
      constants.map((a) => evaluate(bulk("Si", { a }), sw).energy),
      askPython(UNIFORM_STRAIN, constants, phonopy),
      1e-6,
    );
  });
});
