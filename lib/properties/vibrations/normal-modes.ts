import { hessianWith, usualStep } from "../../atomistics/hessian.ts";
import { checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { modeTable } from "../../io/vasp/frequencies.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { maxAbs, maxRowNorm } from "../../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../../numerics/matrix3.ts";
import { lowestEigenpairs } from "../../numerics/sparse/lowest-eigenvalues.ts";
import { assemble, forEachEntry } from "../../numerics/sparse/sparse-matrix.ts";
import type { Chart } from "../../present/index.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { massesOf } from "../../structure/masses.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { frequencyOf, stabilityWarnings } from "./frequency.ts";
import { describeModes, spectrumChart } from "./vibrations-view.ts";

export interface NormalModesOptions {
  /** How many of the lowest modes to find. Default: all, for up to 500 free atoms. */
  count?: number;
  /** The step of the differences, in Å. Default 1e-5, or for DFT 0.01. */
  step?: number;
}

export interface NormalModes {
  /** Rising, in THz; an imaginary one is negative. Rigid motions are among them, near zero. */
  readonly frequencies: number[];
  /** A row a mode: `mode`, `frequency` and `wavenumber`. */
  readonly table: Table;
  readonly warnings: string[];
  /** How each atom moves in a mode, scaled so that the largest displacement is 1. */
  displacements(mode: number): readonly Vector3[];
  /** One period of a mode, for `viewAtoms`. The amplitude is in Å, 0.4 by default. */
  animate(mode: number, amplitude?: number): Structure[];
  plot(): Chart;
}

const MOST_MODES = 1500;

/**
 * The harmonic vibrations of a relaxed structure under any model. Directions marked in its `fixed` column do not move.
 *
 * @example
 * const model = builtinPotential("ercolessi-adams");
 * normalModes(relax(nanocluster(bulk("Al"), { radius: 3 }), model).structure, model).frequencies;
 */
export function normalModes(structure: Structure, model: Model, options: NormalModesOptions = {}): NormalModes {
  checkStructure("normalModes", structure);
  checkModel("normalModes", model);
  checkOptions("normalModes", options, ["count", "step"]);
  const { positions, columns } = structure.data;
  const free = [...positions.keys()].filter((k) => !columns.get("fixed")?.values[k]);
  if (free.length === 0) throw new RangeError("normalModes: all atoms are fixed.");
  if (options.count === undefined && free.length > MOST_MODES)
    throw new RangeError(`normalModes: there are ${free.length} modes. Ask for the lowest, as in { count: 20 }.`);
  const count = checkInteger(
    "normalModes",
    "count",
    options.count ?? free.length,
    1,
    Math.min(MOST_MODES, free.length),
  );
  const masses = massesOf("normalModes", structure);
  const weights = positions.map((_, k) => masses[Math.floor(k / 3)] ** -0.5);
  const calculator = model.prepare(structure, { motion: true });
  const { forces } = calculator.compute(structure.data, "forces");
  const maxForce = maxAbs(free.map((k) => forces[k]));
  const stiffness = hessianWith(
    structure,
    calculator,
    checkPositive("normalModes", "step", options.step ?? usualStep(calculator)),
  );
  const indexOf = new Int32Array(positions.length).fill(-1);
  free.forEach((k, index) => (indexOf[k] = index));
  const weighted = assemble(free.length, (add) =>
    forEachEntry(
      stiffness,
      (row, column, value) =>
        indexOf[row] >= 0 &&
        indexOf[column] >= 0 &&
        add(indexOf[row], indexOf[column], value * weights[row] * weights[column]),
    ),
  );
  const { values, vectors } = lowestEigenpairs(weighted, count);
  const frequencies = values.map(frequencyOf);
  const shapeOf = (mode: number): Float64Array => {
    const vector = vectors[checkInteger("normalModes", "mode", mode, 0, count - 1)];
    const shape = weights.map((weight, k) => weight * (vector[indexOf[k]] ?? 0));
    const largest = maxRowNorm(shape);
    return shape.map((value) => value / largest);
  };
  const modes: NormalModes = {
    frequencies,
    table: modeTable(frequencies),
    warnings: [...calculator.warnings, ...stabilityWarnings(maxForce, frequencies)],
    displacements: (mode) => rowsOf3(shapeOf(mode)),
    animate(mode, amplitude = 0.4) {
      const shape = shapeOf(mode);
      return Array.from({ length: 16 }, (_, frame) =>
        structure.with({
          positions: positions.map((x, k) => x + amplitude * Math.sin((Math.PI * frame) / 8) * shape[k]),
        }),
      );
    },
    plot: () => spectrumChart(modes),
  };
  return asResult(modes, () => describeModes(modes, structure, model));
}
