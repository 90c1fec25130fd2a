import fc from "fast-check";
import { expect, test } from "vitest";
import { delaunay } from "../../dist/lib/numerics/mesh/delaunay.js";
import { forEachInnerPoint, innerMoments, simplexPlanes } from "../../dist/lib/numerics/mesh/lattice-points.js";
import { expectNear } from "../support/physics.ts";

const point = (most) => fc.array(fc.integer({ min: 0, max: most }), { minLength: 3, maxLength: 3 });

test.each([2, 3])("Delaunay's cells fill a box of lattice points, and none is flat, in %d dimensions", (dimension) => {
  const property = fc.property(fc.array(point(4), { maxLength: 80 }), (inner) => {
    const corners = Array.from({ length: 8 }, (_, k) => [4 * (k & 1), 2 * (k & 2), k & 4]);
    const points = [
      ...new Map([...inner, ...corners].map((at) => at.fill(0, dimension)).map((at) => [`${at}`, at])).values(),
    ];
    const { cells } = delaunay(Float64Array.from(points.flat()), dimension);
    const volumes = Array.from({ length: cells.length / (dimension + 1) }, (_, k) =>
      simplexPlanes(
        Array.from(cells.subarray((dimension + 1) * k, (dimension + 1) * (k + 1)), (node) => points[node]),
        [],
      ),
    );
    expect([volumes.reduce((a, b) => a + b), volumes.includes(0), new Set(cells).size]).toEqual([
      dimension === 2 ? 32 : 384,
      false,
      points.length,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("the points within a simplex, also a scaled one, are those that a search finds", () => {
  const simplices = fc
    .array(point(3), { minLength: 4, maxLength: 4 })
    .filter((corners) => simplexPlanes(corners, []) > 0);
  const property = fc.property(
    simplices,
    fc.constantFrom(1, 3, 11),
    fc.constantFrom(2, 3, 4),
    (small, scale, count) => {
      const [corners, planes, found, shares] = [small.map((at) => at.map((x) => scale * x)), [], [], [0, 0, 0, 0]];
      const determinant = simplexPlanes(corners, planes);
      for (let k = 0, side = 3 * scale + 1; k < side ** 3; k++) {
        const at = [k % side, Math.floor(k / side) % side, Math.floor(k / side ** 2), 1];
        const own = shares.map((_, corner) => at.reduce((sum, x, axis) => sum + x * planes[4 * corner + axis], 0));
        if (!own.every((value, corner) => (corner < count ? value > 0 : value === 0))) continue;
        found.push(`${at.slice(0, 3)}`);
        own.forEach((value, corner) => (shares[corner] += value / determinant));
      }
      const [visited, moments] = [[], innerMoments(corners.slice(0, count))];
      forEachInnerPoint(corners.slice(0, count), (...at) => visited.push(`${at}`));
      expect(visited.sort()).toEqual(found.sort());
      expectNear([moments.count, ...moments.shares], [found.length, ...shares.slice(0, count)], 1e-7);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the sums over a large simplex are those over its visited points", () => {
  const simplices = fc
    .array(point(90), { minLength: 4, maxLength: 4 })
    .filter((corners) => simplexPlanes(corners, []) > 0);
  const property = fc.property(simplices, fc.constantFrom(3, 4), (corners, count) => {
    const [own, sums] = [corners.slice(0, count), [0, 0, 0, 0]];
    forEachInnerPoint(own, (...at) => [...at, 1].forEach((x, k) => (sums[k] += x)));
    const { count: found, shares } = innerMoments(own);
    expectNear(
      [...[0, 1, 2].map((axis) => shares.reduce((sum, share, k) => sum + share * own[k][axis], 0)), found],
      sums,
      1e-6,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
