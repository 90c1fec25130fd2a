import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ShellSystem } from "../../dist/lib/continuum/shell/shell-system.js";
import { Stage } from "../../dist/lib/continuum/statics/loaded-system.js";
import { symmetricEigen } from "../../dist/lib/numerics/dense.js";
import { Random } from "../../dist/lib/numerics/random.js";
import { forEachEntry, multiply } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { sheetLaw, shell, vec } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";
import { mos2, N_PER_M } from "../support/shells.ts";

const graphene = shell.graphene();
const wei = sheetLaw({
  ...{
    C11: 358.1,
    C12: 60.4,
    C111: -2817,
    C112: -337.1,
    C222: -2693.3,
    C1111: 13416.2,
    C1112: 759,
    C1122: 2582.8,
    C2222: 10358.9,
  },
  ...{ C11111: -31383.8, C11112: -88.4, C11122: -12960.5, C12222: -13046.6, C22222: -33446.7 },
});

describe("a material point", () => {
  test("meets the closed form, and the moduli of Table 2", () => {
    const { energy, stress } = shell.materialPoint(graphene, [1.2, 0.95], { latticeAngle: 10 });
    expectNear([energy, ...stress], [4.915144, 37.85818, -11.27289, 0.29619], 6e-6);
    const [gga, lda] = ["gga", "lda"].map((constants) => shell.materialPoint(shell.graphene({ constants }), [1, 1]));
    expectNear([gga.youngModulus, lda.youngModulus], [349.6, 353.38], 0.006);
    expectNear([gga.poissonRatio, lda.poissonRatio], [0.2043, 0.2031], 6e-5);
  });

  test("is unchanged by a rotation or a turn of the lattice by 60°, and a turn by 30° flips J3", () => {
    const stretch = fc.double({ min: 0.85, max: 1.25, noNaN: true });
    const angle = fc.double({ min: -3, max: 3, noNaN: true });
    const property = fc.property(stretch, stretch, angle, angle, (a, b, turn, lattice) => {
      const at = (F, latticeAngle) => shell.materialPoint(graphene, F, { latticeAngle }).energy;
      const [c, s, degrees] = [Math.cos(turn), Math.sin(turn), (lattice * 180) / Math.PI];
      expect(
        at(
          [
            [c * a, -s * b],
            [s * a, c * b],
          ],
          degrees + 60,
        ),
      ).toBeCloseTo(at([a, b], degrees), 9);
      const J3 = (Math.log(a / b) / 2) ** 3 * Math.cos(6 * lattice);
      expect(at([a, b], degrees) - at([a, b], degrees + 30)).toBeCloseTo(
        2 * (94.65 - 4393.26 * Math.log(a * b) ** 2) * J3,
        9,
      );
    });
    fc.assert(property, { seed: 4, numRuns: 30 });
  });

  test("loses its ellipticity where the shear modulus vanishes, or at the uniaxial peak", () => {
    const biaxial = shell.stressCurve(graphene, { path: "biaxial", points: 2 });
    expect(biaxial.ellipticUpTo).toBeCloseTo(Math.exp(Math.log(172.18 / 27.03) / 5.16 / 2), 7);
    const { peak, ellipticUpTo } = shell.stressCurve(graphene, { latticeAngle: 30, points: 2 });
    expectNear([peak.stress / 38.6, peak.stretch, ellipticUpTo], [1, 1.2462, 1.2462], 1e-4);
  });

  test("of the fifth-order law is that law, with armchair as its axis 1", () => {
    const F = [
      [1.1, 0.04],
      [0, 0.98],
    ];
    const strain = [(0.04 ** 2 + 0.98 ** 2 - 1) / 2, (1.1 ** 2 - 1) / 2, 1.1 * 0.04];
    expect(shell.materialPoint(shell.fifthOrder(wei, { bending: 1 }), F).energy).toBeCloseTo(wei.energy(strain), 10);
  });

  test("bends as Canham says", () => {
    const { energy, moment } = shell.materialPoint(shell.graphene({ bending: 2 }), [1, 1], { curvature: [0.1, -0.03] });
    expectNear([energy / N_PER_M, ...moment], [0.1 ** 2 + 0.03 ** 2, 0.2, -0.06, 0], 1e-12);
  });

  test("of the user's formula has its derivatives, and a bad formula is named", () => {
    const own = shell.material({
      membrane: "J = sqrt(C11 C22 - C12^2)\n K/2 * log(J)^2 + G/2 * ((C11 + C22)/J - 2)",
      parameters: { K: 200, G: 150 },
    });
    expect(shell.materialPoint(own, [1, 1]).youngModulus).toBeCloseTo((4 * 200 * 150) / 350, 9);
    expect(() => shell.material({ membrane: "k * C13" })).toThrow(/k is not known/);
    expect(() => shell.material({ membrane: "abs(C11)" })).toThrow(/the functions are/);
    expect(() => shell.material({ membrane: "sqrt(C12^2)" })).toThrow(/not finite/);
    expect(() => shell.material({ membrane: '"x"; process' })).toThrow(/only numbers/);
  });
});

