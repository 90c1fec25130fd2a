// Plane waves as functions of position.
import { checkInteger, checkNumbers } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { createGrid, type Grid } from "../../fields/grid.ts";
import type { WaveBlock } from "../../io/vasp/wavecar.ts";
import { dot, maxAbs } from "../../numerics/arrays.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import {
  capacityOf,
  checkBand,
  checkBandList,
  checkBands,
  checkSpin,
  structureOf,
  weightsOf,
  type BandsData,
} from "../bands.ts";
import { fullMesh } from "../full-mesh.ts";
import { statesOf } from "./states-of.ts";

export interface StateOptions {
  /** From 0, so one less than in VASP's files. */
  band: number;
  /** The index of the k-point. Default 0. */
  kpoint?: number;
  spin?: number;
}

export interface WaveFunctionOptions extends StateOptions {
  /** `"density"` (default) is |ψ|², in 1/Å³. The other two are in Å^(−3/2), with the phase that makes the largest value real. */
  part?: Choice<"density" | "real" | "imaginary">;
  /** Of a spinor: 0 for up, or 1 for down. By default the density has both, and the other parts the first. */
  component?: number;
  /** The points along each cell vector. Default: enough for all waves of the density, and at least 24. */
  shape?: ArrayLike<number>;
}

export interface PlaneWaves {
  /** A row a wave, over the whole sphere: `component` of a spinor, `g1`, `g2`, `g3`, `real` and `imaginary`. */
  readonly table: Table;
  /** Σ|C|², which with PAW is not 1. */
  readonly norm: number;
  /** The coefficients in the file: half of the sphere if it is Γ-only. */
  readonly storedCount: number;
  /** In eV. */
  readonly cutoff: number;
  readonly warnings: string[];
}

function wavesOf(caller: string, bands: BandsData): (spin: number, k: number) => WaveBlock {
  checkBands(caller, bands);
  if (bands.model?.orbitals)
    throw new RangeError(`${caller}: a tight-binding model has no plane waves. Use projectedBands.`);
  const statesAt = statesOf(caller, bands);
  return (spin, k) => statesAt(spin, k).waves!;
}

function stateOf(
  caller: string,
  bands: BandsData,
  options: StateOptions,
): { waves: WaveBlock; coefficients: Float64Array; k: number } {
  const wavesAt = wavesOf(caller, bands);
  const k = checkInteger(caller, "kpoint", options.kpoint ?? 0, 0, bands.kpoints.length - 1);
  const waves = wavesAt(checkSpin(caller, bands, options.spin ?? 0), k);
  return { waves, coefficients: waves.coefficients(checkBand(caller, "band", bands, options.band)), k };
}

const reachOf = (indices: Int32Array): number[] =>
  [0, 1, 2].map((axis) => maxAbs(indices.filter((_, at) => at % 3 === axis)));

function shapeOf(caller: string, { indices }: WaveBlock, given: ArrayLike<number> | undefined): number[] {
  const shape = Array.from(
    checkNumbers(caller, "shape", given ?? reachOf(indices).map((reach) => Math.max(24, 4 * reach + 4)), 3),
    (size) => checkInteger(caller, "each size", size, 1),
  );
  checkInteger(caller, "the number of points", shape[0] * shape[1] * shape[2], 1, 6e7);
  return shape;
}

/**
 * Σ C exp(i(k + G)·r) on a grid whose first index runs fastest. The sum is taken one axis after the other, over only the waves
 * that there are, so any shape is exact.
 */
function synthesize(
  indices: Int32Array,
  coefficients: Float64Array,
  k: readonly number[],
  shape: readonly number[],
): Float64Array {
  const reach = reachOf(indices);
  const [m1, m2, m3] = reach.map((most) => 2 * most + 1);
  let values = new Float64Array(2 * m1 * m2 * m3);
  for (let wave = 0; 3 * wave < indices.length; wave++) {
    const at =
      indices[3 * wave] + reach[0] + m1 * (indices[3 * wave + 1] + reach[1] + m2 * (indices[3 * wave + 2] + reach[2]));
    values.set(coefficients.subarray(2 * wave, 2 * wave + 2), 2 * at);
  }
  // Each pass transforms the fastest axis and makes it the slowest.
  shape.forEach((size, axis) => {
    const width = 2 * (2 * reach[axis] + 1);
    const [rows, source] = [values.length / width, values];
    values = new Float64Array(2 * rows * size);
    for (let place = 0, to = 0; place < size; place++) {
      const phases = new Float64Array(width).map((_, at) =>
        (at % 2 ? Math.sin : Math.cos)((2 * Math.PI * ((at >> 1) - reach[axis] + k[axis]) * place) / size),
      );
      for (let row = 0; row < source.length; row += width) {
        let real = 0;
        let imaginary = 0;
        for (let at = 0; at < width; at += 2) {
          real += source[row + at] * phases[at] - source[row + at + 1] * phases[at + 1];
          imaginary += source[row + at] * phases[at + 1] + source[row + at + 1] * phases[at];
        }
        values[to++] = real;
        values[to++] = imaginary;
      }
    }
  });
  return values;
}

/** Each component of a state on the grid, normalized together over the cell. */
function componentsOf(
  { volume }: Structure,
  waves: WaveBlock,
  coefficients: Float64Array,
  k: readonly number[],
  shape: readonly number[],
): Float64Array[] {
  const [norm, length] = [
    Math.sqrt(volume * dot(coefficients, coefficients)),
    coefficients.length / waves.componentCount,
  ];
  return Array.from({ length: waves.componentCount }, (_, component) =>
    synthesize(
      waves.indices,
      coefficients.slice(component * length, (component + 1) * length).map((value) => value / norm),
      k,
      shape,
    ),
  );
}

