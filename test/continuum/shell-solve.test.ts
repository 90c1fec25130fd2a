import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lastRun, loadResult, saveResult, shell, sweep, vec } from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { mos2, N_PER_M, thin } from "../support/shells.ts";

const [folder, graphene, GPA] = [scratchFolder(), shell.graphene(), 10 * N_PER_M];
/** A load so small that the response is linear. */
const linear = { steps: [1e-6], buckling: "ignore" };
const orderOf = ([coarse, fine]) => Math.log2(Math.abs(coarse / fine));

describe("the obstacle course", () => {
  // The converged Kirchhoff-Love deflection is 0.30059; the usual 0.3024 includes shear.
  test.each([
    [2, [16, 32], 2],
    [3, [8, 16], 4],
  ])("the Scordelis-Lo roof converges at degree %i", (degree, counts, order) => {
    const down = [-Math.cos((2 * Math.PI) / 9), -Math.sin((2 * Math.PI) / 9), 0];
    const errors = counts.map((elements) => {
      const roof = shell.tube({ radius: 25, length: 50, angle: 80, elements, degree });
      const { final } = shell.solve(
        roof,
        shell.stVenantKirchhoff({ youngModulus: 432, poissonRatio: 0, thickness: 0.25 }),
        {
          supports: ["bottom", "top"].map((edge) => shell.hold(edge, { directions: "xy" })),
          loads: [shell.bodyForce(vec.scale(down, 9e-5))],
          ...linear,
        },
      );
      const { ux, uy } = final.at([25, 0, 25]);
      return vec.dot([ux, uy, 0], down) / 1e-6 / 0.3005925 - 1;
    });
    expect(Math.abs(errors[1])).toBeLessThan(degree === 2 ? 2e-3 : 1e-4);
    expect(orderOf(errors)).toBeGreaterThan(order - 0.2);
  });

  // Flügge's series gives 1.8248e-5 with 80 terms each way, and 1.8272e-5 in the limit. Under a point load the order is 2.
  test("the pinched cylinder converges", () => {
    const errors = [16, 32].map((elements) => {
      const octant = shell.tube({ radius: 300, length: 300, angle: 90, elements, degree: 3 });
      const { final } = shell.solve(
        octant,
        shell.stVenantKirchhoff({ youngModulus: 3 * GPA, poissonRatio: 0.3, thickness: 3 }),
        {
          supports: [
            ...["start", "end", "bottom"].map((edge) => shell.symmetry(edge)),
            shell.hold("top", { directions: "xy" }),
          ],
          loads: [shell.pointForce([300, 0, 0], [-0.25, 0, 0])],
          ...linear,
        },
      );
      return -final.at([300, 0, 0]).ux / 1e-6 / 18.2716 - 1;
    });
    expect(Math.abs(errors[1])).toBeLessThan(4e-3);
    expect(orderOf(errors)).toBeGreaterThan(1.8);
  });
});

