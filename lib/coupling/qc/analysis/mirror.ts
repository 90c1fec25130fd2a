// A periodic chain that has a mirror splits into its even and its odd motions. Dense algebra on the two takes a quarter of the work.

type Matrix = number[][];

/** Relative to the largest entry. */
const ROUNDING = 1e-14;

/** The c for which a matrix stays the same when each index k becomes c − k, modulo its size; `undefined` if there is none. */
export function mirrorOf(matrix: Matrix): number | undefined {
  const size = matrix.length;
  const tolerance = ROUNDING * matrix.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0);
  const keeps = (c: number, i: number, j: number): boolean =>
    Math.abs(matrix[i][j] - matrix[(c + size - i) % size][(c + size - j) % size]) <= tolerance;
  return [...matrix.keys()].find(
    (c) => matrix.every((_, i) => keeps(c, i, i)) && matrix.every((row, i) => row.every((_, j) => keeps(c, i, j))),
  );
}

/** The diagonal blocks of a matrix in an orthonormal basis of even and odd vectors. Without a mirror, the matrix itself. */
export function mirrorBlocks(matrix: Matrix, mirror: number | undefined): Matrix[] {
  if (mirror === undefined) return [matrix];
  const pairs = matrix.map((_, k) => [k, (mirror + matrix.length - k) % matrix.length]);
  const blocks = [1, -1].map((sign) => {
    const basis = pairs
      .filter(([k, image]) => k < image || (k === image && sign > 0))
      .map(([k, image]) => ({ k, image, factor: k === image ? 1 / 2 : Math.SQRT1_2 }));
    return basis.map((row) => {
      const sum = matrix[row.k].map((x, j) => row.factor * (x + sign * matrix[row.image][j]));
      return basis.map(({ k, image, factor }) => factor * (sum[k] + sign * sum[image]));
    });
  });
  return blocks.filter((block) => block.length > 0);
}
