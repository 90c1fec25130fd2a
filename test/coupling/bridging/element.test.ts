import { describe, expect, test } from "vitest";
import { shellMaterial } from "../../../dist/lib/coupling/bridging/model/material.js";
import { momentsOf, SolidShell } from "../../../dist/lib/coupling/bridging/model/solid-shell.js";
import { invert, symmetricEigen } from "../../../dist/lib/numerics/dense.js";
import { Random } from "../../../dist/lib/numerics/random.js";
import { tableOneLaw } from "./sheets.ts";

const EV_PER_A2 = 16.02176634;
const constants = Object.values(tableOneLaw.constants);
const graphene = shellMaterial(constants, false);
const [C11, C12] = constants.map((value) => value / EV_PER_A2);
const UNIFORM = momentsOf(() => 1);
// prettier-ignore
const CORNERS = [[-1, -1], [1, -1], [-1, 1], [1, 1]];
const [A, B, H] = [5, 3, 0.4];
const PLACES = [0, 3, 6, 9, 12, 15, 18, 21];
const single = (moments = UNIFORM, material = graphene) => new SolidShell(material, PLACES, [A, B, H], moments);

function respond(elements, displacements) {
  const forces = new Float64Array(displacements.length);
  return { energy: elements.reduce((sum, element) => sum + element.addForces(displacements, forces), 0), forces };
}

/** The unknowns of the element under x = F X. */
const deformed = (F) =>
  Float64Array.from([
    ...CORNERS.flatMap(([xi, eta]) => F.map((row, k) => row[0] * A * xi + row[1] * B * eta - [A * xi, B * eta, 0][k])),
    ...CORNERS.flatMap(() => F.map((row, k) => H * (row[2] - Number(k === 2)))),
  ]);

function stiffnessOf(elements, size, unknowns = [...Array(size).keys()]) {
  return unknowns.map((k) => {
    const [plus, minus] = [1e-6, -1e-6].map(
      (step) => respond(elements, new Float64Array(size).fill(step, k, k + 1)).forces,
    );
    return unknowns.map((j) => (minus[j] - plus[j]) / 2e-6);
  });
}

test("the weights of the hourglass terms are those of equations 39 and 44a", () => {
  [8 / 3, 8 / 3, 0].forEach((value, k) => expect(UNIFORM.lambdas[k]).toBeCloseTo(value, 12));
  // The second sample along ξ, at the first along η.
  const second = momentsOf((xi, eta) => Number(Math.abs(xi + 1 / 3) < 1e-9 && eta === -1));
  [405, 1485, 891].forEach((value, k) => expect(second.lambdas[k]).toBeCloseTo(value / 5400, 12));
  const cubic = momentsOf((xi, eta) => 1 + xi ** 3 * eta + xi ** 2);
  [8 / 3 + 8 / 5, 8 / 3 + 8 / 9, 8 / 15].forEach((value, k) => expect(cubic.lambdas[k]).toBeCloseTo(value, 12));
});

test.each([false, true])("the material is the library's law; armchair along x: %s", (isArmchair) => {
  const [stress, order] = [new Float64Array(3), isArmchair ? [1, 0, 2] : [0, 1, 2]];
  const strain = [0.08, -0.02, 0.05];
  const turned = Float64Array.from(order, (k) => strain[k]);
  expect(shellMaterial(constants, isArmchair).inPlane(turned, stress) * EV_PER_A2).toBeCloseTo(
    tableOneLaw.energy(strain),
    10,
  );
  tableOneLaw.stress(strain).forEach((value, k) => expect(stress[order[k]] * EV_PER_A2).toBeCloseTo(value, 9));
});

