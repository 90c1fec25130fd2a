import { describe, expect, test } from "vitest";
import { ElectronicEnergy } from "../../lib/ofdft/electronic-energy.ts";
import { GridIons } from "../../lib/ofdft/grid/grid-ions.ts";
import { layOutGrid } from "../../lib/ofdft/grid/layout.ts";
import { superpose } from "../../lib/ofdft/grid/spheres.ts";
import { goodwinNeedsHeine } from "../../lib/ofdft/ions/goodwin-needs-heine.ts";
import { smearedIon } from "../../lib/ofdft/ions/smeared-ion.ts";
import { atomicDensity } from "../../lib/ofdft/radial/atomic-density.ts";
import { ATOM, cube, PAPER } from "../support/electrons.ts";
import {
  BOHR,
  builtinPotential,
  bulk,
  createStructure,
  equationOfState,
  evaluate,
  groundState,
  HARTREE,
  ofdft,
  vec,
} from "../support/library.ts";
import {
  differencedForce,
  differencedStress,
  expectConsistentDerivatives,
  expectNear,
  rippled,
} from "../support/physics.ts";

const atoms = (...positions) => createStructure({ species: "Al", positions });

test("the pseudopotential has its tabulated values", () => {
  expectNear(
    [0, 1, 2, 4, 9].map(goodwinNeedsHeine.potentialAt),
    [0.584948, -1.063118, -1.596533, -0.754175, -1 / 3],
    2e-6,
  );
});

