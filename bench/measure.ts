export interface Row {
  quantity: string;
  ours: number;
  /** What the same run measured beside it. */
  peer?: { name: string; value: number };
  unit: string;
  target: string;
  isMet: boolean;
}

export async function milliseconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export async function medianTime(count: number, work: (index: number) => unknown): Promise<number> {
  const times = [];
  for (let index = 0; index < count; index++) times.push(await milliseconds(() => work(index)));
  return median(times);
}

/** A row whose target is an upper limit. */
export const under = (quantity: string, ours: number, most: number, unit = "s"): Row => ({
  quantity,
  ours,
  unit,
  target: `under ${most}`,
  isMet: ours < most,
});