describe("closed forms", () => {
  test.each([360, 90])("a clamped disk of %i° sags by pR⁴/64D, and its rim carries the load", (angle) => {
    const disk = shell.disk({ radius: 100, angle, elements: [6, angle === 90 ? 3 : 16], degree: 4 });
    const cuts = angle === 90 ? [shell.symmetry("start"), shell.symmetry("end")] : [];
    const { final } = shell.solve(disk, thin(0.3), {
      supports: [shell.clamp("rim"), ...cuts],
      loads: [shell.pressure((1e-3 * GPA) / 1e3)],
      ...linear,
    });
    expect((final.at([0, 0]).uz / (1e-12 * 1e8)) * 64).toBeCloseTo(1, 3);
    expect(final.forces.rim.force[2] / (1e-12 * Math.PI * 1e4 * (angle / 360))).toBeCloseTo(-1, 3);
  });

  test("a membrane without bending bulges as Hencky's", () => {
    const membrane = shell.stVenantKirchhoff({ youngModulus: 100, poissonRatio: 0.3, thickness: 1, bending: 0 });
    const sector = shell.disk({ radius: 100, angle: 30, elements: [8, 1], degree: 3 });
    const supports = [shell.hold("rim"), shell.symmetry("start"), shell.symmetry("end")];
    const { final } = shell.solve(sector, membrane, { supports, loads: [shell.pressure(1e-6)], steps: [1] });
    expect(final.at([0, 0]).uz / (100 * Math.cbrt(1e-6))).toBeCloseTo(0.6534, 3);
  });

  test("an end moment rolls a strip into a ring", () => {
    const strip = shell.plate({ size: [100, 1], periodic: [false, true], elements: [16, 1], degree: 4 });
    const run = shell.solve(strip, thin(), {
      supports: [shell.clamp("left")],
      loads: [shell.edgeMoment("right", (2 * Math.PI) / 100)],
      steps: 4,
      buckling: "ignore",
    });
    const [half, whole] = [2, 4].map((k) => run.states[k].at([100, 0]));
    expectNear([half.x, half.z, whole.x, whole.z], [0, 200 / Math.PI, 0, 0], 0.25);
    expect(run.final.forces.left.moment[1]).toBeCloseTo((2 * Math.PI) / 100, 7);
  });

  const column = (options) =>
    shell.solve(shell.plate({ size: [500, 1], periodic: [false, true], elements: [16, 1], degree: 4 }), thin(), {
      supports: [shell.hold("left"), shell.hold("right", { directions: "yz" })],
      loads: [shell.edgeForce("right", [-N_PER_M * (Math.PI / 500) ** 2, 0, 0])],
      steps: [0, 0.4, 0.8, 1.0637],
      ...options,
    });

  test("a column buckles at Euler's load, and follows the elastica", () => {
    const run = column({});
    expect(run.instabilities.map(({ kind }) => kind)).toEqual(["bifurcation"]);
    expect(run.bucklingLoad).toBeCloseTo(1, 3);
    // With ends turned by 40°, the load is 1.0637 of Euler's, and the deflection 0.2111 of the length.
    expect(Math.abs(run.final.at([250, 0]).z) / 500).toBeCloseTo(0.2111, 3);
    expect(run.warnings).toEqual([]);
  });

  test("a column that is only watched stays straight, and says that it is unstable", () => {
    const { bucklingLoad, final, warnings } = column({ buckling: "watch" });
    expectNear([bucklingLoad, final.at([250, 0]).z], [1, 0], 1e-3);
    expect(final.lowestEigenvalue).toBeLessThan(0);
    expect(warnings[0]).toMatch(/unstable/);
  });

  test("a shallow arch snaps through at the load of its closed form", () => {
    // For a sine arch of rise e gyration radii under a sine load, the limit is e + √((e² − 4)³/108), below e = √22.
    const [radius, e] = [1 / Math.sqrt(12), 3];
    const arch = shell.patch((u, v) => [200 * u, v, e * radius * Math.sin(Math.PI * u)], {
      elements: [12, 1],
      degree: 4,
      periodic: [false, true],
    });
    const loads = [
      shell.bodyForce(([x]) => [0, 0, -GPA * radius * (Math.PI / 200) ** 4 * Math.sin((Math.PI * x) / 200)]),
    ];
    const run = shell.solve(arch, thin(), {
      supports: [shell.hold("left"), shell.hold("right")],
      loads,
      steps: [0, 3.5, 3.9, 4.3],
    });
    expect(run.instabilities.map(({ kind }) => kind)).toEqual(["snap"]);
    expectNear(run.bucklingLoad, e + Math.sqrt((e * e - 4) ** 3 / 108), 0.03);
    expect(run.final.at([100, 0]).z).toBeLessThan(0);
  });

  test("a free tube swells by c/4μR², and only a chiral one twists when stretched", () => {
    const relaxed = shell.relaxTube(shell.nanotube(10, 10, { length: 10, elements: [16, 1] }), graphene);
    expectNear([relaxed.hoopStretch, relaxed.axialStretch, relaxed.energyPerAtom], [1.00089, 0.99911, 0.04229], 1e-5);
    const [armchair, zigzag, left, right] = [
      [6, 6],
      [10, 0],
      [9, 3],
      [3, 9],
    ].map(([n, m]) =>
      shell
        .stretch(shell.nanotube(n, m, { length: 20, elements: [10, 1] }), graphene, {
          strain: 0.1,
          steps: 2,
          freeEnds: true,
        })
        .table.get("twist", 2),
    );
    expectNear([armchair, zigzag, left + right], [0, 0, 0], 1e-7);
    expect(Math.abs(left)).toBeGreaterThan(0.02);
  });

  test("a steady peel at 90° takes the adhesion energy", () => {
    const { table } = shell.peel(graphene, shell.flatSurface(), {
      adhesion: 0.3,
      length: 120,
      lift: 70,
      steps: 7,
      elements: 50,
    });
    expectNear([table.get("forcePerWidth", 7), table.get("endAngle", 7) / 100], [0.3, 0.9], 3e-3);
  });
});

