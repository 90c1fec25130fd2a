// What is strained, a crystal or a sheet, and the measures of its strain and stress.
import { GPA_PER_EV_PER_A3, N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { addScaled, maxAbs } from "../../numerics/arrays.ts";
import {
  conjugateBy,
  deformationOfEngineeringStrain,
  invert3,
  matrixOfVoigtStress,
  multiplyRows,
  scaling3,
  transpose3,
  voigtOfStress,
} from "../../numerics/matrix3.ts";
import { boundsOf } from "../../structure/edits.ts";
import type { Structure } from "../../structure/structure.ts";
import { upright } from "../../structure/symmetry/sheet-lattice.ts";
import { withoutVacuumPeriods } from "../../structure/vacuum.ts";

export type Dimension = 2 | 3;

/** The Lagrangian strain (FᵀF − I)/2, or the linear one, F − I. */
export type StrainMeasure = "lagrangian" | "linear";

/** The Voigt components that a crystal and a sheet have. */
export const COMPONENTS: Readonly<Record<Dimension, readonly number[]>> = { 2: [0, 1, 5], 3: [0, 1, 2, 3, 4, 5] };

export const STRESS_UNITS = { 2: "N/m", 3: "GPa" } as const;

/** The frame of most bodies. It is known by its identity, so that turning by it costs nothing. */
const AS_GIVEN = scaling3(1);

export interface Body {
  readonly structure: Structure;
  readonly dimension: Dimension;
  /** The rotation, acting on rows, to the frame of strains and stresses. It is none, unless a sheet's normal is not z. */
  readonly frame: Float64Array;
  /** The volume in Å³, or the area in Å². */
  readonly size: number;
  /** Turns an energy of the cell, in eV, into one for each volume or area, in GPa or N/m. */
  readonly density: number;
}

/** A structure is a sheet if it is periodic in two directions, or in three with vacuum along one. */
export function bodyOf(caller: string, structure: Structure, dimension?: Dimension): Body {
  const periods = (pbc: readonly boolean[]): number => pbc.filter(Boolean).length;
  const declared = periods(structure.pbc);
  dimension ??= declared === 2 || periods(withoutVacuumPeriods(structure.data).pbc) === 2 ? 2 : 3;
  if (declared < dimension)
    throw new RangeError(
      `${caller}: ${structure.formula} must be periodic in all three directions, or in two as a sheet.`,
    );
  if (dimension === 3)
    return {
      structure,
      dimension,
      frame: AS_GIVEN,
      size: structure.volume,
      density: GPA_PER_EV_PER_A3 / structure.volume,
    };
  const { sheet, frame } = upright(caller, structure);
  const cell = sheet.data.cell!;
  const size = Math.abs(cell[0] * cell[4]);
  const isFlat = Math.hypot(frame[2], frame[5]) < 1e-9;
  return { structure, dimension, frame: isFlat ? AS_GIVEN : frame, size, density: N_PER_M_PER_EV_PER_A2 / size };
}

/** A sheet thinner than this, in Å, is one plane of atoms. */
const FLAT = 0.01;

/** Whether it is a sheet whose atoms lie in one plane of constant z. */
export function isOnePlane({ structure, dimension, frame }: Body): boolean {
  if (dimension === 3 || frame !== AS_GIVEN) return false;
  const { low, high } = boundsOf(upright("isOnePlane", structure).sheet.data.positions);
  return high[2] - low[2] < FLAT;
}

/** A sheet's three components among the six. */
export const allSix = (values: readonly number[]): readonly number[] =>
  values.length === 6 ? values : [values[0], values[1], 0, 0, 0, values[2]];

/** The symmetric F of a strain with engineering shears. For a Lagrangian strain η, it is the root of I + 2η. */
export function stretchOf(strain: readonly number[], measure: StrainMeasure): Float64Array {
  if (measure === "linear") return deformationOfEngineeringStrain(allSix(strain));
  const square = deformationOfEngineeringStrain(allSix(strain).map((value) => 2 * value));
  // Heron's method, from the linear strain.
  const root = deformationOfEngineeringStrain(allSix(strain));
  for (let step = 0; step < 30; step++) {
    const inverse = invert3(root);
    const change = multiplyRows(inverse, square, inverse);
    addScaled(change, -1, root);
    addScaled(root, 0.5, change);
    if (maxAbs(change) < 1e-9) return root;
  }
  throw new RangeError(`No deformation has the Lagrangian strain ${strain.join(", ")}. Strains are fractions.`);
}

/** The same in the frame of the structure. */
export const deformationOf = ({ frame }: Body, strain: readonly number[], measure: StrainMeasure): Float64Array =>
  frame === AS_GIVEN ? stretchOf(strain, measure) : conjugateBy(transpose3(frame), stretchOf(strain, measure));

/** F⁻¹ τ F⁻¹ for a symmetric F. With τ = σ det F, it is the second Piola-Kirchhoff stress. */
export const pulledBack = (stress: ArrayLike<number>, stretch: Float64Array): Float64Array =>
  conjugateBy(invert3(stretch), matrixOfVoigtStress(stress));

/** The second Piola-Kirchhoff stress in GPa or N/m, from the Cauchy stress times the volume, in eV. */
export function secondPiolaStress(body: Body, virial: ArrayLike<number>, deformation: Float64Array): number[] {
  const pulled = pulledBack(virial, deformation);
  const stress = voigtOfStress(body.frame === AS_GIVEN ? pulled : conjugateBy(body.frame, pulled));
  return COMPONENTS[body.dimension].map((k) => body.density * stress[k]);
}
