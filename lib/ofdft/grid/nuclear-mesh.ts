// Elements that shrink towards bare nuclei, which lie on their vertices. Lengths are in bohr.
import type { Element } from "./element-axis.ts";

/** A coordinate at which there are nuclei, and the size of the elements next to it. */
export interface Mark {
  at: number;
  innermost: number;
}

/** How many growing and how many equal elements a stretch from a mark has. Keeping these keeps the energy smooth. */
export type Pattern = Map<string, { growing: number; equal: number }>;

/** The ratio of the distances of an element's two ends from its nucleus. */
const GROWTH = 3;
/** Nuclei whose coordinates differ by less are put on one plane of the mesh. Thinner elements would spoil the modes. */
export const SAME_PLANE = 1e-3;

/** The distances from a mark at which the elements of a stretch end. */
function gradedEnds(innermost: number, length: number, largest: number, pattern: Pattern, key: string): number[] {
  const endOf = (count: number): number => (count === 0 ? 0 : innermost * GROWTH ** (count - 1));
  // A longer element after the growing ones has an error that changes fast with its length, which the forces would miss.
  const longestAfter = (growing: number): number =>
    Math.min(largest, growing === 0 ? innermost : (GROWTH - 1) * endOf(growing));
  const fits = ({ growing, equal }: { growing: number; equal: number }): boolean => {
    const size = (length - endOf(growing)) / equal;
    return size > 0.3 * endOf(growing) && size <= 1.25 * longestAfter(growing);
  };
  if (!pattern.has(key) || !fits(pattern.get(key)!)) {
    let growing = 0;
    while (1.5 * endOf(growing + 1) <= length && endOf(growing + 1) - endOf(growing) <= largest) growing++;
    pattern.set(key, { growing, equal: Math.ceil((length - endOf(growing)) / longestAfter(growing) - 1e-9) });
  }
  const { growing, equal } = pattern.get(key)!;
  return Array.from({ length: growing + equal }, (_, k) =>
    k < growing ? endOf(k + 1) : length - ((growing + equal - 1 - k) * (length - endOf(growing))) / equal,
  );
}

/** The elements from `start` to `end`, graded towards each of the rising marks. In a period, `start` is the first mark. */
export function elementsAround(
  marks: readonly Mark[],
  start: number,
  end: number,
  isPeriod: boolean,
  shape: { largest: number; order: number },
  pattern: Pattern,
  name: string,
): Element[] {
  const edges = marks.flatMap(({ at, innermost }, k) => {
    const [before, after] = [
      marks[k - 1]?.at ?? (isPeriod ? marks.at(-1)!.at - (end - start) : undefined),
      marks[k + 1]?.at ?? (isPeriod ? end : undefined),
    ];
    const reaches = [
      before === undefined ? at - start : (at - before) / 2,
      after === undefined ? end - at : (after - at) / 2,
    ];
    // The force on a nucleus is a small difference of large pulls, so its two sides must begin alike.
    const size = Math.min(innermost, ...reaches.filter((reach) => reach > 0).map((reach) => reach / (1.6 * GROWTH)));
    const [below, above] = reaches.map((reach, side) =>
      reach > 0 ? gradedEnds(size, reach, shape.largest, pattern, `${name} ${k} ${side}`) : [],
    );
    return [
      ...below.slice(0, before === undefined ? undefined : -1).map((distance) => at - distance),
      at,
      ...above.map((distance) => at + distance),
    ];
  });
  const sorted = (isPeriod ? [...edges.map((edge) => (edge < start ? edge + end - start : edge)), end] : edges).sort(
    (a, b) => a - b,
  );
  return sorted.slice(1).map((edge, k) => ({ start: sorted[k], end: edge, order: shape.order }));
}
