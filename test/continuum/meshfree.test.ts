import { describe, expect, test } from "vitest";
import { holdPeriod, withFreePeriod } from "../../dist/lib/continuum/shell/experiments/free-period.js";
import { ShellSystem } from "../../dist/lib/continuum/shell/shell-system.js";
import { builtinPotential, cauchyBorn, linspace, shell } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";
import { expectExactDerivatives, thin } from "../support/shells.ts";

const { material, meshfreeTube, response, shapeFunctions, tube } = cauchyBorn;
const [chords, taylor] = ["exponential", "higher-order"].map((rule) =>
  material(builtinPotential("brenner-1990-2"), { rule }),
);
const cloud = linspace(0, 8, 9).flatMap((x) =>
  linspace(0, 8, 9).map((y) => [x + 0.3 * Math.sin(7 * x + y * y), y + 0.3 * Math.cos(x * x + 3 * y)]),
);
const kinds = [
  ...["cubic", "quartic", "quadratic", "exponential"].flatMap((weight) =>
    ["rectangular", "circular"].map((support) => ({ weight, support })),
  ),
  { method: "kriging" },
  { method: "kriging", support: "circular" },
];

describe("shape functions", () => {
  test.each(kinds)("with %j reproduce a quadratic, and have the derivatives of their values", (options) => {
    const [functions, [x, y]] = [shapeFunctions(cloud, options), [3.37, 4.81]];
    const quadratic = functions.interpolate(
      cloud.map(([a, b]) => 1 + a - 2 * b + a * a + 3 * a * b - b * b),
      [x, y],
    );
    expectNear(
      Object.values(quadratic),
      [1 + x - 2 * y + x * x + 3 * x * y - y * y, 1 + 2 * x + 3 * y, 3 * x - 2 * y - 2, 2, -2, 3],
      1e-9,
    );
    const at = (dx, dy) =>
      functions.interpolate(
        cloud.map((_, k) => Math.sin(k * k)),
        [x + dx, y + dy],
      );
    const slopes = (dx, dy) => ["value", "dx", "dy"].map((key) => (at(dx, dy)[key] - at(-dx, -dy)[key]) / 2e-4);
    const { dx, dy, dxx, dyy, dxy } = at(0, 0);
    expectNear([slopes(1e-4, 0), slopes(0, 1e-4)], [dx, dxx, dxy, dy, dxy, dyy], 1e-5);
  });

  test("pass through the nodes by Kriging, and not by least squares", () => {
    const [mls, kriging] = ["mls", "kriging"].map((method) => shapeFunctions(cloud, { method }).at(cloud[40]));
    expectNear(
      kriging.value,
      kriging.nodes.map((node) => Number(node === 40)),
      1e-7,
    );
    expect(mls.value[mls.nodes.indexOf(40)]).toBeLessThan(0.9);
  });

  test("work on a line, with either basis", () => {
    const nodes = [0, 0.1, 0.25, 0.5, 0.8, 1.3, 2];
    for (const method of ["mls", "kriging"]) {
      const { value, dx, dxx } = shapeFunctions(nodes, { method }).interpolate(
        nodes.map((x) => x * x),
        0.6,
      );
      expectNear([value, dx, dxx], [0.36, 1.2, 2], 1e-8);
    }
    expectNear(shapeFunctions(nodes, { basis: "linear", supportSize: 1.5 }).interpolate(nodes, 0.6).dx, 1, 1e-12);
  });

  test("with the crack's basis reproduce the field of its tip", () => {
    const field = ([x, y]) => {
      const angle = Math.atan2(y - 4, x - 4);
      return (
        Math.hypot(x - 4, y - 4) ** 0.5 *
        (Math.cos(angle / 2) * (2 - Math.cos(angle)) + Math.sin(angle / 2) * Math.cos(angle))
      );
    };
    const ours = shapeFunctions(cloud, { basis: "crack", crackTip: [4, 4] }).interpolate(cloud.map(field), [4.4, 4.3]);
    const [h, f] = [1e-4, (i, j) => field([4.4 + i * 1e-4, 4.3 + j * 1e-4])];
    const seconds = [
      f(1, 0) + f(-1, 0) - 2 * f(0, 0),
      f(0, 1) + f(0, -1) - 2 * f(0, 0),
      (f(1, 1) + f(-1, -1) - f(1, -1) - f(-1, 1)) / 4,
    ];
    expectNear(
      Object.values(ours),
      [f(0, 0), (f(1, 0) - f(-1, 0)) / (2 * h), (f(0, 1) - f(0, -1)) / (2 * h), ...seconds.map((sum) => sum / h ** 2)],
      1e-6,
    );
  });

  test("say when the moment matrix is singular", () => {
    const grid = linspace(0, 5, 6).flatMap((x) => linspace(0, 5, 6).map((y) => [x, y]));
    expect(() => shapeFunctions(cloud, { supportSize: 0.6 }).at([4, 4])).toThrow("moment matrix is singular");
    // Six nodes in two rows.
    expect(() => shapeFunctions(grid, { supportSize: 1.4 }).at([2, 2.5])).toThrow(
      /singular at \(2, 2.5\): the 6 nodes/,
    );
    expect(() => meshfreeTube(10, 10, taylor, { cells: 5, supportSize: 1.5 })).toThrow("moment matrix is singular");
    expect(() => shapeFunctions([0, 1, 1])).toThrow("coincide");
    expect(() => shapeFunctions([0, 1, NaN])).toThrow("nodes[2]");
  });
});

