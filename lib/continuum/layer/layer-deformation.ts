import { checkText } from "../../core/checks.ts";
import { checkOptions, type Choice } from "../../core/options.ts";
import { meanOf } from "../../numerics/arrays.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { deformationTable } from "./deformation.ts";
import { deformationFacts, plotLayer, type LayerField } from "./layer-view.ts";
import { middleAtoms } from "./sheet.ts";

export interface LayerDeformation {
  /**
   * A row for each atom of the middle plane: `atom`, its index; `referenceX`, `referenceY`; `x`, `y`, `z`; the Green strain
   * `strainXX`, `strainYY`, `strainXY` and its largest eigenvalue `strain`; the curvature `curvatureXX`, `curvatureYY`,
   * `curvatureXY`, positive in a bowl, and the largest size of an eigenvalue, `curvature`. Components are along the
   * reference axes. At an edge, a value may be `null`.
   */
  readonly table: Table;
  /** The least z of the middle plane, in Å. */
  readonly lowest: number;
  /** The mean and the largest of `strain`, and the largest `curvature`, in 1/Å. */
  readonly meanStrain: number;
  readonly maxStrain: number;
  readonly maxCurvature: number;
  readonly warnings: string[];
  /** A map of a column of `table`, by default `strain`; for a strip, its curve, by default of `z`. */
  plot(field?: Choice<LayerField>): Chart;
}

export function measureLayer(
  caller: string,
  reference: Structure,
  deformed: Structure,
  atoms: number[] = middleAtoms(reference),
): Omit<LayerDeformation, "warnings"> {
  const table = deformationTable(reference, deformed, atoms);
  const [heights, strains, curvatures] = ["z", "strain", "curvature"].map((name) =>
    Array.from(table.array(name) as (number | null)[]).filter((value) => value !== null),
  );
  if (curvatures.length === 0)
    throw new RangeError(
      `${caller}: the layer's middle plane has too few atoms with neighbors all round. The reference must be flat, in the xy plane.`,
    );
  return {
    table,
    lowest: heights.reduce((a, b) => Math.min(a, b)),
    meanStrain: meanOf(strains),
    maxStrain: strains.reduce((a, b) => Math.max(a, b)),
    maxCurvature: curvatures.reduce((a, b) => Math.max(a, b)),
    plot: (field) => plotLayer(table, field),
  };
}

/**
 * The strain and the curvature at each atom of a layer's middle plane, such as the Mo of MoS2. The strain is the least-squares
 * fit to the lengths of the chords to its six neighbors. The curvature is that to the changes of the normal, which is the
 * principal axis of least spread of those seven atoms (Choi, Pasetto, Shen, Tadmor and Kamensky).
 *
 * @param reference The flat layer, in the xy plane.
 * @param deformed The same atoms in the same order, anywhere, wrapped into the cell or not.
 * @param options.element Takes the plane of this element that is nearest to the middle.
 * @example
 * const flat = monolayer("MoS2").repeat([6, 6, 1]);
 * shell.layerDeformation(flat, flat.deform([[1.01, 0, 0], [0, 1, 0], [0, 0, 1]])).meanStrain;
 */
export function layerDeformation(
  reference: Structure,
  deformed: Structure,
  options: { element?: string } = {},
): LayerDeformation {
  const caller = "shell.layerDeformation";
  checkStructure(caller, reference);
  checkStructure(caller, deformed);
  checkOptions(caller, options, ["element"]);
  const { species } = reference;
  if (deformed.atomCount !== species.length || deformed.species.some((element, atom) => element !== species[atom]))
    throw new RangeError(`${caller}: the two layers must have the same atoms in the same order.`);
  if (reference.pbc.includes(true) && !deformed.cell)
    throw new RangeError(`${caller}: the reference is periodic, so the deformed layer needs a cell too.`);
  const { element } = options;
  if (element !== undefined && !species.includes(checkText(caller, "element", element)))
    throw new RangeError(`${caller}: ${reference.formula} has no ${element}.`);
  const candidates = [...species.keys()].filter((atom) => (element ?? species[atom]) === species[atom]);
  const atoms = middleAtoms(reference, candidates);
  const result = { ...measureLayer(caller, reference, deformed, atoms), warnings: [] };
  return asResult(result, () => ({
    title: `Deformation of ${reference.formula}`,
    facts: deformationFacts(result),
    chart: result.plot(),
  }));
}
