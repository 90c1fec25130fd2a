// What VASP's files say of the electrons, as plain records.
import type { LineReader } from "../../core/line-reader.ts";
import { requireNumber, splitFields } from "../../core/parse-numbers.ts";
import type { Structure } from "../../structure/structure.ts";

/** The share of each atom's orbitals in each state, or in the density of states at each energy. */
export interface Projections {
  readonly orbitals: readonly string[];
  readonly atomCount: number;
  /** 1; 2 for up and down; or 4 for the total and the magnetization along x, y and z. */
  readonly componentCount: number;
  /** By component, then by k-point and band or by energy, then by atom, then by orbital, which runs fastest. */
  readonly values: Float64Array;
}

export interface LevelsRecord {
  /** Three numbers a point, in units of the reciprocal vectors. */
  kpoints: Float64Array;
  weights?: Float64Array;
  spinCount: number;
  bandCount: number;
  /** By spin, k-point and band. */
  energies: Float64Array;
  occupations?: Float64Array;
  projections?: Projections;
}

export interface DosRecord {
  energies: Float64Array;
  /** By spin. */
  total: Float64Array[];
  integrated: Float64Array[];
  projections?: Projections;
}

/** Each file has some of these. */
export interface ElectronRecord {
  path: string;
  warnings: string[];
  structure?: Structure;
  cell?: Float64Array;
  atomCount?: number;
  volume?: number;
  electronCount?: number;
  fermiEnergy?: number;
  isNoncollinear?: boolean;
  meshSize?: number[];
  /** The number of points in each line of a path. */
  linePoints?: number;
  levels?: LevelsRecord;
  dos?: DosRecord;
  /** What VASP 6.3 and later compute at the points of KPOINTS_OPT, after the run on its mesh. */
  kpointsOpt?: Pick<ElectronRecord, "levels" | "meshSize" | "linePoints">;
}

export const SHELLS = ["s", "p", "d", "f"];
export const ORBITALS = "s py pz px dxy dyz dz2 dxz dx2-y2 fy3x2 fxyz fyz2 fz3 fxz2 fzx2 fx3".split(" ");

/** One spelling for the orbital that VASP's versions call `dx2`, `x2-y2` and `dx2-y2`. */
export const orbitalName = (name: string): string => (/^(dx2|x2-y2)$/.test(name) ? "dx2-y2" : name);

/** A count in the reader's current line. */
export function requireCount(reader: LineReader, field: string | undefined, what: string): number {
  const count = requireNumber(reader, field, what);
  return Number.isSafeInteger(count) && count > 0
    ? count
    : reader.fail(`${what} must be a whole number above 0, but is ${field}.`);
}

/** The five lines with which EIGENVAL and DOSCAR begin. The volume is that of the cell, in Å³. */
export function readRunHeader(reader: LineReader): { atomCount: number; volume: number; fourth: number } {
  const counts = splitFields(reader.requireFilled("the number of atoms"));
  const [atomCount, fourth] = [
    requireCount(reader, counts[1], "the number of atoms"),
    requireNumber(reader, counts[3], "the fourth number"),
  ];
  const volume = atomCount * requireNumber(reader, splitFields(reader.requireFilled("the volume"))[0], "the volume");
  reader.requireFilled("the temperature");
  reader.requireFilled("the word CAR");
  // The title may be blank. The line after it has three numbers or more.
  reader.skipBlankLines();
  if (!/^(\s*[-+]?[\d.]+(E[-+]\d+)?){3,5}\s*$/i.test(reader.peek()?.slice(0, 120).replace(/\d+/g, "0") ?? ""))
    reader.require("the title");
  return { atomCount, volume, fourth };
}

/** Refuses a file that goes on past its counts. */
export function requireEnd(reader: LineReader, what: string): void {
  if (!reader.skipBlankLines() || reader.peek() === "\x1a") return;
  reader.next();
  reader.fail(`the file goes on after the ${what} that its header counts.`);
}

/** Values by (outer, middle, inner) in the order (middle, outer, inner). */
export function swapAxes(values: Float64Array, outer: number, inner: number): Float64Array {
  const [middle, swapped] = [values.length / (outer * inner), new Float64Array(values.length)];
  for (let i = 0, from = 0; i < outer; i++)
    for (let j = 0; j < middle; j++)
      for (let k = 0, to = (j * outer + i) * inner; k < inner; k++) swapped[to++] = values[from++];
  return swapped;
}

/** The columns from `first` up to `end` of flat rows. */
export function columnsOf(values: Float64Array, width: number, first: number, end: number = width): Float64Array {
  const kept = new Float64Array((values.length / width) * (end - first));
  for (let row = 0, to = 0; row < values.length; row += width)
    for (let k = first; k < end; k++) kept[to++] = values[row + k];
  return kept;
}
