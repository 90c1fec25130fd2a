// Moves text into the scanner of share-scanner.as.ts, and its rows out.
import { once } from "../../core/on-demand.ts";
import { Arena } from "../../numerics/wasm.ts";
import type { NumberRows } from "../number-rows.ts";
import { loadText } from "../row-scanner.ts";
import type { XmlScanner } from "../xml-scanner.ts";

interface Exports {
  scanShares(start: number, end: number, width: number, target: number, most: number, level: number): number;
}

const [TARGET, MOST_VALUES] = [64, 1 << 14];
const TEXT = TARGET + 8 * MOST_VALUES;

const workspace = once(() => ({ arena: new Arena(), textAt: TEXT, text: "", end: 0 }));

/** Takes the plain rows and sets that follow the reader's line. @param level How many sets are open, from 1. */
export function scanShares(xml: XmlScanner, rows: NumberRows, level: number): void {
  const space = workspace();
  const { arena } = space;
  xml.reader.scanLines((text, start) => {
    loadText(space, text);
    const counts = arena
      .exportsOf<Exports>("io/vasp/share-scanner")
      .scanShares(TEXT + start, space.end, rows.width, TARGET, Math.floor(MOST_VALUES / rows.width), level);
    rows.append(arena.numbers.subarray(TARGET / 8, TARGET / 8 + rows.width * (counts & 0xffff)));
    xml.depth += arena.integers[1] - level;
    return { lines: counts >> 16, next: arena.integers[0] - TEXT };
  });
}