const systemOf = (surface, material, actions = {}) =>
  new ShellSystem(
    "test",
    { mesh: surface.mesh, material, start: new Float64Array(3 * surface.nodeCount) },
    actions,
    [1],
  );

const saddle = shell.patch((u, v) => [20 * u + 4 * v + 25, 16 * v + 3 * u * u, 4 + u * u - 1.5 * u * v + v], {
  elements: 2,
  latticeAngle: 10,
});
const panel = shell.tube({ radius: 10, length: 12, angle: 70, elements: [2, [0, 1, 3]], degree: 3 });
const rim = shell.cavity({ radius: 40, fillet: 30 });
const holes = shell.substrate(shell.holeArray({ spacing: 100, depth: 10, radius: 40 }));
const allEdges = saddle.edgeNames.map((edge) => shell.hold(edge));

describe.each([
  [
    "graphene in contact",
    saddle,
    graphene,
    0.08,
    {
      contacts: [
        shell.adhesion(rim, { energy: 3 }),
        shell.indenter({ radius: 9, center: [37, 9, 14], displacement: [0, 0, -2] }),
      ],
    },
  ],
  ["graphene with equal stretches", shell.plate({ size: [9, 7], elements: 2 }), graphene, 0, {}],
  ["a layer on a substrate", saddle, mos2(), 0.03, { contacts: [shell.vanDerWaals(holes)] }],
  [
    "the fifth-order law on a NURBS",
    panel,
    shell.fifthOrder(wei, { bending: 1.5 }),
    0.05,
    { loads: [shell.edgeForce("top", [1, 2, 3]), shell.bodyForce([1, 0, 2])] },
  ],
  ["a pressure within held edges", saddle, mos2(), 0.05, { supports: allEdges, loads: [shell.pressure(50)] }],
  [
    "follower loads",
    saddle,
    mos2(),
    0.05,
    { loads: [shell.pressure(50), shell.edgeMoment("left", 9), shell.edgeMoment("top", -7)] },
  ],
])("%s", (title, surface, material, size, actions) => {
  const [system, random] = [systemOf(surface, material, actions), new Random(1)];
  const u = surface.mesh.positions.map((value, k) => (k % 3 < 2 ? size * value : 0) + size * random.normal());
  const direction = u.map(() => random.normal());
  const at = (step) => {
    const gradient = new Float64Array(u.length);
    return {
      energy: system.evaluate(
        u.map((value, k) => value + step * direction[k]),
        1,
        gradient,
      ),
      gradient,
    };
  };
  const [before, here, after] = [-1e-5, 0, 1e-5].map(at);

  test("has a tangent and forces that meet finite differences", () => {
    const change = multiply(system.tangent(u, 1), direction);
    expectNear(
      [...change],
      [...after.gradient.map((value, k) => (value - before.gradient[k]) / 2e-5)],
      1e-8 * vec.norm(change),
    );
    expect(system.isConservative).toBe(title !== "follower loads");
    const slope = vec.dot(here.gradient, direction);
    if (system.isConservative) expectNear((after.energy - before.energy) / 2e-5, slope, 1e-7 * (1 + Math.abs(slope)));
  });
});

