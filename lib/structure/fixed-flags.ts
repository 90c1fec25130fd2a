/**
 * Flags of fixed directions, three an atom, in other axes.
 * @param axes Each of the old axes as a row of its components along the new ones.
 * @returns Also how many atoms are free in a line or plane that the new axes do not span. Their flags stay as they are.
 */
export function flagsInAxes(flags: ArrayLike<unknown>, axes: ArrayLike<number>): { flags: boolean[]; misfits: number } {
  const patterns = Array.from({ length: 8 }, (_, bits) => {
    const free = [0, 1, 2].filter((axis) => !((bits >> axis) & 1));
    const lengthOf = (axis: number): number => Math.hypot(axes[3 * axis], axes[3 * axis + 1], axes[3 * axis + 2]);
    const fixed = [0, 1, 2].map((k) => free.every((axis) => Math.abs(axes[3 * axis + k]) < 1e-4 * lengthOf(axis)));
    return fixed.filter((isFixed) => !isFixed).length === free.length ? fixed : undefined;
  });
  const turned: boolean[] = [];
  let misfits = 0;
  for (let at = 0; at < flags.length; at += 3) {
    const own = [0, 1, 2].map((k) => Boolean(flags[at + k]));
    const pattern = patterns[own.reduce((bits, isFixed, k) => bits | (Number(isFixed) << k), 0)];
    misfits += Number(!pattern);
    turned.push(...(pattern ?? own));
  }
  return { flags: turned, misfits };
}
