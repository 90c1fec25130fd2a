// VASP's WAVECAR, record by record.
import { fileSize, readAt } from "../../core/file-chunks.ts";
import { determinant3 } from "../../numerics/matrix3.ts";
import { wavesWithin } from "../../structure/reciprocal/plane-waves.ts";
import type { ElectronRecord } from "./electron-records.ts";

/** VASP's own ħ²/2m in eV Å², from its rydberg and bohr. Today's value would miscount the waves at the cutoff. */
const VASP_KINETIC = 13.605826 * 0.529177249 ** 2;
/** The bytes of a real number, by the tag in the first record. */
const PRECISIONS = new Map([
  [45200, 4],
  [45210, 8],
  [53300, 4],
  [53310, 8],
]);

/** The waves of one k-point. */
export interface WaveBlock {
  /** Three whole numbers a wave, over the whole sphere. */
  readonly indices: Int32Array;
  readonly storedCount: number;
  /** In eV. */
  readonly cutoff: number;
  /** 2 for spinors. */
  readonly componentCount: number;
  /** Real and imaginary parts in turn, one component after the other. */
  coefficients(band: number): Float64Array;
}

function numbersAt(path: string, position: number, count: number, size: number = 8): Float64Array {
  const { buffer, byteOffset, length } = readAt(path, position, count * size);
  const view = new DataView(buffer, byteOffset, length);
  return new Float64Array(Math.floor(length / size)).map((_, k) =>
    size === 8 ? view.getFloat64(8 * k, true) : view.getFloat32(4 * k, true),
  );
}

export const isWavecar = (path: string): boolean => fileSize(path) >= 24 && PRECISIONS.has(numbersAt(path, 0, 3)[2]);

export class Wavecar {
  readonly path: string;
  readonly spinCount: number;
  readonly kCount: number;
  readonly bandCount: number;
  /** In eV. */
  readonly cutoff: number;
  readonly cell: Float64Array;
  readonly #fermiEnergy: number;
  readonly #recordBytes: number;
  readonly #numberBytes: number;
  /** The energies of many bands take more than one record. */
  readonly #headerRecords: number;

  constructor(path: string) {
    this.path = path;
    if (!isWavecar(path))
      this.#fail(
        fileSize(path) === 0
          ? "the file is empty. VASP fills it with LWAVE = .TRUE."
          : "it does not begin as a WAVECAR does. If it is compressed, unpack it.",
      );
    const [recordBytes, spinCount, tag] = numbersAt(path, 0, 3);
    const areCounts = (...values: number[]): boolean =>
      values.every((value) => Number.isSafeInteger(value) && value > 0);
    const header = areCounts(recordBytes, spinCount) ? numbersAt(path, recordBytes, 13) : new Float64Array(13);
    [this.#recordBytes, this.spinCount, this.#numberBytes] = [recordBytes, spinCount, PRECISIONS.get(tag)!];
    [this.kCount, this.bandCount, this.cutoff] = header;
    [this.cell, this.#fermiEnergy] = [header.slice(3, 12), recordBytes >= 104 ? header[12] : 0];
    if (
      !areCounts(this.kCount, this.bandCount) ||
      spinCount > 2 ||
      !(this.cutoff > 0) ||
      !(Math.abs(determinant3(this.cell)) > 0)
    )
      this.#fail("its header is damaged or cut off.");
    this.#headerRecords = Math.ceil((8 * (4 + 3 * this.bandCount)) / recordBytes);
    // The last record need not be filled.
    const [needed, size] = [this.#positionOf(spinCount, 0), fileSize(path)];
    if (size <= needed - recordBytes)
      this.#fail(`it has ${size} of the ${needed} bytes that its header calls for. Was it cut off?`);
  }

  /** The number of stored waves, the k-point, then a complex energy and an occupation for each band. */
  headerAt(spin: number, k: number): Float64Array {
    return numbersAt(this.path, this.#positionOf(spin, k), 4 + 3 * this.bandCount);
  }

  /** @param halfAxis The axis along which a Γ-only file keeps half of the waves. */
  blockAt(spin: number, k: number, halfAxis: "x" | "z" = "x"): WaveBlock {
    const [storedCount, ...point] = this.headerAt(spin, k).subarray(0, 4);
    const reach = Math.sqrt(this.cutoff / VASP_KINETIC);
    const expected = (Math.abs(determinant3(this.cell)) * reach ** 3) / (6 * Math.PI ** 2);
    if (!(
      2 * storedCount * this.#numberBytes <= this.#recordBytes &&
      expected < 10 * storedCount + 100 &&
      point.every((x) => Math.abs(x) < 1e3)
    ))
      this.#fail(`the header of k-point ${k + 1} is damaged.`);
    const indices = wavesWithin(this.cell, point, reach);
    const count = indices.length / 3;
    const stored = (band: number): Float64Array => {
      const position = this.#positionOf(spin, k) + (this.#headerRecords + band) * this.#recordBytes;
      const values = numbersAt(this.path, position, 2 * storedCount, this.#numberBytes);
      return values.length === 2 * storedCount ? values : this.#fail("its last record was cut off.");
    };
    if (storedCount === count || storedCount === 2 * count)
      return { indices, storedCount, cutoff: this.cutoff, componentCount: storedCount / count, coefficients: stored };
    if (2 * storedCount - 1 !== count || point.some((value) => Math.abs(value) > 1e-9))
      this.#fail(
        `k-point ${k + 1} has ${storedCount} plane waves, but its cutoff and cell give ${count}. A run that changed its cell keeps the waves of the first; write the WAVECAR in a static run.`,
      );
    // A real function has C(−G) = C(G)*. The stored half, but for G = 0, is scaled by √2.
    const half = indices.filter((_, at) => {
      const [x, y, z] = indices.subarray(at - (at % 3));
      return (halfAxis === "x" ? x || y || z : z || y || x) >= 0;
    });
    return {
      indices: Int32Array.from([...half, ...half.subarray(3).map((index) => -index)]),
      storedCount,
      cutoff: this.cutoff,
      componentCount: 1,
      coefficients: (band) => {
        const values = stored(band).map((value, at) => (at < 2 ? value : value * Math.SQRT1_2));
        const whole = new Float64Array(2 * count);
        whole.set(values);
        whole.set(
          values.subarray(2).map((value, at) => (at % 2 ? -value : value)),
          values.length,
        );
        return whole;
      },
    };
  }

  /** What the headers say. No coefficient is read. */
  record(): ElectronRecord {
    const { path, spinCount, kCount, bandCount, cell } = this;
    const headers = Array.from({ length: spinCount * kCount }, (_, at) =>
      this.headerAt(Math.floor(at / kCount), at % kCount),
    );
    const ofBands = (offset: number): Float64Array =>
      new Float64Array(headers.length * bandCount).map(
        (_, at) => headers[Math.floor(at / bandCount)][offset + 3 * (at % bandCount)],
      );
    const kpoints = new Float64Array(3 * kCount).map((_, at) => headers[Math.floor(at / 3)][1 + (at % 3)]);
    return {
      ...{ path, warnings: [], cell, fermiEnergy: this.#fermiEnergy || undefined },
      isNoncollinear: this.blockAt(0, 0).componentCount === 2,
      levels: { kpoints, spinCount, bandCount, energies: ofBands(4), occupations: ofBands(6) },
    };
  }

  #positionOf(spin: number, k: number): number {
    return this.#recordBytes * (2 + (spin * this.kCount + k) * (this.#headerRecords + this.bandCount));
  }

  #fail(problem: string): never {
    throw new Error(`${this.path}: ${problem}`);
  }
}
