import { checkInteger, describeValue } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { readRunFiles } from "../../io/vasp/electron-files.ts";
import {
  conjugate3,
  conjugateBy,
  invert3,
  matrixOfVoigtStress,
  VOIGT_NAMES,
  VOIGT_PAIRS,
  voigtOfStress,
} from "../../numerics/matrix3.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { reciprocalOf } from "../../structure/reciprocal/zone.ts";
import type { Structure } from "../../structure/structure.ts";
import { named } from "../bands-view.ts";
import { checkBands, structureOf, weightsOf, type BandsData } from "../bands.ts";
import { reducingRotations } from "../full-mesh.ts";
import { firstOf } from "../read-bands.ts";
import { energyGrid, spread, SPECTRUM_OPTIONS, TAIL, widthOf, type SpectrumOptions } from "../spectrum.ts";
import { statesOf } from "../states/states-of.ts";
import { realParts } from "./kramers-kronig.ts";
import { dielectricChart } from "./optics-view.ts";
import { PAW_WARNING, transitionsAt, widestTransition } from "./transitions.ts";

export interface DielectricData {
  readonly structure: Structure | undefined;
  /** Of the photon, in eV. */
  readonly energies: readonly number[];
  /** `real[component][energy]`, with the components in the order xx yy zz yz xz xy. */
  readonly real: readonly (readonly number[])[];
  readonly imaginary: readonly (readonly number[])[];
  readonly warnings: string[];
}

export interface DielectricFunction extends DielectricData {
  /** `energy`, then `real_xx` to `real_xy`, and `imaginary_xx` to `imaginary_xy`. */
  readonly table: Table;
  plot(): Chart;
}

export function checkDielectric(caller: string, value: unknown): asserts value is DielectricData {
  if (!Array.isArray((value as DielectricData | undefined)?.imaginary?.[5]))
    throw new TypeError(
      `${caller}: expected the result of readDielectricFunction or dielectricFunction, but got ${describeValue(value)}.`,
    );
}

function dielectricOf(data: DielectricData): DielectricFunction {
  const columns = (["real", "imaginary"] as const).flatMap((part) =>
    VOIGT_NAMES.map((name, k) => [`${part}_${name}`, data[part][k]]),
  );
  const title = named("Dielectric function", data.structure);
  const result: DielectricFunction = {
    ...data,
    table: createTable({ energy: data.energies, ...Object.fromEntries(columns) }, { units: { energy: "eV" } }),
    plot: () => dielectricChart(data, title),
  };
  const lowest = data.real.slice(0, 3).map((curve) => Number(curve[0].toPrecision(5)));
  return asResult(result, () => ({
    title,
    facts: [{ label: `ε₁ along x, y, z at ${data.energies[0]} eV`, value: lowest.join(", ") }],
    chart: result.plot(),
  }));
}

/**
 * The dielectric function in a vasprun.xml, or in a run's folder.
 * @param options.block Which one, from 0, if the file has several. Default: the first, VASP's density-density response.
 *
 * @example
 * opticalSpectra(readDielectricFunction("vasprun.xml"));
 */
export function readDielectricFunction(path: string, options: { block?: number } = {}): DielectricFunction {
  const caller = "readDielectricFunction";
  checkOptions(caller, options, ["block"]);
  const { files, warnings } = readRunFiles(caller, path, () => ["vasprun.xml"]);
  const blocks = firstOf(files, "dielectric") ?? [];
  if (blocks.length === 0)
    throw new RangeError(
      `${caller}: ${files[0].path} has no dielectric function. VASP writes it to vasprun.xml with LOPTICS = .TRUE.`,
    );
  const { energies, real, imaginary } = blocks[checkInteger(caller, "block", options.block ?? 0, 0, blocks.length - 1)];
  if (blocks.length > 1 && options.block === undefined)
    warnings.push(
      `The file has ${blocks.length} dielectric functions (${blocks.map(({ name }) => name || "unnamed").join("; ")}). This is the first; choose with block.`,
    );
  const [first, second] = [real, imaginary].map((part) => part.map((curve) => [...curve]));
  return dielectricOf({
    structure: firstOf(files, "structure"),
    energies: [...energies],
    real: first,
    imaginary: second,
    warnings,
  });
}

