// Moves bytes into the scanner of grid-scanner.as.ts, and its values out.
import { once } from "../../core/on-demand.ts";
import { Arena } from "../../numerics/wasm.ts";

interface Exports {
  scanGridLines(start: number, end: number, target: number, most: number, scale: number): number;
}

export const VALUES_A_LINE = 5;
const [LINE_BYTES, NEXT_LINE, SUM, DIVISORS] = [91, 96, 104, 128];

const workspace = once(() => {
  const arena = new Arena();
  arena.allocate(DIVISORS + 8 * 199);
  // What each of the last 16 characters of a field may be; then the lanes of its 11 digits, moved to the end.
  const [lowest, highest] = [".00000000000E+00", ".99999999999E-99"].map((text) => [...Buffer.from(text)]);
  const order = lowest.map((_, lane) => (lane < 5 ? 255 : lane - 4));
  new Uint8Array(arena.memory.buffer).set([...lowest, ...highest.map((code, k) => code - lowest[k]), ...order]);
  arena.integers.set(
    [0x0a010a01, 0x00010064, 0x00012710].flatMap((word) => [word, word, word, word]),
    12,
  );
  // These are exact for values from 10⁻¹² to 10¹¹. Beyond, a quotient may be off by one in its last bit.
  arena.numbers.set(
    Array.from({ length: 199 }, (_, k) => Number(`1e${110 - k}`)),
    DIVISORS / 8,
  );
  return { arena, free: arena.top };
});

/**
 * Takes the lines in VASP's own format from the bytes of `head` and then `tail`, as far as they fit into `values`.
 * @param scale What each value is multiplied by, before it is added to `sum`.
 */
export function scanGridLines(
  head: Uint8Array,
  tail: Uint8Array,
  values: Float64Array,
  scale: number,
): { lines: number; next: number; sum: number } {
  const { arena, free } = workspace();
  const most = Math.floor(Math.min(values.length / VALUES_A_LINE, (head.length + tail.length) / LINE_BYTES));
  arena.top = free;
  const target = arena.allocate(8 * VALUES_A_LINE * most + 8 + head.length);
  // Copies into shared memory are fast only between aligned places.
  const tailAt = arena.allocate(tail.length + 16);
  const start = tailAt - head.length;
  const bytes = new Uint8Array(arena.numbers.buffer);
  bytes.set(head, start);
  bytes.set(tail, tailAt);
  const lines = arena
    .exportsOf<Exports>("io/vasp/grid-scanner")
    .scanGridLines(start, tailAt + tail.length, target, most, scale);
  values.set(arena.numbers.subarray(target / 8, target / 8 + VALUES_A_LINE * lines));
  return { lines, next: arena.integers[NEXT_LINE / 4] - start, sum: arena.numbers[SUM / 8] };
}
