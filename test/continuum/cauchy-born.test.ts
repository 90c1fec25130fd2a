import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  builtinPotential,
  cauchyBorn,
  evaluate,
  linspace,
  loadResult,
  nanotube,
  relax,
  saveResult,
  shell,
  tersoff,
  vec,
} from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";

const { material, point, response, tube } = cauchyBorn;
const brenner = builtinPotential("brenner-1990-2");
const folder = scratchFolder();
const RULES = ["exponential", "higher-order", "standard"];
const [chords, taylor, standard] = RULES.map((rule) => material(brenner, { rule }));
const rowOf = (...args) => response(...args).table.object(0);

/** F and G from the 15 numbers of the tangent's order. */
const gradientsOf = (g) => [
  [0, 1, 2].map((c) => [g[c], g[3 + c]]),
  [0, 1, 2].map((c) => [
    [g[6 + c], g[12 + c]],
    [g[12 + c], g[9 + c]],
  ]),
];
const jets = Array.from({ length: 15 }, (_, k) => Number(k === 0 || k === 4) + 0.07 * Math.sin(k * k + 1));

describe("a material point", () => {
  test("has Brenner's flat sheets", () => {
    const first = material(builtinPotential("brenner-1990-1"));
    expectNear([first.bond, chords.bond], [1.41945, 1.45068], 6e-6);
    expectNear([first.flatEnergyPerAtom, chords.flatEnergyPerAtom], [-7.376719, -7.375628], 1e-6);
  });

  const sheets = RULES.flatMap((rule) => [
    ["brenner-1990-2", rule, true],
    ["tersoff-bn", rule, true],
    ["stillinger-weber", rule, false],
  ]);
  test.each(sheets)("of %s by the %s rule has the stresses and tangent of its energy", (name, rule, innerShift) => {
    const sheet = material(builtinPotential(name), { rule, innerShift });
    const at = (g) => point(sheet, ...gradientsOf(g));
    const forcesOf = ({ stress: P, doubleStress: Q }) =>
      [
        P.map((row) => row[0]),
        P.map((row) => row[1]),
        Q.map((q) => q[0][0]),
        Q.map((q) => q[1][1]),
        Q.map((q) => 2 * q[0][1]),
      ].flat();
    const here = at(jets);
    jets.forEach((value, k) => {
      const [above, below] = [1e-5, -1e-5].map((step) => at(jets.with(k, value + step)));
      expectNear((above.energy - below.energy) / 2e-5, forcesOf(here)[k], 2e-6);
      expectNear(vec.scale(vec.subtract(forcesOf(above), forcesOf(below)), 1 / 2e-5), here.tangent[k], 1e-4);
      expectNear(
        here.tangent.map((row) => row[k]),
        here.tangent[k],
        1e-9,
      );
    });
  });

  test("is unchanged by a rotation", () => {
    const property = fc.property(
      fc.double({ min: -3, max: 3, noNaN: true }),
      fc.nat(2),
      fc.nat(2),
      (angle, axis, rule) => {
        const [sheet, c, s] = [[chords, taylor, standard][rule], Math.cos(angle), Math.sin(angle)];
        const turned = jets.slice();
        for (let k = 0; k < 15; k += 3) {
          const [i, j] = [k + axis, k + ((axis + 1) % 3)];
          [turned[i], turned[j]] = [c * jets[i] - s * jets[j], s * jets[i] + c * jets[j]];
        }
        expect(point(sheet, ...gradientsOf(turned)).energy).toBeCloseTo(point(sheet, ...gradientsOf(jets)).energy, 10);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 30 });
  });

  test("by the exponential rule has the chords of a sphere", () => {
    const [radius, frozen] = [4, material(brenner, { innerShift: false })];
    const { bonds } = point(frozen, ...gradientsOf([1, 0, 0, 0, 1, 0, 0, 0, 1 / radius, 0, 0, 1 / radius, 0, 0, 0]));
    expectNear(bonds, new Array(3).fill(2 * radius * Math.sin(frozen.bond / (2 * radius))), 1e-12);
  });

  test("is a shell's material, isotropic when flat, and stiffer without the inner shift", () => {
    for (const [n, m] of [
      [3000, 0],
      [2000, 2000],
      [3000, 1000],
    ]) {
      const { axialModulus: E, poissonRatio: nu, shearModulus } = tube(n, m, taylor);
      expectNear([E, 1000 * nu, shearModulus], [705.88, 412.3, E / (2 * (1 + nu))], 0.01);
    }
    const { youngModulus, poissonRatio } = shell.materialPoint(material(brenner, { innerShift: false }), [1, 1]);
    expectNear([youngModulus / 334, poissonRatio], [1.011, 0.158], 6e-4);
  });
});

