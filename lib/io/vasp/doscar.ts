import type { LineReader } from "../../core/line-reader.ts";
import { requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { NumberRows } from "../number-rows.ts";
import {
  columnsOf,
  ORBITALS,
  readRunHeader,
  requireCount,
  requireEnd,
  SHELLS,
  swapAxes,
  type ElectronRecord,
  type Projections,
} from "./electron-records.ts";

/** Sixteen columns are either the orbitals up to f, or four shells with a magnetization that never exceeds its total. */
const looksLikeSpinors = (values: Float64Array): boolean =>
  values.every((value, k) => Math.abs(value) <= 1.01 * Math.abs(values[k - (k % 4)]) + 1e-3);

function readProjections(reader: LineReader, atomCount: number, count: number, spinCount: number): Projections {
  reader.next();
  reader.skipBlankLines();
  const [first, second] = [0, 1].map((ahead) => splitFields(reader.peek(ahead) ?? "").length);
  // Some versions break the 65 numbers of a non-collinear run with f orbitals into two lines.
  const isWrapped = first === 37 && second === 28;
  const rows = new NumberRows(reader, isWrapped ? 65 : first, "the projected density of states");
  for (let atom = 0; atom < atomCount; atom++) {
    if (atom > 0) reader.requireFilled(`the projections of atom ${atom + 1} of ${atomCount}`);
    if (!isWrapped) rows.read(count);
    else
      for (let row = 0; row < count; row++)
        rows.add(`${reader.requireFilled("a row")} ${reader.requireFilled("a row")}`);
  }
  const [columns, values] = [rows.width - 1, columnsOf(rows.values, rows.width, 1)];
  const isSpinor = spinCount === 1 && ([12, 36, 64].includes(columns) || (columns === 16 && looksLikeSpinors(values)));
  const componentCount = isSpinor ? 4 : spinCount;
  const orbitalCount = columns / componentCount;
  if (![1, 3, 4, 9, 16].includes(orbitalCount))
    reader.fail(`${columns} projected columns are not those of VASP's orbitals with ${spinCount} spins.`);
  return {
    orbitals: (orbitalCount <= 4 ? SHELLS : ORBITALS).slice(0, orbitalCount),
    atomCount,
    componentCount,
    values: swapAxes(swapAxes(values, atomCount, columns), values.length / componentCount, 1),
  };
}

/** VASP's DOSCAR, with the projections on atoms if it has them. */
export function readDoscar(reader: LineReader): ElectronRecord {
  const { atomCount, volume } = readRunHeader(reader);
  const range = splitFields(reader.requireFilled("the range of energies"));
  // From 10,000 energies on, their number touches the lowest energy, which has eight decimals.
  if (range.length === 4) range.splice(1, 1, ...(/^(.*\.\d{8})(\d+)$/.exec(range[1])?.slice(1) ?? [range[1]]));
  const count = requireCount(reader, range[2], "the number of energies");
  const fermiEnergy = requireNumber(reader, range[3], "the Fermi level");
  reader.skipBlankLines();
  const spinCount = splitFields(reader.peek() ?? "").length > 3 ? 2 : 1;
  const rows = new NumberRows(reader, 1 + 2 * spinCount, "the density of states");
  rows.read(count);
  const projections = reader.skipBlankLines() ? readProjections(reader, atomCount, count, spinCount) : undefined;
  requireEnd(reader, `${atomCount} atoms`);
  const [energies, ...curves] = Array.from({ length: rows.width }, (_, k) =>
    columnsOf(rows.values, rows.width, k, k + 1),
  );
  return {
    ...{ path: reader.path, warnings: reader.warnings, atomCount, volume, fermiEnergy },
    isNoncollinear: projections && projections.componentCount === 4,
    dos: { energies, total: curves.slice(0, spinCount), integrated: curves.slice(spinCount), projections },
  };
}
