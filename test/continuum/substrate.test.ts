import { describe, expect, test } from "vitest";
import {
  flatSurface,
  heightMap,
  holeArray,
  substrate,
  substrateField,
  trench,
} from "../../dist/lib/continuum/layer/index.js";
import { restingState } from "../../dist/lib/continuum/substrate/substrate.js";
import { createStructure, evaluate, linspace, loadResult, saveResult, sweep } from "../support/library.ts";
import { scratchFolder } from "../support/needs.ts";
import { differencedForce, expectNear } from "../support/physics.ts";

const folder = scratchFolder();
const wave = (x, y) =>
  3 * Math.sin((2 * Math.PI * x) / 80) * Math.cos((2 * Math.PI * y) / 60) + Math.cos((2 * Math.PI * y) / 60);
const gridOf = (xs, ys, height = wave) => ys.flatMap((y) => xs.map((x) => ({ x, y, z: height(x, y) })));
const waveRows = gridOf(linspace(0, 80, 41), linspace(0, 60, 31));
const atomAt = (position, species = "Mo") => createStructure({ species, positions: [position] });

const SURFACES = {
  trench: trench({ spacing: 100, depth: 40, radius: 40 }),
  holes: holeArray({ spacing: 100, depth: 40, radius: 40 }),
  "overlapping holes": holeArray({ spacing: 70, depth: 20, radius: 50 }),
  "a function": heightMap(wave, { extent: { x: [0, 80], y: [0, 60] }, periodic: true }),
  "a table": heightMap(waveRows),
};

describe.each(Object.entries(SURFACES))("%s", (_, surface) => {
  const [x, y] = [31.3, 7.9];

  test("its slopes are those of its height", () => {
    const rise = (dx, dy) => (surface.heightAt(x + dx, y + dy) - surface.heightAt(x - dx, y - dy)) / 2e-4;
    expectNear(surface.slopeAt(x, y), [rise(1e-4, 0), rise(0, 1e-4)], 1e-7);
  });

  test("its field is the volume integral of the 12-6 potential, and has the right forces", () => {
    const [epsilon, sigma, density] = [0.04, 3.3, 0.05];
    const field = substrateField(
      substrate(surface, { interactions: [{ element: "Mo", species: "X", epsilon, sigma, density }] }),
    );
    const z = surface.heightAt(x, y) + 4.5;
    // Columns on a stretched grid, each by the midpoint rule from the surface down.
    let sum = 0;
    for (let u = -5.5; u < 5.5; u += 0.15) {
      for (let v = -5.5; v < 5.5; v += 0.15) {
        const [dx, dy] = [2 * Math.sinh(u), 2 * Math.sinh(v)];
        const gap = z - surface.heightAt(x + dx, y + dy);
        const scale = Math.hypot(dx, dy, gap);
        for (let w = 0.005; w < 1; w += 0.01) {
          const sixth = (sigma ** 2 / (dx * dx + dy * dy + (gap + (scale * w) / (1 - w)) ** 2)) ** 3;
          sum += ((sixth * sixth - sixth) * 0.09 * Math.cosh(u) * Math.cosh(v) * 0.01 * scale) / (1 - w) ** 2;
        }
      }
    }
    const atom = atomAt([x, y, z]);
    const { energy, forces } = evaluate(atom, field);
    expectNear(energy / (4 * epsilon * density * sum), 1, 1e-3);
    expectNear(forces[0], differencedForce(atom, field, 0), 1e-9);
  });
});

test("MoS2 rests on flat Si3N4 at 4.2182 Å, with an adhesion of 0.29880 N/m", () => {
  const sublayers = [1.595, 0, -1.595].map((offset) => ({ element: offset ? "S" : "Mo", offset, density: 0.1135 }));
  const { height, adhesion } = restingState(substrate(flatSurface()), sublayers);
  expectNear([height, 16.02176634 * adhesion], [4.2182, 0.2988], 5e-5);
});

test("the tabulated field of a plane, level or tilted, is ψ of the distance", () => {
  const exact = substrateField(substrate(flatSurface()));
  for (const slope of [0, 0.3]) {
    const field = substrateField(substrate(heightMap((x) => slope * x, { extent: { x: [0, 100], y: [0, 100] } })));
    for (const gap of [2.5, 4.2, 30]) {
      const [ours, psi] = [
        evaluate(atomAt([10, 5, 10 * slope + gap], "S"), field),
        evaluate(atomAt([0, 0, gap / Math.hypot(1, slope)], "S"), exact),
      ];
      expectNear(ours.energy / psi.energy, 1, 1e-5);
    }
  }
});

test("holes have their depth, their period and sixfold symmetry, and add where they overlap", () => {
  const surface = SURFACES["overlapping holes"];
  const turned = linspace(0, 5, 6).map((k) =>
    surface.heightAt(33 * Math.cos(0.2 + (k * Math.PI) / 3), 33 * Math.sin(0.2 + (k * Math.PI) / 3)),
  );
  expectNear(turned, new Array(6).fill(turned[0]), 1e-12);
  expectNear(surface.heightAt(...surface.period[1]), -20, 1e-12);
  expectNear(surface.heightAt(35, 0), -10 * (1 + Math.cos(0.7 * Math.PI)) ** 2, 1e-12);
  expectNear(surface.top, -15 * (1 + Math.cos((1.4 * Math.PI) / Math.sqrt(3))) ** 2, 1e-12);
});

