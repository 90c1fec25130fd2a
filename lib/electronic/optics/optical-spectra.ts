// What follows from a dielectric function, for a solid and for a sheet.
import { checkNumbers } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { cellHeights, rowsOf3, VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { planeAcross } from "../../numerics/polyhedron.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { reciprocalOf } from "../../structure/reciprocal/zone.ts";
import { withoutVacuumPeriods } from "../../structure/vacuum.ts";
import { named } from "../bands-view.ts";
import { structureOf } from "../bands.ts";
import { checkDielectric, type DielectricData } from "./dielectric-function.ts";
import { spectraChart, usefulLimit } from "./optics-view.ts";

export interface PolarizationOptions {
  /** Of the electric field: an axis, or a Cartesian vector. Default: the mean over all directions, or over a sheet's plane. */
  polarization?: Choice<"x" | "y" | "z"> | ArrayLike<number>;
}

export interface OpticalSpectra {
  /** A row an energy. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** In eV Å. */
const HBAR_C = 1973.269804;
const FINE_STRUCTURE = 7.2973525693e-3;
const AXES = ["x", "y", "z"] as const;

function polarizationsOf(caller: string, options: PolarizationOptions, usual: number[][]): number[][] {
  checkOptions(caller, options, ["polarization"]);
  const { polarization: given } = options;
  if (given === undefined) return usual;
  if (typeof given === "string")
    return [[0, 0, 0].with(AXES.indexOf(checkChoice(caller, "polarization", given, AXES)), 1)];
  if (vec.norm(checkNumbers(caller, "polarization", given, 3)) === 0)
    throw new RangeError(`${caller}: polarization has no length.`);
  return [vec.normalize(given)];
}

/** For each energy, the mean of e·ε·e over some directions: the energy, ε₁ and ε₂. */
function along({ energies, real, imaginary }: DielectricData, directions: number[][]): number[][] {
  const shares = VOIGT_PAIRS.map(
    ([a, b]) => directions.reduce((sum, e) => sum + (a === b ? 1 : 2) * e[a] * e[b], 0) / directions.length,
  );
  return energies.map((energy, k) => [
    energy,
    ...[real, imaginary].map((part) => shares.reduce((sum, share, c) => sum + share * part[c][k], 0)),
  ]);
}

function spectraOf(
  dielectric: DielectricData,
  table: Table,
  entries: [string[], string][],
  name: string,
  warnings: string[],
): OpticalSpectra {
  const title = named(name, dielectric.structure);
  const result = {
    table,
    warnings: [...dielectric.warnings, ...warnings],
    plot: () => spectraChart(table, usefulLimit(dielectric), entries, title),
  };
  return asResult(result, () => ({ title, facts: [], chart: result.plot() }));
}

/**
 * The optical constants of a solid, as columns beside `energy`: `real` and `imaginary` of ε; `refraction` n and `extinction` κ, with
 * (n + iκ)² = ε; `absorption` 2ωκ/c in 1/cm; `loss` −Im(1/ε); and `reflectivity` at normal incidence.
 *
 * @example
 * opticalSpectra(readDielectricFunction("vasprun.xml"), { polarization: "z" }).table;
 */
export function opticalSpectra(dielectric: DielectricData, options: PolarizationOptions = {}): OpticalSpectra {
  const caller = "opticalSpectra";
  checkDielectric(caller, dielectric);
  const rows = along(
    dielectric,
    polarizationsOf(
      caller,
      options,
      AXES.map((_, axis) => [0, 0, 0].with(axis, 1)),
    ),
  ).map(([energy, real, imaginary]) => {
    const size = Math.hypot(real, imaginary);
    // The smaller of the two would lose its digits as a root of a difference.
    const larger = Math.sqrt((size + Math.abs(real)) / 2);
    const smaller = larger && Math.abs(imaginary) / (2 * larger);
    const [n, kappa] = real >= 0 ? [larger, smaller] : [smaller, larger];
    const reflectivity = ((n - 1) ** 2 + kappa ** 2) / ((n + 1) ** 2 + kappa ** 2);
    return {
      energy,
      real,
      imaginary,
      refraction: n,
      extinction: kappa,
      absorption: (2e8 * energy * kappa) / HBAR_C,
      loss: imaginary / size ** 2,
      reflectivity,
    };
  });
  const hasVacuum = dielectric.structure && withoutVacuumPeriods(dielectric.structure.data).pbc.includes(false);
  return spectraOf(
    dielectric,
    createTable(rows, { units: { energy: "eV", absorption: "1/cm" } }),
    [
      [["refraction", "extinction"], "n and κ"],
      [["absorption"], "absorption"],
      [["reflectivity"], "reflectivity"],
      [["loss"], "energy loss"],
    ],
    "Optical spectra",
    hasVacuum ? ["The cell has vacuum, on which these numbers depend. For a sheet, use sheetOptics."] : [],
  );
}

/**
 * The optics of a free-standing sheet at normal incidence, which do not depend on the vacuum (Matthes et al., 2014, New J. Phys. 16,
 * 105007). The columns `conductivity` and `imaginaryConductivity` are σ = i(1 − ε)ε₀ωL in units of σ₀ = e²/4ħ, with L the
 * cell's height. With s = σ/ε₀c, `transmittance` is T = 1/|1 + s/2|², `reflectance` T|s/2|², and `absorbance` T Re s.
 *
 * @example
 * const graphene = tightBinding(monolayer("graphene"), { orbitals: { C: { pz: 0 } }, hopping: -2.7, cutoff: 1.6, valence: { C: 1 } });
 * sheetOptics(dielectricFunction(computeBands(graphene, { mesh: 90 })));
 */
export function sheetOptics(dielectric: DielectricData, options: PolarizationOptions = {}): OpticalSpectra {
  const caller = "sheetOptics";
  checkDielectric(caller, dielectric);
  const structure = structureOf(caller, dielectric);
  const { cell, pbc } = withoutVacuumPeriods(structure.data);
  if (pbc.filter(Boolean).length !== 2)
    throw new RangeError(
      `${caller}: ${structure.formula} is no sheet, with vacuum along one axis. Use opticalSpectra.`,
    );
  const [height, normal] = [
    cellHeights(cell!)[pbc.indexOf(false)],
    vec.normalize(rowsOf3(reciprocalOf(cell!))[pbc.indexOf(false)]),
  ];
  const directions = polarizationsOf(caller, options, planeAcross(normal));
  if (Math.abs(vec.dot(directions[0], normal)) > 1e-3)
    throw new RangeError(`${caller}: polarization must lie in the plane of the sheet.`);
  const rows = along(dielectric, directions).map(([energy, real, imaginary]) => {
    const [p, q] = [imaginary, 1 - real].map((part) => (part * energy * height) / HBAR_C);
    const [transmittance, unit] = [1 / ((1 + p / 2) ** 2 + (q / 2) ** 2), Math.PI * FINE_STRUCTURE];
    return {
      energy,
      conductivity: p / unit,
      imaginaryConductivity: q / unit,
      absorbance: p * transmittance,
      reflectance: ((p * p + q * q) / 4) * transmittance,
      transmittance,
    };
  });
  return spectraOf(
    dielectric,
    createTable(rows, { units: { energy: "eV" } }),
    [
      [["conductivity"], "Re σ / σ₀"],
      [["imaginaryConductivity"], "Im σ / σ₀"],
      [["absorbance", "reflectance"], "share of the light"],
      [["transmittance"], "transmittance"],
    ],
    "Sheet optics",
    [],
  );
}