describe("a mesh-free tube", () => {
  const ring = (options = {}, [n, m] = [10, 10]) =>
    meshfreeTube(n, m, taylor, { length: 2, periodic: true, nodes: [32, 1], ...options });

  test.each([
    [taylor, "mls"],
    [chords, "kriging"],
  ])("has the forces and tangent of its energy (%#)", (sheet, method) => {
    const { mesh } = withFreePeriod(meshfreeTube(9, 6, sheet, { length: 15, periodic: true, nodes: [10, 4], method }));
    const start = new Float64Array(3 * mesh.nodeCount);
    expectExactDerivatives(
      new ShellSystem("test", { mesh, material: sheet, start }, { supports: [holdPeriod()] }, [0]),
      0.1,
    );
  });

  test("is at rest as it is given but for the error of quadrature, though Q is not zero", () => {
    const [usual, fine] = [3, 8].map((gaussPoints) => {
      const { energyPerAtom } = shell.relaxTube(
        meshfreeTube(9, 6, taylor, { length: 12, nodes: [12, 5], gaussPoints }),
        taylor,
      );
      return Math.abs(energyPerAtom / tube(9, 6, taylor).rollingEnergy - 1);
    });
    expect(usual).toBeLessThan(1e-3);
    expect(fine).toBeLessThan(usual / 2);
  });

  test("follows the uniform curve before it buckles, as a spline does", () => {
    const spline = shell.nanotube(9, 6, { bond: taylor.bond, length: 2, periodic: true, elements: [24, 1], degree: 4 });
    for (const surface of [ring({}, [9, 6]), ring({ method: "kriging" }, [9, 6]), spline]) {
      const { table } = shell.stretch(surface, taylor, { strain: 0.05, steps: 1, buckling: "ignore" });
      // A periodic tube cannot twist, and the spline is rolled without the shear of the relaxed tube.
      const { force } = response(9, 6, taylor, { strain: 0.05, twist: 0 }).table.object(0);
      expectNear(table.get("force", 1) / force, 1, 1e-3);
    }
  });

  test("carries the uniform torque on scattered nodes", () => {
    const nodes = linspace(0, 330, 12).flatMap((angle, i) =>
      linspace(0, 12, 5).map((z, j) => [angle + 3 * Math.sin(7 * i + j * j), z + (j % 4 && 0.3 * Math.cos(i * i + j))]),
    );
    const { table } = shell.twist(meshfreeTube(10, 10, taylor, { length: 12, nodes }), taylor, {
      angle: 0.3,
      steps: 1,
      buckling: "ignore",
    });
    expectNear(
      table.get("torque", 1) / response(10, 10, taylor, { twist: 0.05, strain: 0 }).table.get("torque", 0),
      1,
      0.02,
    );
  });

  test("turns oval under pressure, and an unstable state has no frequencies", () => {
    const run = shell.squeeze(ring(), taylor, { pressure: 1.3, steps: 2, buckling: "watch" });
    expectNear(run.bucklingLoad / 1.1, 1, 0.04);
    expect(() => run.final.vibrations()).toThrow("unstable");
    // The square of the lowest frequency falls in proportion to the pressure.
    const [free, pressed] = run.states.slice(0, 2).map((state) => state.vibrations({ count: 1 }).frequencies[0]);
    expectNear((pressed / free) ** 2, 1 - 0.65 / run.bucklingLoad, 0.01);
  });

  test("that is wide turns oval at 3D/R³", () => {
    const classical = (3 * 0.797 * 160.2177) / tube(40, 40, taylor).radius ** 3;
    const wide = ring({ nodes: [64, 1], supportSize: 3 }, [40, 40]);
    const run = shell.squeeze(wide, taylor, { pressure: 1.3 * classical, steps: 2, buckling: "watch" });
    expectNear(run.bucklingLoad / classical, 1, 0.04);
  });

  test("breathes as its atoms do", () => {
    const { frequencies } = shell.relaxTube(ring(), taylor).vibrations({ count: 20 });
    const [above, below] = response(10, 10, chords, { strain: 0, hoopStrain: [1e-3, -1e-3] }).table.array(
      "energyPerAtom",
    );
    const { energyPerAtom, radius } = tube(10, 10, chords);
    const stiffness = (above + below - 2 * energyPerAtom) / (1e-3 * radius) ** 2;
    // √(eV/(amu Å²)) is 2π times 15.6333 THz.
    expectNear(
      Math.min(...frequencies.map((own) => Math.abs(own / (15.6333 * Math.sqrt(stiffness / 12.011)) - 1))),
      0,
      0.005,
    );
  });

  test("refuses what cannot work", () => {
    expect(() => meshfreeTube(10, 10, taylor, {})).toThrow("length or cells");
    expect(() => meshfreeTube(10, 10, taylor, { cells: 5, weight: "quadratic" })).toThrow("second derivative");
    expect(() => meshfreeTube(10, 10, taylor, { length: 1e7 })).toThrow("more than");
    expect(() =>
      meshfreeTube(10, 10, taylor, {
        length: 10,
        nodes: [
          [0, 0],
          [10, 11],
        ],
      }),
    ).toThrow("nodes[1]");
  });
});

test("a hinged plate has Navier's frequencies", () => {
  const supports = ["left", "right", "bottom", "top"].map((edge) => shell.hold(edge));
  const { final } = shell.solve(shell.plate({ size: [100, 100], elements: 8, degree: 3 }), thin(0.3), {
    supports,
    steps: [0],
  });
  const unit = (15.6333 * (Math.PI / 100) ** 2) / Math.SQRT2;
  expectNear(
    final.vibrations({ count: 4, density: 2 }).frequencies.map((own) => own / unit),
    [2, 5, 5, 8],
    0.005,
  );
  expect(() => final.vibrations()).toThrow("density");
});

test("the higher-order rule does not depend on the parameters of a surface", () => {
  const stretch = { displacement: ([x, y]) => [0.03 * x, 0.01 * y, 0] };
  const { final } = shell.solve(shell.disk({ radius: 10, innerRadius: 3, angle: 90, elements: 3 }), taylor, {
    supports: [shell.hold("all", stretch)],
    steps: [1],
  });
  expectNear(final.mean("energyDensity"), shell.materialPoint(taylor, [1.03, 1.01]).energy, 1e-9);
});
