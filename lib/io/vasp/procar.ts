import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { outputNumbers, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { NumberRows } from "../number-rows.ts";
import { columnsOf, orbitalName, requireCount, swapAxes, type ElectronRecord } from "./electron-records.ts";

const COUNTS = /k-points:\s*(\S+)\s+#\sof\sbands:\s*(\S+)\s+#\sof\sions:\s*(\S+)/i;
const KPOINT = /^\s*k-point[^:]*:([^w]*)weight\s*=\s*(\S+)/i;
const BAND = /^\s*band[^#]*#\s*energy\s*([^\s#]+)\s*#\s*occ\.\s*(\S+)/i;

function requireLine(reader: LineReader, pattern: RegExp, what: string): string[] {
  const line = reader.requireFilled(what);
  return pattern.exec(line.slice(0, 1000)) ?? reader.fail(`expected ${what}, but found ${describeValue(line.trim())}.`);
}

/** Reads the blocks of one band, and tells how many there are: 4 in a non-collinear run. Phases are passed over. */
function readBlocks(reader: LineReader, rows: NumberRows, atomCount: number): number {
  const sees = (pattern: RegExp): boolean => reader.skipBlankLines() && pattern.test(reader.peek()!);
  let blocks = 0;
  do {
    rows.read(atomCount);
    // A single atom has no line of totals.
    if (sees(/^\s*tot/i)) reader.next();
    else if (atomCount > 1) requireLine(reader, /^\s*tot/i, `the totals of ${atomCount} atoms`);
  } while (++blocks < 4 && sees(/^\s*\d/));
  if (sees(/^\s*ion/i))
    do reader.next();
    while (sees(/^\s*(\d|charge)/i));
  return blocks;
}

/** VASP's PROCAR: the bands, and their projections on each atom's orbitals. */
export function readProcar(reader: LineReader): ElectronRecord {
  if (!COUNTS.test(reader.peek() ?? "")) reader.requireFilled("the title");
  const counts = requireLine(reader, COUNTS, "the numbers of k-points, bands and ions");
  const [kCount, bandCount, atomCount] = ["k-points", "bands", "ions"].map((what, k) =>
    requireCount(reader, counts[k + 1], `the number of ${what}`),
  );
  const [kpoints, weights, energies, occupations]: number[][] = [[], [], [], []];
  let [rows, orbitals, blockCount, spinCount]: [NumberRows | undefined, string[], number, number] = [
    undefined,
    [],
    0,
    0,
  ];
  do {
    if (spinCount === 2) reader.fail("the file goes on after its second spin.");
    if (spinCount++ > 0) requireLine(reader, COUNTS, `the second spin, or the end after ${kCount} k-points`);
    for (let k = 0; k < kCount; k++) {
      const [, point, weight] = requireLine(reader, KPOINT, `k-point ${k + 1} of ${kCount}`);
      if (spinCount === 1) {
        kpoints.push(...outputNumbers(reader, point, 3, "a k-point"));
        weights.push(requireNumber(reader, weight, "the weight"));
      }
      for (let band = 0; band < bandCount; band++) {
        const [, energy, occupation] = requireLine(reader, BAND, "a band with its energy");
        energies.push(requireNumber(reader, energy, "the energy"));
        occupations.push(requireNumber(reader, occupation, "the occupation"));
        const [heading] = requireLine(reader, /^\s*ion.*/i, "the names of the orbitals");
        if (!rows) {
          orbitals = splitFields(heading.toLowerCase()).slice(1, -1).map(orbitalName);
          rows = new NumberRows(reader, orbitals.length + 2, "an atom's projections", {
            expected: 2 * kCount * bandCount * atomCount,
          });
        }
        const blocks = readBlocks(reader, rows, atomCount);
        if (blocks !== (blockCount ||= blocks) || blocks === 2 || blocks === 3)
          reader.fail(
            `band ${band + 1} of k-point ${k + 1} has ${blocks} blocks of projections. Was the file cut off?`,
          );
      }
    }
  } while (reader.skipBlankLines());
  const values = columnsOf(rows!.values, rows!.width, 1, rows!.width - 1);
  return {
    ...{ path: reader.path, warnings: reader.warnings, atomCount, isNoncollinear: blockCount === 4 },
    levels: {
      ...{ kpoints: Float64Array.from(kpoints), weights: Float64Array.from(weights), spinCount, bandCount },
      ...{ energies: Float64Array.from(energies), occupations: Float64Array.from(occupations) },
      projections: {
        orbitals,
        atomCount,
        componentCount: spinCount * blockCount,
        values: blockCount === 1 ? values : swapAxes(values, energies.length, atomCount * orbitals.length),
      },
    },
  };
}
