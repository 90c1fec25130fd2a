/** A square matrix by compressed rows, with rising columns in each. Its values may be refilled, keeping the pattern. */
export interface SparseMatrix {
  readonly size: number;
  /** The entries of row i are those from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Where each unknown lies on a grid: a list for each of its directions. Cuts along those make sparser factors. @internal */
  readonly places?: readonly Float64Array[];
}

export type AddEntry = (row: number, column: number, value: number) => void;

/** The sum of the entries that `fill` adds. It is called twice, and must add the same ones both times. */
export function assemble(size: number, fill: (add: AddEntry) => void): SparseMatrix {
  const next = new Int32Array(size + 1);
  fill((row) => void next[row + 1]++);
  for (let row = 0; row < size; row++) next[row + 1] += next[row];
  const [columns, values] = [new Int32Array(next[size]), new Float64Array(next[size])];
  fill((row, column, value) => {
    columns[next[row]] = column;
    values[next[row]++] = value;
  });
  const rowStart = new Int32Array(size + 1);
  const [sums, lastRow] = [new Float64Array(size), new Int32Array(size).fill(-1)];
  for (let row = 0, entry = 0, count = 0; row < size; rowStart[++row] = count) {
    for (; entry < next[row]; entry++) {
      const column = columns[entry];
      if (lastRow[column] !== row) [lastRow[column], sums[column], columns[count++]] = [row, 0, column];
      sums[column] += values[entry];
    }
    columns.subarray(rowStart[row], count).sort();
    for (let k = rowStart[row]; k < count; k++) values[k] = sums[columns[k]];
  }
  return { size, rowStart, columns: columns.slice(0, rowStart[size]), values: values.slice(0, rowStart[size]) };
}

export function forEachEntry({ size, rowStart, columns, values }: SparseMatrix, visit: AddEntry): void {
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) visit(row, columns[k], values[k]);
  }
}

/** out = matrix · x. */
export function multiply(
  { size, rowStart, columns, values }: SparseMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(size),
): Float64Array {
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    out[row] = sum;
  }
  return out;
}