describe("draping", () => {
  const trench = shell.substrate(shell.trench({ spacing: 400, depth: 160, radius: 160 }));
  const lowest = (options) => shell.drape(mos2(), trench, { elements: 100, ...options }).table.get("lowestZ", 0);

  test("sags by the recomputed depth, whatever the pseudo-time's constants", () => {
    expect(lowest({})).toBeCloseTo(-8.45, 1);
    for (const pseudoTime of [true, { density: 1e-3, damping: 0.01, timestep: 0.1 }])
      expect(lowest({ pseudoTime })).toBeCloseTo(lowest({}), 5);
  });

  test("over holes has sixfold symmetry, and a coarse mesh gets a warning", () => {
    const holes = shell.substrate(shell.holeArray({ spacing: 100, depth: 40, radius: 40 }));
    const { final, warnings } = shell.drape(mos2(), holes, { elements: 20, degree: 3 });
    const heights = [0, 1, 2, 3, 4, 5].map(
      (k) => final.at([20 * Math.cos((k * Math.PI) / 3 + 0.2), 20 * Math.sin((k * Math.PI) / 3 + 0.2)]).z,
    );
    expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(0.01);
    expect(final.at([50, 0]).z - heights[0]).toBeGreaterThan(1);
    expect(warnings).toEqual([]);
    expect(shell.drape(mos2(), holes, { elements: 6 }).warnings[0]).toMatch(/may pin/);
  });

  test.each(["held", "free"])("follows the user's gentle surface, with %s edges", (edges) => {
    const height = (x, y) => 2 * Math.exp(-((x - 60) ** 2 + (y - 40) ** 2) / 900);
    const surface = shell.heightMap(height, { extent: { x: [0, 100], y: [0, 90] } });
    const { final, warnings } = shell.drape(graphene, surface, { adhesion: 0.3, edges, elements: 14 });
    for (const point of [
      [60, 40],
      [30, 50],
    ])
      expectNear(final.at(point).z, height(...point) + 3.4, 0.05);
    expect(warnings.filter((text) => !/may pin/.test(text))).toEqual([]);
  });
});

