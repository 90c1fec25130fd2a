import { describe, expect, test } from "vitest";
import { allElectron, atom, hartrees, inBohr } from "../support/electrons.ts";
import { BOHR, bulk, evaluate, groundState, HARTREE, vec } from "../support/library.ts";
import { differencedForce, differencedStress, expectNear } from "../support/physics.ts";

const radial = (options = {}) => allElectron({ discretization: "radial", ...options });
const kineticOf = ({ parts }) => parts["Thomas-Fermi"] + parts["von Weizsäcker"];

describe("the radial solver", () => {
  test("solves Schrödinger's hydrogen, and a helium ion", () => {
    const exact = { kinetic: "vw", xc: "none", hartree: false };
    const { energy, density, chemicalPotential } = groundState(atom("H"), radial(exact));
    expectNear([energy / HARTREE, chemicalPotential / HARTREE], [-0.5, -0.5], 1e-8);
    expectNear(density.at([0, BOHR, 0]) * BOHR ** 3, Math.exp(-2) / Math.PI, 1e-6);
    expectNear(hartrees(atom("He").with({ charge: 1 }), radial(exact)), -2, 1e-8);
    expectNear(hartrees(atom("H"), allElectron(exact)), -0.5, 1e-3);
  });

  test("neon meets the virial theorem and Kato's cusp", () => {
    const neon = groundState(atom("Ne"), radial({ xc: "exchange" }));
    expectNear([neon.energy / HARTREE, kineticOf(neon) / HARTREE], [-128.80157, 128.80157], 1e-4);
    const [center, beside] = [1e-6, 2e-6].map((r) => neon.density.at([r * BOHR, 0, 0]));
    expectNear(Math.log(beside / center) / 1e-6, (-2 * 10) / 0.2, 0.5);
    const correlated = groundState(atom("Ne"), radial());
    expectNear((correlated.energy + kineticOf(correlated)) / HARTREE, -0.4534, 1e-4);
    expectNear(hartrees(atom("Ne"), radial({ xc: "pz81" })) - correlated.energy / HARTREE, -0.006, 1e-3);
  });

  test.each(["H", "Ar", "Fe", "Au", "U"])("finds a minimum for %s and its cation, with any lambda", (element) => {
    for (const lambda of [1 / 9, 1])
      for (const charge of [0, 0.5]) {
        const state = groundState(atom(element).with({ charge }), radial({ lambda, xc: "exchange" }));
        expectNear(-kineticOf(state) / state.energy, 1, 1e-5);
      }
  });
});

describe("spectral elements", () => {
  test.each([
    ["Ne", 1 / 9, 0],
    ["Na", 1 / 5, 1],
    ["Ar", 1, 0],
  ])("%s is within 3 mHa of the radial solver", (element, lambda, charge) => {
    const ion = atom(element).with({ charge }).translate([0.3, 1, -2]);
    const [found, exact] = [allElectron, radial].map((make) => groundState(ion, make({ lambda })));
    expectNear(found.energy, exact.energy, 3e-3 * HARTREE);
    expectNear(found.chemicalPotential, exact.chemicalPotential, 0.01);
    expectNear(found.coulombParts.hartree, exact.coulombParts.hartree, 0.01 * HARTREE);
    expectNear(found.potential.at([1, 1, -2]), exact.potential.at([1, 1, -2]), 0.01);
  });

  const rough = allElectron({ accuracy: 0.01 });

  test("a molecule in any direction has the force of its energy", () => {
    const axis = [1 / 3, 2 / 3, -2 / 3];
    const [turned, straight] = [axis, [0, 0, 1]].map((own) => inBohr(["He", "H"], [0, 0, 0], vec.scale(own, 2)));
    const { energy, forces } = evaluate(turned, rough);
    const at = (distance) =>
      evaluate(
        straight.with({
          positions: [
            [0, 0, 0],
            [0, 0, distance * BOHR],
          ],
        }),
        rough,
      ).energy;
    const pull = (at(2.01) - at(1.99)) / (0.02 * BOHR);
    expect(Math.abs(pull)).toBeGreaterThan(1);
    expectNear(energy, evaluate(straight, rough).energy, 1e-6);
    expectNear(forces, [vec.scale(axis, pull), vec.scale(axis, -pull)], 0.02);
  });

  test("two distant atoms have twice the energy of one", () => {
    expectNear(hartrees(inBohr("He", [0, 0, 0], [0, 0, 25]), rough), 2 * hartrees(atom("He"), rough), 2e-5);
  });

  test("a crystal has one energy and stress in its skewed and its cubic cell", () => {
    const [skewed, cubic] = [false, true].map((cubic) => bulk("H", { lattice: "bcc", a: 1.7, cubic }));
    const [own, other] = [skewed, cubic].map((crystal) => evaluate(crystal, allElectron()));
    expectNear(own.energyPerAtom, other.energyPerAtom, 3e-4 * HARTREE);
    expect(Math.abs(own.pressure)).toBeGreaterThan(5);
    expectNear(own.stress, other.stress, 0.1);
    expectNear([own.stress[0], own.stress[5]], differencedStress(skewed, allElectron(), [0, 5], 1e-3), 0.05);
  });

  test("nuclei in a crystal have the forces of its energy", () => {
    const crystal = bulk("H", { lattice: "bcc", a: 1.7, cubic: true });
    const moved = crystal.with({ positions: [[0.2, 0.1, -0.15], crystal.positions[1]] });
    expectNear(evaluate(moved, rough).forces[0], differencedForce(moved, rough, 0, 2e-3), 0.01);
  });
});