function addDensity(density: Float64Array, components: Float64Array[], weight: number): Float64Array {
  for (const psi of components) for (let at = 0; at < psi.length; at++) density[at >> 1] += weight * psi[at] * psi[at];
  return density;
}

/**
 * The coefficients of one state, ψ = Σ C(G) exp(i(k + G)·r). Of a WAVECAR, only this record is read.
 *
 * @example
 * planeWaves(readBands("WAVECAR"), { band: 0 }).norm;
 */
export function planeWaves(bands: BandsData, options: StateOptions): PlaneWaves {
  checkOptions("planeWaves", options, ["band", "kpoint", "spin"]);
  const {
    waves: { indices, storedCount, cutoff },
    coefficients,
  } = stateOf("planeWaves", bands, options);
  const [count, column] = [
    indices.length / 3,
    (value: (row: number) => number) => new Float64Array(coefficients.length / 2).map((_, row) => value(row)),
  ];
  const [g1, g2, g3] = [0, 1, 2].map((axis) => column((row) => indices[3 * (row % count) + axis]));
  const [real, imaginary] = [0, 1].map((part) => column((row) => coefficients[2 * row + part]));
  const [table, norm] = [
    createTable({ component: column((row) => Math.floor(row / count)), g1, g2, g3, real, imaginary }),
    dot(coefficients, coefficients),
  ];
  return asResult({ table, norm, storedCount, cutoff, warnings: [] }, () => ({
    title: `Plane waves of band ${options.band}`,
    facts: [{ label: "norm", value: norm }],
    table,
  }));
}

/**
 * One state in real space, normalized over the cell, as a grid with slices, isosurfaces and exports. That of a WAVECAR is the
 * pseudo wave function, which is too smooth near the nuclei.
 *
 * @example
 * waveFunction(readBands(["WAVECAR", "POSCAR"]), { band: 4 }).isosurface();
 */
export function waveFunction(bands: BandsData, options: WaveFunctionOptions): Grid {
  const caller = "waveFunction";
  checkOptions(caller, options, ["band", "kpoint", "spin", "part", "component", "shape"]);
  const [{ waves, coefficients, k }, structure] = [stateOf(caller, bands, options), structureOf(caller, bands)];
  const [part, shape] = [
    checkChoice(caller, "part", options.part ?? "density", ["density", "real", "imaginary"]),
    shapeOf(caller, waves, options.shape),
  ];
  const all = componentsOf(structure, waves, coefficients, bands.kpoints[k], shape);
  const psi = all[checkInteger(caller, "component", options.component ?? 0, 0, all.length - 1)];
  const density = addDensity(
    new Float64Array(psi.length / 2),
    part === "density" && options.component === undefined ? all : [psi],
    1,
  );
  if (part === "density")
    return createGrid({ structure, shape, values: density, kind: "density", title: `|ψ|² in band ${options.band}` });
  const peak = density.indexOf(maxAbs(density));
  const angle = Math.atan2(psi[2 * peak + 1], psi[2 * peak]) + (part === "real" ? 0 : Math.PI / 2);
  const values = density.map((_, at) => psi[2 * at] * Math.cos(angle) + psi[2 * at + 1] * Math.sin(angle));
  return createGrid({ structure, shape, values, title: `${part === "real" ? "Re" : "Im"} ψ in band ${options.band}` });
}

/**
 * The density of the filled states, Σ w f |ψ|², in electrons/Å³; or that of some `bands`, as if they were full. The mesh must not
 * be reduced by rotations: use ISYM = 0, or `symmetry: false`.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * bandDensity(computeBands(silicon, { mesh: 4, symmetry: false })).integral; // 8
 */
export function bandDensity(
  bands: BandsData,
  options: { bands?: number | ArrayLike<number>; spin?: number; shape?: ArrayLike<number> } = {},
): Grid {
  const caller = "bandDensity";
  checkOptions(caller, options, ["bands", "spin", "shape"]);
  const [wavesAt, weights, structure] = [wavesOf(caller, bands), weightsOf(caller, bands), structureOf(caller, bands)];
  const { sources } = fullMesh(caller, bands);
  if (weights.some((weight) => weight * sources.length > 2.5))
    throw new RangeError(
      `${caller}: the mesh was reduced by rotations, so its sum would lack the crystal's symmetry. Use ISYM = 0, or computeBands(model, { mesh, symmetry: false }).`,
    );
  const chosen = options.bands === undefined ? undefined : checkBandList(caller, "bands", bands, options.bands);
  const spins = options.spin === undefined ? [...bands.energies.keys()] : [checkSpin(caller, bands, options.spin)];
  const shape = shapeOf(caller, wavesAt(0, 0), options.shape);
  const values = new Float64Array(shape[0] * shape[1] * shape[2]);
  withProgress("Density", (progress) =>
    weights.forEach((weight, k) => {
      progress.update(k / weights.length);
      for (const spin of weight > 0 ? spins : []) {
        const waves = wavesAt(spin, k);
        bands.occupations[spin][k].forEach((occupation, band) => {
          const share = capacityOf(bands) * (chosen ? Number(chosen.includes(band)) : occupation);
          if (Math.abs(share) > 1e-8)
            addDensity(
              values,
              componentsOf(structure, waves, waves.coefficients(band), bands.kpoints[k], shape),
              weight * share,
            );
        });
      }
    }),
  );
  return createGrid({
    structure,
    shape,
    values,
    kind: "density",
    title: chosen ? `Density in bands ${chosen.join(", ")}` : "Valence density",
  });
}