describe("isolated", () => {
  test("the atom, and the Al14 cube", () => {
    expectNear(evaluate(atoms([1, 2, 3]), ofdft(PAPER)).energy, ATOM, 2e-5 * HARTREE);
    const state = groundState(cube(7.822), ofdft(PAPER));
    expectNear(ATOM - state.energyPerAtom, 0.9756, 0.002);
    expect(state.grid).toMatchObject({ discretization: "spectral-elements", mirrors: 3 });
    expectNear(
      [Object.values(state.parts).reduce((sum, part) => sum + part), state.density.integral],
      [state.energy, 42],
      1e-8,
    );
  });

  test("a cluster has the same energy as in a large periodic box of plane waves", () => {
    const boxed = cube(8).with({
      cell: [
        [0, 14, 14],
        [14, 0, 14],
        [14, 14, 0],
      ],
    });
    const { energyPerAtom } = evaluate(cube(8), ofdft());
    expectNear(energyPerAtom, evaluate(boxed, ofdft({ accuracy: 0.01 })).energyPerAtom, 0.001);
    // By cosine transforms in separate code, converged in the box and the spacing to 1e-5 eV.
    expectNear(energyPerAtom, -59.22347, 0.001);
  });

  test("the dimer, with and without mirrors, and turned", () => {
    const dimer = atoms([0, 0, 0], [0, 0, 4.6 * BOHR]);
    const [folded, whole] = [true, false].map((symmetry) => groundState(dimer, ofdft({ ...PAPER, symmetry })));
    expectNear(folded.energy, -117.8267, 0.001);
    expectNear((folded.forces[1][2] * BOHR) / HARTREE, 0.01551, 2e-5);
    expectNear(
      [whole.energy, whole.forces, whole.density.at([-0.3, 0.4, 0.9])],
      [folded.energy, folded.forces, folded.density.at([-0.3, 0.4, 0.9])],
      2e-4,
    );
    expectNear(
      evaluate(atoms([0, 0, 0], vec.scale([0, 0.6, 0.8], 4.6 * BOHR)), ofdft(PAPER)).energy,
      folded.energy,
      0.002,
    );
  });

  test("the energy of a density does not depend on the width of the ions' Gaussians", () => {
    const dimer = atoms([0, 0, 0], [0, 0, 2.5]);
    const { ions, functional } = ofdft().prepare(dimer).problem;
    const { grid, mirrors, geometry } = layOutGrid(
      { positions: dimer.data.positions.map((x) => x / BOHR) },
      {
        species: dimer.species,
        pbc: dimer.pbc,
        innermost: [0, 0],
        usesMirrors: true,
        hasNuclei: false,
        looseness: 1,
        wavenumber: 4.5,
      },
    );
    const [density] = superpose(
      grid,
      geometry.positions,
      ions.map((ion) => atomicDensity(ion, functional)),
    );
    const modes = density.map((rho, i) => Math.sqrt(Math.abs(rho)) * grid.rootWeights[i]);
    grid.toModes(modes, modes);
    const [usual, ...others] = [1, 0.8, 1.2].map((width) => {
      const kinds = ions.map((ion) => smearedIon(ion, functional.lambda, 1e-3, width));
      const placed = new GridIons(grid, mirrors, kinds, geometry, dimer.pbc);
      const energy = new ElectronicEnergy(grid, placed, functional, 6).evaluate(modes, new Float64Array(grid.size));
      return { total: energy * HARTREE, ofIons: placed.pairEnergy * HARTREE };
    });
    for (const { total, ofIons } of others) {
      expect(Math.abs(ofIons - usual.ofIons)).toBeGreaterThan(10);
      expectNear(total, usual.total, 1e-3);
    }
  });

  test("the force in the dimer is the slope of its energy, to 1e-6 hartree/bohr", () => {
    const calculator = ofdft(PAPER).prepare(atoms([0, 0, 0], [0, 0, 1]), { motion: true });
    const at = (bohr) =>
      calculator.compute(atoms([0, 0, (-bohr * BOHR) / 2], [0, 0, (bohr * BOHR) / 2]).data, "forces");
    const [here, above, below] = [4.6, 4.605, 4.595].map(at);
    expectNear((here.forces[5] * BOHR) / HARTREE, (below.energy - above.energy) / 0.01 / HARTREE, 1e-6);
  });

  test("a density with a long tail does not feel the walls", () => {
    const [own, radial] = [undefined, "radial"].map(
      (discretization) => evaluate(atoms([0, 0, 0]), ofdft({ lambda: 6, discretization })).energy,
    );
    expectNear(own, radial, 1e-3);
  });

  test("the forces of a charged cluster are the derivatives of its energy, also where a mirror breaks", () => {
    const ion = atoms([0, 0, 0], [2.6, 0.2, 0], [1, 2.3, 0]).with({ charge: 1 });
    const model = ofdft({ accuracy: 0.02 });
    expectNear(evaluate(ion, model).forces[0], differencedForce(ion, model, 0, 2e-3), 1e-3);
  });

  test("the forces on ions sum to zero, though the grid stays where it is", () => {
    const { forces, maxForce } = evaluate(atoms([0, 0, 0], [2.4, 0.2, 0], [1, 2.1, 0]), ofdft());
    expect(maxForce).toBeGreaterThan(0.2);
    expectNear(forces.reduce(vec.add), [0, 0, 0], 2e-3);
  });

  test("the chemical potential is dE/dN, and a cation's field reaches infinity", () => {
    const ion = (charge) => groundState(atoms([0, 0, 0]).with({ charge }), ofdft());
    expectNear((ion(0.99).energy - ion(1.01).energy) / 0.02, ion(1).chemicalPotential, 2e-3);
    // Two ions with hardly any electrons repel as point charges.
    const pair = evaluate(atoms([0, 0, 0], [0, 0, 12 * BOHR]).with({ charge: 5.9998 }), ofdft()).energy;
    expectNear(pair - 2 * ion(2.9999).energy, (HARTREE * 2.9999 ** 2) / 12, 5e-3);
  });
});

