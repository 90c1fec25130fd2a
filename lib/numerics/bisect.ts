/** The zero of a function that changes its sign between two points, to rounding. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const sign = Math.sign(f(low));
  for (let step = 0; step < 56; step++) {
    const middle = (low + high) / 2;
    if (Math.sign(f(middle)) === sign) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The index of the last of some rising numbers that is at most `value`, kept from `first` to `last`. */
export function intervalOf(rising: ArrayLike<number>, value: number, first = 0, last = rising.length - 2): number {
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (rising[middle] <= value) first = middle;
    else last = middle - 1;
  }
  return first;
}
