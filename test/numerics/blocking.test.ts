import { expect, test } from "vitest";
import { blockedMean } from "../../lib/numerics/blocking.ts";
import { Random } from "../../lib/numerics/random.ts";

function autoregressive(memory, length, seed) {
  const random = new Random(seed);
  let value = random.normal();
  return Float64Array.from({ length }, () => (value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal()));
}

test.each([0, 0.5, 0.9])("finds the error of a series with the memory %f", (memory) => {
  const found = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => blockedMean(autoregressive(memory, 20000, seed)));
  const mean = found.reduce((sum, { error }) => sum + error / found.length, 0);
  expect(Math.abs(mean / Math.sqrt((1 + memory) / (1 - memory) / 20000) - 1)).toBeLessThan(0.08);
  expect(found.every(({ isSettled }) => isSettled)).toBe(true);
});

test("says when a series is no longer than its memory", () => {
  expect(blockedMean(autoregressive(0.995, 1000, 1)).isSettled).toBe(false);
  expect(blockedMean([1, 2, 4]).isSettled).toBe(false);
  expect(blockedMean([2, 2, 2])).toEqual({ mean: 2, error: 0, isSettled: true });
});