describe("periodic", () => {
  test("bulk aluminum by finite elements", () => {
    const eos = equationOfState(bulk("Al", { cubic: true }), ofdft({ ...PAPER, discretization: "spectral-elements" }));
    expectNear(Math.cbrt(eos.v0) / BOHR, 8.079, 0.005);
    expectNear(eos.bulkModulus, 49.7, 1);
    expectNear(eos.e0PerAtom, -60.4721, 0.002);
  });

  test.each([
    [PAPER, 8.079, 49.7, -60.4721],
    [{}, 8.001, 56.3, -60.2208],
    [{ kinetic: "wang-teter" }, 7.629, 72.4, -58.3305],
  ])("the primitive cell with %o", (options, a, modulus, energy) => {
    const eos = equationOfState(bulk("Al"), ofdft(options));
    expectNear([Math.cbrt(4 * eos.v0) / BOHR, eos.e0], [a, energy], 0.001);
    expectNear(eos.bulkModulus, modulus, 0.2);
  });

  test.each(["tf-vw", "wang-teter"])(
    "forces and stress of %s in a skewed cell are the derivatives of the energy",
    (kinetic) => {
      const crystal = rippled(bulk("Al").repeat([2, 1, 1]), 0.2).deform([
        [1.02, 0.03, 0],
        [0, 0.97, -0.02],
        [0.01, 0, 1],
      ]);
      expectConsistentDerivatives(crystal, ofdft({ kinetic }), 5e-4, 5e-3, 1e-3);
    },
  );

  test("elements and plane waves agree on energy, forces, all of the stress, and the density", () => {
    const turn = [
      [0.6, 0.8, 0],
      [-0.8, 0.6, 0],
      [0, 0, 1],
    ];
    const crystal = rippled(bulk("Al", { cubic: true }), 0.2).deform(turn);
    const [elements, waves] = ["spectral-elements", "fourier"].map((discretization) =>
      groundState(crystal, ofdft({ kinetic: "wang-teter", discretization })),
    );
    expect(Math.abs(waves.stress[3])).toBeGreaterThan(0.05);
    expectNear(
      [elements.energy, elements.forces, elements.density.at([9, -1, 0.7])],
      [waves.energy, waves.forces, waves.density.at([9, -1, 0.7])],
      1e-3,
    );
    expectNear(elements.stress, waves.stress, 0.01);
  });

  test("a sheet is the same with open faces as in a periodic vacuum", () => {
    const sheet = createStructure({
      species: "Al",
      positions: [[0, 0, 0]],
      cell: [
        [2.7, 0, 0],
        [0, 2.9, 0],
        [0, 0, 20],
      ],
      pbc: [true, true, false],
    });
    const open = evaluate(sheet, ofdft());
    expectNear(open.energy, evaluate(sheet.with({ pbc: true }), ofdft({ discretization: "fourier" })).energy, 1e-3);
    expectNear(open.stress, [...differencedStress(sheet, ofdft(), [0, 1], 1e-3), 0, 0, 0, 0], 2e-3);
  });

  test("a slice of the density is a table and a heat map", () => {
    const { density } = groundState(bulk("Al", { a: 4 }), ofdft());
    const slice = density.slice({ normal: "x", at: 0, points: 5 });
    expect([slice.columnNames(), slice.numRows()]).toEqual([["y", "z", "density"], 25]);
    expectNear(slice.object(1).density, density.at([0, 0, 1]), 1e-12);
    expect(density.plot().spec.mark.type).toBe("rect");
  });
});

test("what cannot be computed is refused", () => {
  expect(() => evaluate(bulk("Al"), ofdft({ maxIterations: 2 }))).toThrow("did not converge");
  const unbounded = ofdft({ terms: [{ name: "cubic", energyDensity: (density) => -500 * density ** 3 }] });
  expect(() => evaluate(bulk("Al"), unbounded)).toThrow("collapsed");
  expect(() => evaluate(atoms([0, 0, 0]), unbounded)).toThrow("free atom");
  expect(() => ofdft({ pseudopotentials: { al: "all-electron" } })).toThrow("Write the symbol");
  expect(() => evaluate(bulk("Cu"), ofdft())).toThrow("no pseudopotential for Cu");
  expect(() => evaluate(atoms([0, 0, 0]), ofdft({ kinetic: "wang-teter" }))).toThrow("periodic");
  expect(() => evaluate(bulk("Al").with({ charge: 1 }), ofdft())).toThrow("neutral");
  expect(() => evaluate(atoms([0, 0, 0], [900, 0, 0], [0, 900, 0], [0, 0, 900]), ofdft())).toThrow(
    /needs about .* GiB/,
  );
  expect(() => evaluate(atoms([0, 0, 0], [900, 900, 900]), ofdft())).toThrow("too long");
  expect(() => groundState(bulk("Al"), builtinPotential("ercolessi-adams"))).toThrow("no electrons");
});

test("Wang-Teter warns of a vacuum", () => {
  const warningsAt = (a) => evaluate(bulk("Al", { a }), ofdft({ kinetic: "wang-teter" })).warnings;
  expect([warningsAt(4.4), warningsAt(12)]).toEqual([[], [expect.stringContaining("vacuum")]]);
});