describe("a run", () => {
  const plate = shell.plate({ size: [20, 10], elements: [2, 1] });
  const pulled = (force) =>
    shell.solve(plate, graphene, {
      supports: [shell.hold("left", { directions: "x" })],
      loads: [shell.edgeForce("right", [force, 0, 0])],
      steps: 5,
    });

  test("that cannot go on returns the steps that converged, and the reason", () => {
    const { converged, reason, states, warnings } = pulled(45);
    expect([converged, states.length]).toEqual([false, 4]);
    expect(reason).toMatch(/beyond the load 0\.[67]/);
    expect(warnings[0]).toContain(reason);
    expect(lastRun().states.length).toBe(4);
  });

  test("says what is wrong with its set-up", () => {
    const solve = (options) => () => shell.solve(plate, graphene, options);
    expect(solve({ loads: [shell.edgeForce("right", [1, 0, 0])], steps: [1] })).toThrow(/no support holds/);
    expect(solve({ supports: [shell.hold("left"), shell.hold("top", { displacement: [0, 0, 1] })] })).toThrow(
      /"top" contradicts/,
    );
    expect(solve({ supports: [shell.pressure(1)] })).toThrow(/belongs in loads/);
    expect(solve({ supports: [shell.clamp("lefft")] })).toThrow(/Did you mean "left"/);
    expect(solve({ contacts: [shell.adhesion(shell.flatSurface(), { energy: 1 })] })).toThrow(/lies inside/);
    expect(solve({ loads: [shell.pointForce([50, 5], [0, 0, 1])] })).toThrow(/off the unloaded surface/);
    expect(solve({ contacts: [shell.vanDerWaals(shell.substrate(shell.flatSurface()))] })).toThrow(
      /no interaction with C/,
    );
    expect(() => shell.plate({ size: [1, 1], elements: 5000 })).toThrow(/over the limit/);
    expect(() =>
      shell.patch({
        knots: [
          [0, 0, 0, 1, 1, 2, 2, 2],
          [0, 0, 0, 1, 1, 1],
        ],
        points: Array(5).fill(Array(3).fill([0, 0, 0])),
      }),
    ).toThrow(/kink/);
  });

  test("is saved, goes on from its file, and is written for ParaView", () => {
    const run = pulled(10);
    saveResult(run, join(folder.path, "run.json"));
    const loaded = loadResult(join(folder.path, "run.json"));
    expect(loaded.table.objects()).toEqual(run.table.objects());
    expect(
      shell.solve(plate, graphene, { start: loaded, supports: [shell.hold("all")], steps: [0] }).final.strainEnergy,
    ).toBe(run.final.strainEnergy);
    run.writeVtk(join(folder.path, "a&b.pvd"), { divisions: [2, 1] });
    expect(readFileSync(join(folder.path, "a&b.pvd"), "utf8")).toContain('timestep="1" file="a&amp;b-5.vts"');
    const points = /Name="position"[^>]*>([^<]*)/
      .exec(readFileSync(join(folder.path, "a&b-5.vts"), "utf8"))[1]
      .trim()
      .split("\n");
    const { x, y, z } = run.final.at([20, 10]);
    expect(points.length).toBe(6);
    expectNear(points[5].split(" ").map(Number), [x, y, z], 1e-8);
  });

  test("has parts that travel to the workers of a sweep", async () => {
    const shared = { plate, graphene, supports: [shell.hold("left", { directions: "x" })] };
    const work = new Function(
      "return ({ force }, { plate, graphene, supports }) => ({ energy: shell.solve(plate, graphene, { supports, loads: [shell.edgeForce('right', [force, 0, 0])], steps: 5 }).final.energy })",
    )();
    expect((await sweep([{ force: 10 }], work, { shared })).get("energy", 0)).toBeCloseTo(pulled(10).final.energy, 9);
  });
});

test("a NURBS is used as it is, and a graded mesh keeps its sizes", () => {
  const arc = [
    [10, 0, 1],
    [10, 10, Math.SQRT1_2],
    [0, 10, 1],
  ];
  const knots = [0, 0, 0, 1, 1, 1];
  const quarter = shell.patch({
    knots: [knots, knots],
    points: arc.map(([x, y, w]) => [0, 2, 4].map((z) => [x, y, z, w])),
  });
  const { final } = shell.solve(quarter, thin(), { supports: [shell.hold("all")], steps: [0] });
  for (const { x, y, meanCurvature } of final.fields())
    expectNear([Math.hypot(x, y), meanCurvature], [10, -0.05], 1e-12);
  const ends = shell.graded(100, { fine: [{ from: 40, to: 50, size: 1 }], largest: 10 });
  const sizes = ends.slice(1).map((end, k) => end - ends[k]);
  expect([ends[0], ends.at(-1)]).toEqual([0, 100]);
  expect(
    sizes.every(
      (size, k) =>
        size <= (ends[k] >= 40 && ends[k + 1] <= 50 ? 1 : 10) &&
        !(Math.abs(Math.log(size / sizes[k - 1])) > Math.log(1.26)),
    ),
  ).toBe(true);
});

test("a flake comes to rest on its own part of a scan, however high a distant peak is", () => {
  const scan = shell.heightMap((x) => 3000 * Math.exp(-((x - 900) ** 2) / 1e4), {
    extent: { x: [0, 1000], y: [0, 40] },
  });
  const options = { adhesion: 0.3, distance: 3.4, extent: { x: [0, 40], y: [0, 40] }, elements: 4 };
  expectNear(shell.drape(shell.graphene(), scan, options).final.at([20, 20]).z, 3.4, 1e-6);
});
