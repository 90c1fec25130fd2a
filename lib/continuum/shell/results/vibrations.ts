// Small motions about an equilibrium: K x = ω² M x, with the tangent K and the consistent mass M = ∫ρ NᵢNⱼ.
import { checkInteger, checkPositive } from "../../../core/checks.ts";
import { ACCELERATION_UNIT, WAVENUMBER_PER_THZ } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { Reduction } from "../../../numerics/sparse/linear-constraints.ts";
import { lowestEigenpairs } from "../../../numerics/sparse/lowest-eigenvalues.ts";
import type { SparseMatrix } from "../../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver, type Factorization } from "../../../numerics/sparse/sparse-solver.ts";
import type { Chart } from "../../../present/chart.ts";
import { formatNumber } from "../../../present/format.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { findElement } from "../../../structure/elements.ts";
import { TangentMatrix } from "../element/assembly.ts";
import { quadratureOf } from "../element/quadrature.ts";
import { WIDTH, type Density } from "../element/surface-point.ts";
import type { Material } from "../materials/material.ts";
import type { Deformed } from "./fields.ts";
import type { ShapeOptions } from "./state-view.ts";

export interface VibrationOptions {
  /** How many of the lowest modes, at most 100. Default 6. */
  count?: number;
  /** The mass for each unloaded area, in amu/Å². Default: that of the material's atoms. */
  density?: number;
}

export interface Vibrations {
  /** In THz, rising, without the rigid motions. */
  readonly frequencies: number[];
  /** For each, three displacements a node. */
  readonly modes: Float64Array[];
  /** `mode`, `frequency` and `wavenumber`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The shape of a mode, by its index. Default 0. */
  plot(options?: ShapeOptions & { mode?: number }): Chart;
}

const CALLER = "vibrations";

function densityOf({ sublayers, name }: Material): number {
  const sum = sublayers?.reduce(
    (total, { element, density }) => total + density * (findElement(element)?.mass ?? NaN),
    0,
  );
  if (sum) return sum;
  throw new TypeError(`${CALLER}: the material (${name}) has no atoms, so give its density in amu/Å².`);
}

const inertia: Density = ({ hessian }) => (hessian[0] = hessian[WIDTH + 1] = hessian[2 * WIDTH + 2] = 1);

/** The factors of K + σM, for about the least σ that makes it positive. */
function shiftedFactors(stiffness: SparseMatrix, mass: SparseMatrix, first: number): Factorization {
  const [solver, scale] = [new SparseSolver(stiffness), maxAbs(stiffness.values) / maxAbs(mass.values)];
  for (let shift = first; shift < 1e3; shift *= 10) {
    const values = stiffness.values.map((value, k) => value + shift * scale * mass.values[k]);
    const factors = solver.factorizeIfPositive({ ...stiffness, values });
    if (factors) return factors;
  }
  throw new RangeError(
    `${CALLER}: some motion has neither mass nor stiffness. Use more Gauss points, or a smaller support.`,
  );
}

export function vibrationsOf(
  { system, u, load }: Deformed,
  chartOf: (mode: Float64Array, title: string, options: ShapeOptions) => Chart,
  options: VibrationOptions,
): Vibrations {
  checkOptions(CALLER, options, ["count", "density"]);
  const [{ mesh, material }, rigid] = [system.setting, system.pins.length];
  const density = checkPositive(CALLER, "density", options.density ?? densityOf(material));
  if (!system.isConservative)
    throw new TypeError(`${CALLER}: the loads must have an energy, and these follow the shell.`);
  // The pins against rigid motion come last. They would change the modes.
  const constraints = system.constraintsAt(load);
  const reduction = new Reduction(system.size, constraints.slice(0, constraints.length - rigid));
  const count = checkInteger(CALLER, "count", options.count ?? 6, 1, Math.min(100, reduction.free.length - rigid));
  const tangent = reduction.reduceMatrix(system.tangent(u, load));
  const [stiffness, whole] = [{ ...tangent, values: tangent.values.slice() }, new TangentMatrix(mesh)];
  whole.add(quadratureOf(mesh), [inertia], u, true);
  const mass = reduction.reduceMatrix(whole.matrix);
  const [heaviest, largest] = [maxAbs(mass.values), maxAbs(stiffness.values)];
  const { values, vectors } = lowestEigenpairs(stiffness, count + rigid, {
    mass,
    factors: shiftedFactors(stiffness, mass, rigid > 0 ? 1e-8 : 1e-14),
    tolerance: (value) => (1e-5 * Math.abs(value) * heaviest + 1e-10 * largest) / Math.sqrt(heaviest),
  });
  const kept = [...values.keys()]
    .sort((a, b) => Math.abs(values[a]) - Math.abs(values[b]))
    .slice(rigid)
    .sort((a, b) => a - b);
  // A neutral mode, such as a buckle that can turn about a tube, is zero only to the error of the mesh.
  if (values[kept[0]] < -1e-3 * Math.abs(values.at(-1)!))
    throw new RangeError(
      `${CALLER}: this state is unstable, so it has no natural frequencies. Take one before the buckling load, or follow the buckling.`,
    );
  const frequencies = kept.map(
    (k) => (1000 / (2 * Math.PI)) * Math.sqrt((ACCELERATION_UNIT * Math.max(0, values[k])) / density),
  );
  const vibrations: Vibrations = {
    frequencies,
    modes: kept.map((k) => reduction.expand(vectors[k], true)),
    table: createTable(
      frequencies.map((frequency, mode) => ({ mode, frequency, wavenumber: frequency * WAVENUMBER_PER_THZ })),
      { units: { frequency: "THz", wavenumber: "1/cm" } },
    ),
    warnings: [],
    plot({ mode = 0, ...view } = {}) {
      checkInteger("plot", "mode", mode, 0, count - 1);
      return chartOf(vibrations.modes[mode], `Mode ${mode}, at ${formatNumber(frequencies[mode], 4)} THz`, view);
    },
  };
  return asResult(vibrations, () => ({
    title: "Natural frequencies",
    facts: [{ label: "rigid motions left out", value: rigid }],
    table: vibrations.table,
    chart: vibrations.plot(),
  }));
}