/** The mean of a tensor's curves over the rotations that reduced the mesh. */
function symmetrized(caller: string, bands: BandsData, curves: number[][]): number[][] {
  const toFractions = invert3(reciprocalOf(bands.structure!.data.cell!));
  const rotations = reducingRotations(caller, bands).map((rotation) => conjugate3(toFractions, rotation));
  const images = curves.map((_, k) =>
    rotations.map((rotation) =>
      voigtOfStress(conjugateBy(rotation, matrixOfVoigtStress([0, 0, 0, 0, 0, 0].with(k, 1)))),
    ),
  );
  return curves.map((curve, to) => {
    const shares = images.map((own) => own.reduce((sum, image) => sum + image[to], 0) / rotations.length);
    return curve.map((_, at) => shares.reduce((sum, share, from) => sum + share * curves[from][at], 0));
  });
}

/**
 * The interband dielectric tensor of independent particles, from bands on a mesh with wave functions:
 * ε₂ = (4π²e²/Ω) Σ 2w |e·r|² δ(E_c − E_v − ħω), and ε₁ by Kramers and Kronig. The Gaussians broaden ω ε₂, the conductivity, so
 * that the sum rule holds at any width. There are no local fields, excitons or Drude term.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * dielectricFunction(computeBands(silicon, { mesh: 8, bands: 16 }), { range: [0, 10] });
 */
export function dielectricFunction(bands: BandsData, options: SpectrumOptions = {}): DielectricFunction {
  const caller = "dielectricFunction";
  checkBands(caller, bands);
  checkOptions(caller, options, SPECTRUM_OPTIONS);
  const [weights, structure, statesAt, width] = [
    weightsOf(caller, bands),
    structureOf(caller, bands),
    statesOf(caller, bands),
    widthOf(caller, options),
  ];
  const span = [0, widestTransition(bands) + TAIL * width];
  // The real part needs all of the absorption, whatever range is asked for.
  const grids = [energyGrid(caller, options, span), energyGrid(caller, { width }, span)];
  if (grids[0][0] < 0) throw new RangeError(`${caller}: range must start at zero or above.`);
  const sums = grids.map((grid) => VOIGT_PAIRS.map(() => grid.map(() => 0)));
  const factor = (4 * Math.PI ** 2 * HARTREE * BOHR) / structure.volume;
  withProgress("Dielectric function", (progress) =>
    weights.forEach((_, k) => {
      progress.update(k / weights.length);
      for (const spin of bands.energies.keys()) {
        const transitions = transitionsAt(bands, spin, k);
        const states = transitions.length > 0 ? statesAt(spin, k) : undefined;
        for (const { from, to, energy, weight } of transitions) {
          const v = states!.coupling(from, to);
          const tensor = VOIGT_PAIRS.map(
            ([a, b]) => (factor * weight * (v[2 * a] * v[2 * b] + v[2 * a + 1] * v[2 * b + 1])) / energy,
          );
          grids.forEach((grid, which) => {
            const curves = sums[which];
            for (const center of [energy, -energy])
              spread(grid, center, width, (at, value) => {
                for (let c = 0; c < 6; c++) curves[c][at] += tensor[c] * value;
              });
          });
        }
      }
    }),
  );
  const parts = sums.map((curves, which) =>
    curves.map((curve) => curve.map((value, at) => grids[which][at] && value / grids[which][at])),
  );
  const both = symmetrized(
    caller,
    bands,
    parts[0].map((curve, c) => [...curve, ...parts[1][c]]),
  );
  const [imaginary, whole] = [
    both.map((curve) => curve.slice(0, grids[0].length)),
    both.map((curve) => curve.slice(grids[0].length)),
  ];
  const real = realParts(grids[1], whole, grids[0]).map((curve, c) =>
    c < 3 ? curve : curve.map((value) => value - 1),
  );
  const warnings = [
    ...bands.warnings,
    ...(bands.wavecar ? [PAW_WARNING] : []),
    ...(bands.metal ? ["This is a metal, and its Drude term is left out."] : []),
  ];
  return dielectricOf({ structure, energies: grids[0], real, imaginary, warnings });
}
