// VASP's files of values on a grid: a POSCAR, then for each grid its three sizes and its values, with x running fastest.
import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { outputNumbers, splitFields } from "../../core/parse-numbers.ts";
import type { Structure } from "../../structure/structure.ts";
import { scanRows } from "../row-scanner.ts";
import { scanGridLines, VALUES_A_LINE } from "./grid-scanner.ts";
import { poscar } from "./poscar.ts";

export const MOST_GRID_POINTS = 5e8;
/** The scanner takes lines of up to so many values. */
const LONGEST_LINE = 1e5;

export interface GridFile {
  atomCount: number;
  shape: number[];
  /** One, two with spin, or four in a non-collinear run; and the mean of each. */
  grids: Float64Array[];
  means: number[];
  /** Whether it has the occupancies of the PAW spheres, as only a CHGCAR does. */
  isAugmented: boolean;
}

const sizesIn = (line: string): number[] | undefined =>
  /^\s*[1-9]\d*\s+[1-9]\d*\s+[1-9]\d*\s*$/.test(line) ? splitFields(line).map(Number) : undefined;

/** Scales values, and gives their sum. It is cheapest right after they are read, while the processor's cache has them. */
function scaleAndSum(values: Float64Array, from: number, to: number, scale: number): number {
  let sum = 0;
  for (let k = from; k < to; k++) sum += values[k] *= scale;
  return sum;
}

function readValues(reader: LineReader, file: GridFile, scale: number, onRead: () => void): void {
  const count = file.shape[0] * file.shape[1] * file.shape[2];
  const [values, words] = [new Float64Array(count), new Map()];
  let [filled, sum] = [0, 0];
  const accept = (added: number): void => {
    sum += scaleAndSum(values, filled, (filled += added), scale);
    onRead();
  };
  for (let width = 0; filled < count;) {
    const stores = [{ kind: "number" as const, width, values: values.subarray(filled) }];
    const lines =
      width > 0 && width <= Math.min(LONGEST_LINE, count - filled)
        ? reader.scanLines((text, start) =>
            scanRows(text, start, stores, 0, Math.floor((count - filled) / width), false, words),
          )
        : 0;
    accept(lines * width);
    if (lines > 0) continue;
    if (width === VALUES_A_LINE)
      reader.scanBytes((head, tail) => {
        const scanned = scanGridLines(head, tail, values.subarray(filled), scale);
        filled += VALUES_A_LINE * scanned.lines;
        sum += scanned.sum;
        onRead();
        return scanned;
      });
    if (filled === count) break;
    const line = reader.require(`value ${filled + 1} of ${count}`);
    if (/^\s*aug/i.test(line)) reader.fail(`the grid ends after ${filled} of its ${count} values.`);
    width = splitFields(line).length;
    if (filled + width > count) reader.fail(`there are more values than the ${count} of the grid.`);
    if (filled + width < count && !reader.hasMore()) reader.require(`value ${filled + width + 1} of ${count}`);
    values.set(outputNumbers(reader, line, width, "a value of the grid"), filled);
    accept(width);
  }
  file.grids.push(values);
  file.means.push(sum / count);
}

/** Passes over the occupancies and the atoms' moments, and tells whether another grid of this geometry follows. */
function findNextGrid(reader: LineReader, file: GridFile): boolean {
  let [looseValues, isInOccupancies] = [0, false];
  for (let line; (line = reader.next()) !== undefined;) {
    const sizes = sizesIn(line);
    if (sizes?.join() === file.shape.join()) return true;
    if (sizes) reader.fail(`this grid is ${sizes.join(" × ")}, but the first is ${file.shape.join(" × ")}.`);
    if (/^\s*aug/i.test(line)) file.isAugmented = isInOccupancies = true;
    else if (/^\s*direct/i.test(line)) {
      reader.warn("another geometry follows, as in the CHG of a run of many steps. Only the first is read.");
      return false;
    } else if (!isInOccupancies && !/^\s*[\d.+-]/.test(line) && line.trim() !== "") isInOccupancies = true;
    else if (!isInOccupancies && (looseValues += splitFields(line).length) > 3 * file.atomCount)
      reader.fail(`there are more values than the ${file.grids[0].length} of the grid.`);
  }
  return false;
}

/** Reads on from the end of the POSCAR. @param scale What each value is multiplied by. */
export function readGridFile(reader: LineReader, structure: Structure, scale: number, onRead: () => void): GridFile {
  const line = reader.requireFilled("the sizes of the grid, which a POSCAR lacks");
  const shape = sizesIn(line) ?? reader.fail(`expected the three sizes of the grid, but found ${describeValue(line)}.`);
  const count = shape[0] * shape[1] * shape[2];
  if (count > MOST_GRID_POINTS)
    reader.fail(`the file claims ${shape.join(" × ")} points; the limit is ${MOST_GRID_POINTS}.`);
  const file: GridFile = { atomCount: structure.atomCount, shape, grids: [], means: [], isAugmented: false };
  do {
    if (file.grids.length === 4) reader.fail("there are more than the four grids of a non-collinear run.");
    readValues(reader, file, scale, onRead);
    if (reader.endedWithinField)
      reader.warn("the last line has no ending. If the file was cut off, its last value may be incomplete.");
  } while (findNextGrid(reader, file));
  if (file.grids.length === 3) reader.require("the last of the four grids of a non-collinear run");
  return file;
}

/** As Fortran's 1X, E17.11 prints it. What is too small for an exponent of two digits is zero. */
export function gridField(value: number): string {
  if (!(Math.abs(value) < 1e98)) return ` ${String(value).padStart(17)}`;
  if (Math.abs(value) < 1e-99) return " 0.00000000000E+00";
  const text = Math.abs(value).toExponential(10);
  const exponent = Number(text.slice(13)) + 1;
  return ` ${value < 0 ? "-" : "0"}.${text[0]}${text.slice(2, 12)}E${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** @param scale What each value is multiplied by: the volume, for a density. */
export function* gridFileLines(
  structure: Structure,
  shape: readonly number[],
  grids: readonly Float64Array[],
  scale: number,
): Generator<string> {
  yield* poscar.writer!.writeOne!(structure.with({ columns: { velocities: null, fixed: null } }), {});
  for (const values of grids) {
    yield* ["", shape.map((size) => ` ${String(size).padStart(4)}`).join("")];
    for (let first = 0; first < values.length; first += 5) {
      let line = "";
      for (let k = first; k < Math.min(values.length, first + 5); k++) line += gridField(scale * values[k]);
      yield line;
    }
  }
}