describe("a relaxed tube", () => {
  test("meets the printed (9, 6) and (5, 5)", () => {
    const { diameter, bonds, angles, energyPerAtom } = tube(9, 6, chords);
    expectNear([diameter, ...bonds], [10.4973, 1.45205, 1.4533, 1.45164], 1e-4);
    expectNear(angles, [119.133, 120.082, 119.365], 0.01);
    expectNear([energyPerAtom, tube(5, 5, taylor).hoopStretch], [-7.33569, 0.98606], 2e-5);
  });

  test.each(["brenner-1990-2", "tersoff-bn", "lindsay-broido", "stillinger-weber"])(
    "of %s is at rest as atoms",
    (name) => {
      const model = builtinPotential(name);
      for (const [n, m] of [
        [10, 0],
        [6, 6],
        [8, 2],
        [2, 8],
      ]) {
        const own = tube(n, m, material(model));
        const atoms = own.structure({ cells: 2 });
        const { energy, maxForce, stress } = evaluate(atoms, model);
        expectNear([maxForce, stress[2]], [0, 0], 1e-7);
        // A periodic chiral tube is kept from twisting.
        const excess = energy / atoms.atomCount - own.energyPerAtom;
        if (m === 0 || n === m) expectNear(excess, 0, 1e-10);
        else expect(excess).toBeGreaterThan(1e-5);
      }
    },
  );

  test("that is chiral has its twist in an open piece", () => {
    const own = tube(8, 2, chords);
    const atoms = own.structure({ cells: 3, periodic: false });
    const inner = evaluate(atoms, brenner).forces.filter(
      (_, k) => Math.abs(atoms.positions[k][2] / own.period - 1.5) < 0.5,
    );
    expect(inner.length).toBeGreaterThan(50);
    expectNear(
      inner,
      inner.map(() => [0, 0, 0]),
      1e-7,
    );
  });

  test("of boron nitride is what relaxing the atoms gives", () => {
    const model = builtinPotential("tersoff-bn");
    const { energy, structure } = relax(nanotube(7, 7, { sheet: "h-BN" }), model, { relaxCell: true });
    const { energyPerAtom, period } = tube(7, 7, material(model));
    expectNear([energyPerAtom, period], [energy / structure.atomCount, structure.cell[2][2]], 1e-5);
  });

  test("warns if its two elements would not share a radius", () => {
    const shape = {
      A: 1393.6,
      B: 346.74,
      lambda1: 3.4879,
      lambda2: 2.2119,
      n: 0.72751,
      c: 38049,
      d: 4.3484,
      cosTheta0: -0.57058,
      R: 1.95,
      D: 0.15,
    };
    const triplets = [..."BN"].flatMap((i) => [..."BN"].flatMap((j) => [..."BN"].map((k) => `${i}-${j}-${k}`)));
    const model = tersoff(
      Object.fromEntries(triplets.map((key) => [key, { ...shape, beta: key[0] === "B" ? 1.2e-7 : 1.9e-7 }])),
    );
    const own = tube(8, 0, material(model));
    expect(evaluate(own.structure({ cells: 2 }), model).maxForce).toBeGreaterThan(0.01);
    expect(own.warnings.join()).toMatch("two radii");
    expect(response(8, 0, material(model), { strain: 0.01 }).warnings).toEqual(own.warnings);
    expect(tube(8, 0, material(builtinPotential("tersoff-bn"))).warnings).toEqual([]);
  });

  test("has the bending stiffness of the sheet, which the standard rule lacks", () => {
    const stiffnesses = [chords, taylor, standard].map((sheet) => {
      const { radius, rollingEnergy } = tube(200, 50, sheet);
      return (2 * radius ** 2 * rollingEnergy) / sheet.areaPerAtom;
    });
    expectNear(stiffnesses, [0.797, 0.797, 0], 5e-4);
    const [narrow, wide] = [20, 40].map((n) => tube(n, n, chords).energyPerAtom - tube(n, n, taylor).energyPerAtom);
    expectNear(Math.log2(narrow / wide), 4, 0.01);
  });

  test("has reciprocal Poisson ratios, and more energy without the inner shift", () => {
    const own = tube(10, 0, taylor);
    expectNear(own.hoopPoissonRatio * own.axialModulus, own.poissonRatio * own.hoopModulus, 1e-9);
    expect(tube(10, 0, material(brenner, { rule: "higher-order", innerShift: false })).energyPerAtom).toBeGreaterThan(
      own.energyPerAtom + 1e-5,
    );
  });
});