describe("the user's heights", () => {
  test("a closed grid in any order gives the periodic surface", () => {
    const surface = heightMap(waveRows.toReversed(), { periodic: true });
    expectNear(surface.period, [80, 0, 0, 60], 1e-12);
    expectNear(surface.heightAt(-80.7, 181.1), wave(-0.7, 1.1), 1e-4);
    expectNear([surface.top, surface.bottom], [4, -4], 1e-3);
    expect(heightMap(...surface.recipe.args).heightAt(3, 4)).toBe(surface.heightAt(3, 4));
  });

  test("Gwyddion's matrix has its size, its units, and its first row on top", () => {
    const rows = [3, 2, 1, 0].map((j) => [0, 1, 2, 3, 4].map((i) => `${i * i + 10 * j}e-10`).join("\t"));
    const text = ["# Channel: Height", "# Width: 0,05 µm", "# Height: 20.0 nm", "# Value units: m", ...rows].join(
      "\r\n",
    );
    const surface = heightMap(folder.write("scan.txt", text));
    expectNear([surface.extent.x, surface.extent.y], [0, 400, 0, 150], 1e-9);
    expectNear([surface.heightAt(300, 0), surface.heightAt(100, 150)], [9, 31], 1e-8);
    expect(surface.warnings).toEqual([]);
  });

  test("columns are converted from the units of their header, or of the options", () => {
    const lines = gridOf([0, 1, 2, 3], [0, 2, 4, 6], (x, y) => x + y).map(({ x, y, z }) => `${z},${x},${y}`);
    const stated = heightMap(folder.write("a.csv", ["HEIGHT (PM),X (NM),Y (NM)", ...lines].join("\n")));
    const bare = folder.write("b.csv", ["c,a,b", ...lines].join("\n"));
    const given = heightMap(bare, { x: "a", y: "b", unit: "nm", heightUnit: "pm" });
    expectNear([stated.heightAt(20, 40), given.heightAt(20, 40)], [0.06, 0.06], 1e-10);
    expect(heightMap(bare, { x: "a", y: "b" }).warnings.join()).toContain("Å is assumed");
  });

  test("leveling removes a tilt, and smoothing damps a wave as a Gaussian does", () => {
    const tilted = heightMap(
      gridOf(linspace(0, 9, 10), linspace(0, 5, 6), (x, y) => 7 + x - 2 * y),
      { level: true },
    );
    expectNear([tilted.top, tilted.bottom], [0, 0], 1e-10);
    const blurred = heightMap(waveRows, { periodic: true, smoothing: 5 });
    expectNear(blurred.heightAt(0, 0), Math.exp(-(((2 * Math.PI * 5) / 60) ** 2) / 2), 1e-5);
  });

  test("beyond its data, a surface levels off", () => {
    const surface = SURFACES["a table"];
    expectNear([surface.slopeAt(500, 20)[0], surface.heightAt(500, 20)], [0, surface.heightAt(200, 20)], 1e-12);
  });

  test.each([
    [() => heightMap(waveRows.slice(1)), "needs 1271 rows"],
    [() => heightMap([...waveRows, waveRows[5]]), "row 1271, this point of the grid has a height already"],
    [() => heightMap(gridOf([0, 1, 2.6, 3, 4], [0, 1, 2, 3])), "not on an evenly spaced grid"],
    [() => heightMap(gridOf([0, 1e-9, 2e-9, 3e-9], [0, 1e-9, 2e-9, 3e-9])), "Give the option unit"],
    [() => heightMap([[1, 2, 3, 4]]), "needs the option spacing"],
    [
      () => heightMap(folder.write("phase.txt", "# Value units: deg\n1 2 3 4\n")),
      'line 1: "deg" is not a unit of length',
    ],
    [() => heightMap(wave, { extent: { x: [0, 70], y: [0, 60] }, periodic: true }), "does not repeat"],
    [() => heightMap(waveRows, { smooth: 2 }), 'Did you mean "smoothing"'],
    [() => evaluate(atomAt([0, 0, 3], "C"), substrateField(substrate(flatSurface()))), "no interaction with C"],
    [() => evaluate(atomAt([0, 0, -1]), substrateField(substrate(flatSurface()))), "inside the substrate"],
  ])("bad input %# is refused", (call, message) => expect(call).toThrow(message));
});

test("a scan, and a substrate on it, come back the same from a file and on a worker", async () => {
  const body = substrate(heightMap(waveRows, { periodic: true }));
  saveResult({ body }, `${folder.path}/scan.json`);
  const work = new Function("return ({ x }, { body }) => body.surface.heightAt(x, 7)")();
  const heights = [
    loadResult(`${folder.path}/scan.json`).body.surface.heightAt(13, 7),
    (await sweep([{ x: 13 }], work, { shared: { body } })).get("value", 0),
  ];
  expectNear(heights, [wave(13, 7), wave(13, 7)], 1e-3);
});
