import { checkNumbers, describeValue, isList } from "../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { vec } from "../../numerics/vectors.ts";
import { bondsOf } from "./cell.ts";
import { JET_COUNT, sheetOf, type CauchyBornMaterial } from "./material.ts";
import { bondTable } from "./tube-view.ts";

type Rows = readonly (readonly number[])[];

export interface CauchyBornPoint {
  /** ω, for each flat area and above the flat sheet, in N/m. */
  readonly energy: number;
  /** The whole energy of an atom, in eV. */
  readonly energyPerAtom: number;
  /** η, in Å on the flat sheet's axes. */
  readonly shift: number[];
  /** P = ∂ω/∂F in N/m, 3 × 2. */
  readonly stress: number[][];
  /** Q = ∂ω/∂G in Å N/m, 3 × 2 × 2. */
  readonly doubleStress: number[][][];
  /**
   * The second derivatives of ω, 15 × 15, by the x, y and z of F₁, F₂, G₁₁, G₂₂ and G₁₂ in turn. G₁₂ stands for both mixed
   * components, so its conjugate is 2Q₁₂.
   */
  readonly tangent: number[][];
  /** In Å and degrees, as for `cauchyBorn.tube`. */
  readonly bonds: number[];
  readonly angles: number[];
  readonly table: Table;
  readonly warnings: string[];
}

function rowsOf(caller: string, name: string, given: unknown, count: number, shape: string): unknown[] {
  if (isList(given) && given.length === count) return Array.from(given);
  throw new TypeError(`${caller}: ${name} must be ${shape}, but has ${describeValue(given)}.`);
}

/**
 * One point of the sheet, at the deformation gradient F = ∂x/∂X (3 × 2) and the second gradient G = ∂²x/∂X² (3 × 2 × 2, in 1/Å;
 * default zero). X₁ is the armchair direction of the flat sheet.
 *
 * @example
 * const sheet = cauchyBorn.material(builtinPotential("brenner-1990-2"), { rule: "higher-order" });
 * cauchyBorn.point(sheet, [[1.1, 0], [0, 1], [0, 0]]).stress;
 */
export function point(material: CauchyBornMaterial, F: Rows, G?: readonly Rows[]): CauchyBornPoint {
  const caller = "cauchyBorn.point";
  const { ofJets, cell, areaPerAtom, energyPerAtom } = sheetOf(caller, material);
  const first = rowsOf(caller, "F", F, 3, "3 × 2").map((row) => checkNumbers(caller, "a row of F", row, 2));
  const second = (G === undefined ? [] : rowsOf(caller, "G", G, 3, "3 × 2 × 2")).map((part) =>
    rowsOf(caller, "G", part, 2, "3 × 2 × 2").map((row) => checkNumbers(caller, "a row of G", row, 2)),
  );
  const columns = [0, 1].map((k) => first.map((row) => row[k]));
  if (!(vec.norm(vec.cross(columns[0], columns[1])) > 1e-6))
    throw new RangeError(`${caller}: the two columns of F must span a plane.`);
  const [jets, slopes, curvatures] = [JET_COUNT, JET_COUNT, JET_COUNT ** 2].map((length) => new Float64Array(length));
  jets.set(columns.flat());
  second.forEach(([a, b], c) => ([jets[6 + c], jets[9 + c], jets[12 + c]] = [a[0], b[1], (a[1] + b[0]) / 2]));
  const energy = ofJets(jets, slopes, curvatures);
  if (!Number.isFinite(energy))
    throw new RangeError(`${caller}: the lattice is unstable at this deformation: its inner shift has no minimum.`);
  const [forces, doubt, geometry] = [vec.scale(slopes, N_PER_M_PER_EV_PER_A2), material.law.doubt!(), bondsOf(cell)];
  const result: CauchyBornPoint = {
    energy: N_PER_M_PER_EV_PER_A2 * energy,
    energyPerAtom: energyPerAtom + energy * areaPerAtom,
    shift: [...cell.shift],
    stress: [0, 1, 2].map((c) => [forces[c], forces[3 + c]]),
    doubleStress: [0, 1, 2].map((c) => [
      [forces[6 + c], forces[12 + c] / 2],
      [forces[12 + c] / 2, forces[9 + c]],
    ]),
    tangent: forces.map((_, i) =>
      vec.scale(curvatures.subarray(i * JET_COUNT, (i + 1) * JET_COUNT), N_PER_M_PER_EV_PER_A2),
    ),
    ...geometry,
    table: bondTable(geometry),
    warnings: doubt ? [`Here ${doubt}.`] : [],
  };
  return asResult(result, () => ({
    title: `A point of ${material.name}`,
    facts: [
      { label: "energy", value: result.energy, unit: "N/m" },
      { label: "inner shift", value: Math.hypot(...result.shift), unit: "Å" },
    ],
    table: result.table,
  }));
}