describe("a uniform response", () => {
  test("couples strain and twist as symmetry demands", () => {
    for (const [n, m] of [
      [7, 7],
      [13, 0],
    ]) {
      expectNear(rowOf(n, m, chords, { strain: 0.2 }).twist, 0, 1e-9);
      expectNear(rowOf(n, m, chords, { twist: 3 }).strain, rowOf(n, m, chords, { twist: -3 }).strain, 1e-9);
    }
    const twists = [
      [6, 9],
      [9, 6],
    ].map(([n, m]) => (rowOf(n, m, chords, { strain: 0.2 }).twist * Math.PI) / 18);
    expectNear(twists, [-0.01799, 0.01799], 1e-5);
  });

  test("has the force, torque and pressure of its energy", () => {
    const [state, rest] = [{ strain: 0.05, hoopStrain: -0.03, twist: 1 }, tube(9, 6, taylor)];
    const { force, torque, pressure, radius } = rowOf(9, 6, taylor, state);
    const slopeBy = (name) => {
      const [above, below] = [1e-5, -1e-5].map(
        (step) => rowOf(9, 6, taylor, { ...state, [name]: state[name] + step }).energyPerAtom,
      );
      // 228 atoms make a period.
      return (((above - below) / 2e-5) * 228) / rest.period;
    };
    expectNear([force, torque], [slopeBy("strain"), (slopeBy("twist") * 180) / Math.PI], 1e-5);
    expectNear(pressure, (-160.2176634 * slopeBy("hoopStrain")) / (2 * Math.PI * radius * rest.radius * 1.05), 1e-5);
  });

  test("warns where the potential would cut a bond, and refuses an unstable state", () => {
    expect(response(13, 0, chords, { strain: linspace(0, 0.1, 3) }).warnings).toEqual([]);
    expect(response(13, 0, chords, { strain: 0.4 }).warnings[0]).toMatch(/longer than 1.7 Å/);
    expect(() => response(7, 7, chords, { strain: 0.5 })).toThrow(/unstable at strain 0\.3/);
    expect(() =>
      point(chords, [
        [2.2, 0],
        [0, 2.2],
        [0, 0],
      ]),
    ).toThrow("unstable");
  });
});

test("bad input is refused", () => {
  for (const [n, m] of [
    [0, 0],
    [1, 1],
    [2, 0],
  ])
    expect(() => tube(n, m, chords)).toThrow("impossible");
  for (const n of [-1, 2.5, NaN]) expect(() => tube(n, 4, chords)).toThrow("n must be");
  expect(() => tube(5, 5, brenner)).toThrow("cauchyBorn.material(potential)");
  expect(() => material(builtinPotential("rebo2"))).toThrow("three bonds");
  expect(() => material(brenner, { elements: ["B", "N"] })).toThrow("elements must");
  expect(() => material(brenner, { rule: "exponental" })).toThrow("exponential");
  const carbon = {
    A: 1393.6,
    B: 346.74,
    lambda1: 3.4879,
    lambda2: 2.2119,
    beta: 1.5724e-7,
    n: 0.72751,
    c: 38049,
    d: 4.3484,
    cosTheta0: -0.57058,
  };
  expect(() => material(tersoff({ C: { ...carbon, R: 2.6, D: 0.15 } }))).toThrow("beyond the three nearest");
  expect(() => response(5, 5, chords, {})).toThrow("at least one");
  expect(() => response(5, 5, chords, { strain: 5 })).toThrow("fraction");
  expect(() => response(5, 5, chords, { strain: [0, 0.1], twist: [0] })).toThrow("twist");
  expect(() =>
    point(chords, [
      [1, 0],
      [0, 1],
    ]),
  ).toThrow("3 × 2");
});

test("a material and a tube can be saved", () => {
  const path = `${folder.path}/tube.json`;
  saveResult({ sheet: taylor, own: tube(9, 6, taylor) }, path);
  const { sheet, own } = loadResult(path);
  expect(tube(9, 6, sheet).diameter).toBe(own.diameter);
});