describe("the solid shell", () => {
  const sloped = momentsOf((xi, eta) => 0.5 + 0.3 * xi + 0.1 * eta + 0.1 * xi * eta);

  test("has forces that are minus the gradient of its energy", () => {
    const element = single(sloped, { ...graphene, c13: 4 });
    const state = new Random(3).fillNormal(new Float64Array(24)).map((value, k) => value * (k < 12 ? 0.3 : 0.05));
    respond([element], state).forces.forEach((force, k) => {
      const [plus, minus] = [1e-6, -1e-6].map((step) => respond([element], state.with(k, state[k] + step)).energy);
      expect(force).toBeCloseTo((minus - plus) / 2e-6, 5);
    });
  });

  test("has no force under a large rotation, and six modes without energy", () => {
    // prettier-ignore
    const turned = respond([single(sloped)], deformed([[2, -1, 2], [2, 2, -1], [-1, 2, 2]].map((row) => row.map((x) => x / 3))));
    expect(Math.max(...turned.forces.map(Math.abs))).toBeLessThan(1e-11);
    const { values } = symmetricEigen(stiffnessOf([single()], 24));
    expect(Math.max(...values.slice(0, 6).map(Math.abs))).toBeLessThan(1e-6);
    expect(values[6]).toBeGreaterThan(1e-3);
  });

  test("gives −∫ϑ P ∇N under a uniform strain, with a sloping weight too", () => {
    // prettier-ignore
    const F = [[1.06, 0.04, 0], [0, 0.98, 0], [0, 0, 1]];
    const [S11, S22, S12] = tableOneLaw
      .stress([(1.06 ** 2 - 1) / 2, (0.98 ** 2 + 0.04 ** 2 - 1) / 2, 1.06 * 0.04])
      .map((value) => value / EV_PER_A2);
    const P = F.map(([a, b]) => [a * S11 + b * S12, a * S12 + b * S22]);
    const { forces } = respond([single(sloped)], deformed(F));
    CORNERS.forEach(([xi, eta], corner) => {
      const gradient = [xi * B * (0.5 + (0.1 * eta) / 3), eta * A * (0.5 + (0.3 * xi) / 3)];
      P.forEach(([px, py], k) => expect(forces[3 * corner + k]).toBeCloseTo(-px * gradient[0] - py * gradient[1], 10));
    });
  });

  /** The deflection under a line load at the end, over that of a plate with the modulus C. The long sides are planes of symmetry. */
  function cantilever(material, modulus) {
    const [count, length, width, load] = [16, 250 * 2 * H, 10, 1];
    const nodes = 2 * (count + 1);
    const elements = Array.from({ length: count }, (_, k) => {
      const own = [2 * k, 2 * k + 2, 2 * k + 1, 2 * k + 3];
      const places = [...own, ...own.map((node) => node + nodes)].map((row) => 3 * row);
      return new SolidShell(material, places, [length / count / 2, width / 2, H], UNIFORM);
    });
    const free = [...Array(6 * nodes).keys()].filter((k) => Math.floor(k / 3) % nodes >= 2 && k % 3 !== 1);
    const compliance = invert(stiffnessOf(elements, 6 * nodes, free));
    const tips = [nodes - 2, nodes - 1].map((node) => free.indexOf(3 * node + 2));
    const deflection = ((compliance[tips[0]][tips[0]] + compliance[tips[0]][tips[1]]) * load) / 2;
    return deflection / ((load * length ** 3) / (3 * width * ((modulus * (2 * H) ** 2) / 12)));
  }

  test("bends as a plate with D = C11 t²/12 at a slenderness of 250, without locking", () => {
    expect((C11 * (2 * H) ** 2) / 12).toBeCloseTo(1.2, 2);
    expect(Math.abs(cantilever(graphene, C11) - 1)).toBeLessThan(0.003);
  });

  test("lets the thickness follow the bending, by its enhanced strain", () => {
    const isotropic = { ...shellMaterial(constants.slice(0, 2), false), c13: C12 };
    expect(Math.abs(cantilever(isotropic, C11 - C12 ** 2 / C11) - 1)).toBeLessThan(0.003);
  });
});
