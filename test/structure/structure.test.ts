import fc from "fast-check";
import { expect, test } from "vitest";
import { bulk, createStructure, neighborList, vec } from "../support/library.ts";
import { expectNear } from "../support/physics.ts";

test("bulk gives primitive and cubic cells of the right volume", () => {
  for (const [element, primitive, cubic] of [
    ["Cu", 1, 4],
    ["Fe", 1, 2],
    ["Si", 2, 8],
  ]) {
    const [small, large] = [bulk(element, { a: 3 }), bulk(element, { a: 3, cubic: true })];
    expect([small.atomCount, large.atomCount]).toEqual([primitive, cubic]);
    expectNear([small.volume, large.volume], [(27 * primitive) / cubic, 27], 1e-12);
  }
  expect(() => bulk("Cu", { latice: "bcc" })).toThrow('Did you mean "lattice"?');
});

test("a structure never changes, and its columns follow its atoms", () => {
  const positions = [
    [0, 0, 0],
    [1, 1, 1],
    [2, 0, 1],
  ];
  const oxide = createStructure({
    species: ["Ti", "O", "O"],
    positions,
    cell: [
      [4, 0, 0],
      [0, 4, 0],
      [0, 0, 3],
    ],
    columns: { tag: [7, 8, 9] },
  });
  positions[0][0] = 5;
  expect(() => (oxide.positions[0][0] = 1)).toThrow();
  expect(oxide.positions[0]).toEqual([0, 0, 0]);
  const large = oxide.repeat([2, 2, 1]);
  expect([large.formula, large.hillFormula, large.volume]).toEqual(["Ti4O8", "O8Ti4", 192]);
  expect(large.select([5, 3]).column("tag")).toEqual([9, 7]);
  expect(
    oxide.deform([
      [1, 0.5, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]).positions[1],
  ).toEqual([1.5, 1, 1]);
});

test("no neighbor is lost in a small, skewed cell", () => {
  const skewed = createStructure({
    species: "Cu",
    positions: [[0, 0, 0]],
    cell: [
      [0, 1.8, 1.8],
      [1.8, 7.2, 9],
      [10.8, -3.6, 3.6],
    ],
  });
  expect([3, 4, 5.2].map((cutoff) => neighborList(skewed, { cutoff }).i.length)).toEqual([12, 18, 54]);
});

test("the neighbor list equals a search of all images, for any cell and periodicity", () => {
  const number = (limit) => fc.integer({ min: -1000, max: 1000 }).map((n) => (limit * n) / 1001.3);
  const vector = (limit) => fc.tuple(number(limit), number(limit), number(limit));
  const property = fc.property(
    fc.array(vector(4), { minLength: 1, maxLength: 4 }),
    vector(2),
    fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
    (positions, [p, q, r], pbc) => {
      const cell = [
        [3, 0, 0],
        [p, 3.5, 0],
        [q, r, 4],
      ];
      const shifts = pbc.map((isPeriodic) => (isPeriodic ? Array.from({ length: 17 }, (_, k) => k - 8) : [0]));
      const expected = [];
      for (const a of shifts[0])
        for (const b of shifts[1])
          for (const c of shifts[2]) {
            const offset = [0, 1, 2].map((k) => a * cell[0][k] + b * cell[1][k] + c * cell[2][k]);
            positions.forEach((from, i) =>
              positions.forEach((to, j) => {
                const distance = Math.hypot(...offset.map((x, k) => x + to[k] - from[k]));
                if (distance < 3.7 && (i !== j || a || b || c)) expected.push(`${i} ${j} ${distance.toFixed(6)}`);
              }),
            );
          }
      const { i, j, distance } = neighborList(createStructure({ species: "H", positions, cell, pbc }), { cutoff: 3.7 });
      expect(Array.from(distance, (length, k) => `${i[k]} ${j[k]} ${length.toFixed(6)}`).sort()).toEqual(
        expected.sort(),
      );
    },
  );
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test("a structure shows as a view with an image, and its names stay text", () => {
  const shown = createStructure({ species: ["</script><b>"], positions: [vec.scale([1, 1, 1], 2)] })[
    Symbol.for("Jupyter.display")
  ]();
  expect(Object.keys(shown)).toEqual(["text/html", "image/png", "text/plain"]);
  expect(shown["text/html"]).not.toContain("<b>");
  expect(bulk("Cu").repeat(30)[Symbol.for("Jupyter.display")]()["text/plain"]).toContain("at one corner are shown");
});