test("a rigid motion changes no energy, and a relaxed free patch has six zero modes", () => {
  const [system, { positions }] = [systemOf(saddle, mos2()), saddle.mesh];
  const moved = positions.map((value, k) => positions[k - (k % 3) + ((k + 1) % 3)] + 5 - value);
  expect(Math.abs(system.evaluate(moved, 0, moved.slice()))).toBeLessThan(1e-20);
  const rows = Array.from(positions, () => new Float64Array(positions.length));
  forEachEntry(system.tangent(moved, 0), (row, column, value) => (rows[row][column] = value));
  const { values } = symmetricEigen(rows);
  expectNear(values.slice(0, 6), [0, 0, 0, 0, 0, 0], 1e-11);
  expect(values[6]).toBeGreaterThan(1e-3);
});

test("Newton's method converges quadratically", () => {
  const system = systemOf(panel, graphene, {
    loads: [shell.pressure(3)],
    supports: panel.edgeNames.map((edge) => shell.hold(edge)),
  });
  const stage = new Stage(system, 1);
  const [q, gradient] = [0, 0].map(() => new Float64Array(stage.reduction.free.length));
  const sizes = [0, 1, 2, 3, 4].map(() => {
    stage.evaluate(q, gradient);
    q.set(stage.linearStep(stage.reduction.expand(q)));
    return vec.norm(gradient);
  });
  expect(Math.log(sizes[3] / sizes[2]) / Math.log(sizes[2] / sizes[1])).toBeGreaterThan(1.8);
  expect(sizes[4]).toBeLessThan(1e-10 * sizes[0]);
});

test("a distorted mesh under a homogeneous stretch has the closed form's stress", () => {
  // The lattice's angle is from the first direction, which here is x everywhere.
  const distorted = shell.patch((u, v) => [20 * u + 5 * u * (1 - u) * v + 3 * v * v, 15 * v + 2 * v * v, 0], {
    elements: [[0, 1, 3, 4], 3],
    latticeAngle: 10,
  });
  const displacement = ([x, y]) => [0.2 * x, -0.05 * y, 0];
  const supports = [
    shell.hold("all", { directions: "z" }),
    ...distorted.edgeNames.map((edge) => shell.hold(edge, { displacement })),
  ];
  const { final } = shell.solve(distorted, graphene, { supports, steps: 2, buckling: "ignore", tolerance: 1e-11 });
  const [ea, l, phi] = [Math.log(1.2 * 0.95), Math.log(1.2 / 0.95) / 2, Math.PI / 3];
  const [mu, eta] = [172.18 - 27.03 * Math.exp(5.16 * ea), 94.65 - 4393.26 * ea ** 2];
  const V =
    93.84 * 1.53 ** 2 * ea * Math.exp(-1.53 * ea) -
    2 * 27.03 * 5.16 * Math.exp(5.16 * ea) * l ** 2 -
    2 * 4393.26 * ea * l ** 3 * Math.cos(phi);
  const shear = 2 * mu * l + 1.5 * eta * l ** 2 * Math.cos(phi);
  const wanted = [(V + shear) / 1.14, (V - shear) / 1.14, (6 * eta * l ** 3 * Math.sin(phi)) / (1.2 ** 2 - 0.95 ** 2)];
  for (const { stressXX, stressYY, stressXY } of final.fields({ divisions: 3 }))
    expectNear([stressXX, stressYY, stressXY], wanted, 1e-9);
});

test("adhesion has its least energy at h0, and its greatest pull 1.466 Γ/h0 at 1.165 h0", () => {
  const plate = shell.plate({ size: [1, 1], elements: 1, origin: [0, 0, 3.4] });
  const options = {
    supports: [shell.hold("all", { displacement: [0, 0, 3.4] })],
    contacts: [shell.adhesion(shell.flatSurface(), { energy: N_PER_M })],
  };
  const { states } = shell.solve(plate, graphene, { ...options, steps: [0, 0.155, 0.165, 0.175] });
  const pulls = states.map(({ forces }) => -3.4 * forces.adhesion.force[2]);
  expectNear([states[0].energy, pulls[0], pulls[2]], [-1, 0, 1.466], 3e-4);
  expect(pulls[2]).toBe(Math.max(...pulls));
  expect(states[2].forces.all.force[2]).toBeCloseTo(pulls[2] / 3.4, 10);
});
