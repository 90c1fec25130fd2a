import type { LineReader } from "../../core/line-reader.ts";
import { requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { NumberRows } from "../number-rows.ts";
import {
  columnsOf,
  readRunHeader,
  requireCount,
  requireEnd,
  swapAxes,
  type ElectronRecord,
} from "./electron-records.ts";

/** VASP's EIGENVAL. Before version 5.4 it has no occupations. */
export function readEigenval(reader: LineReader): ElectronRecord {
  const { atomCount, volume, fourth: spinCount } = readRunHeader(reader);
  const counts = splitFields(reader.requireFilled("the numbers of electrons, k-points and bands"));
  const electronCount = requireNumber(reader, counts[0], "the number of electrons");
  const [kCount, bandCount] = ["k-points", "bands"].map((what, k) =>
    requireCount(reader, counts[k + 1], `the number of ${what}`),
  );
  if (spinCount !== 1 && spinCount !== 2) reader.fail(`the first line gives ${spinCount} spins, not 1 or 2.`);
  const points = new NumberRows(reader, 4, "a k-point and its weight");
  points.read(1);
  reader.skipBlankLines();
  const hasOccupations = splitFields(reader.peek() ?? "").length > 1 + spinCount;
  const rows = new NumberRows(reader, 1 + spinCount * (hasOccupations ? 2 : 1), "a band");
  for (let k = 0; k < kCount; k++) {
    if (k > 0) points.read(1);
    rows.read(bandCount);
  }
  requireEnd(reader, `${kCount} k-points`);
  const { values, width } = rows;
  const stray = columnsOf(values, width, 0, 1).findIndex(
    (band, row) => bandCount < 1000 && band !== (row % bandCount) + 1,
  );
  if (stray >= 0)
    reader.fail(`the bands of k-point ${Math.floor(stray / bandCount) + 1} are not numbered from 1 to ${bandCount}.`);
  const bySpin = (first: number): Float64Array =>
    swapAxes(columnsOf(values, width, first, first + spinCount), rows.count, 1);
  return {
    ...{ path: reader.path, warnings: reader.warnings, atomCount, volume, electronCount },
    levels: {
      kpoints: columnsOf(points.values, 4, 0, 3),
      weights: columnsOf(points.values, 4, 3),
      spinCount,
      bandCount,
      energies: bySpin(1),
      occupations: hasOccupations ? bySpin(1 + spinCount) : undefined,
    },
  };
}
