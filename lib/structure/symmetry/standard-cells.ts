import { checkOptions } from "../../core/options.ts";
import { invert3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { picked } from "../edits.ts";
import { checkStructure, Structure } from "../structure.ts";
import { analyzeSymmetry, type Analysis } from "./analysis.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "./find-group.ts";
import { moyo } from "./moyo.ts";
import { distinctSites } from "./operations.ts";
import { imagesOf } from "./standard-setting.ts";

/** The primitive vectors in units of the conventional ones (Hinuma et al., 2017, Comput. Mater. Sci. 128, 140, Table 3). */
// prettier-ignore
const PRIMITIVE_AXES: Record<string, number[]> = {
  F: [0, 1, 1, 1, 0, 1, 1, 1, 0].map((entry) => entry / 2),
  I: [-1, 1, 1, 1, -1, 1, 1, 1, -1].map((entry) => entry / 2),
  R: [2, 1, 1, -1, 1, 1, -1, -2, 1].map((entry) => entry / 3),
  oC: [1, -1, 0, 1, 1, 0, 0, 0, 2].map((entry) => entry / 2),
  oA: [0, 1, -1, 0, 1, 1, 2, 0, 0].map((entry) => entry / 2),
  mC: [1, 1, 0, -1, 1, 0, 0, 0, 2].map((entry) => entry / 2),
};

/** The columns that describe a site, and so hold for all its images. */
const SITE_COLUMNS = ["masses", "occupancy", "label", "charges"];

/** Such as `cF`; the one-face-centered orthorhombic lattices are `oC` and `oA`. */
export const bravaisLatticeOf = ({ type, hallNumber }: Analysis): string =>
  type.bravais_class[0] + moyo().hall_symbol_entry(hallNumber).centering;

export function primitiveAxesOf(analysis: Analysis): Float64Array {
  const lattice = bravaisLatticeOf(analysis);
  return Float64Array.from(PRIMITIVE_AXES[lattice] ?? PRIMITIVE_AXES[lattice[1]] ?? scaling3(1));
}

/** The idealized crystal in the cell `matrix` times the conventional one, which must be no larger than that. */
export function idealStructure(
  structure: Structure,
  analysis: Analysis,
  matrix: Float64Array,
  { distinguish = [] }: SymmetryOptions,
): Structure {
  const [cell, inverse] = [multiplyRows(matrix, analysis.cell), invert3(matrix)];
  const order = [...new Set(structure.species)];
  const atoms = analysis.orbits
    .toSorted((a, b) => order.indexOf(structure.species[a.atom]) - order.indexOf(structure.species[b.atom]))
    .flatMap(({ atom, site }) => {
      const images = imagesOf(analysis.operations, site).map((image) => [...multiplyRows(image, inverse)]);
      return distinctSites(images, cell, 1e-7).map((place) => ({ atom, place }));
    });
  const data = picked(
    structure.data,
    atoms.map(({ atom }) => atom),
  );
  return new Structure({
    ...data,
    cell,
    pbc: Object.freeze([true, true, true] as const),
    positions: multiplyRows(
      atoms.flatMap(({ place }) => place),
      cell,
    ),
    charge: (structure.charge * atoms.length) / structure.atomCount,
    columns: new Map([...data.columns].filter(([name]) => SITE_COLUMNS.includes(name) || distinguish.includes(name))),
  });
}

function standardCell(
  caller: string,
  structure: Structure,
  options: SymmetryOptions,
  axesOf: (analysis: Analysis) => Float64Array,
): Structure {
  checkStructure(caller, structure);
  checkOptions(caller, options, SYMMETRY_OPTIONS);
  const analysis = analyzeSymmetry(caller, structure, options);
  return idealStructure(structure, analysis, axesOf(analysis), options);
}

/**
 * The conventional cell of the International Tables, with its exact shape and atoms on their exact sites. It has a along
 * x and b in the xy plane; rhombohedral crystals get hexagonal axes.
 *
 * @example
 * conventionalCell(readStructure("CONTCAR"), { tolerance: 0.01 });
 */
export const conventionalCell = (structure: Structure, options: SymmetryOptions = {}): Structure =>
  standardCell("conventionalCell", structure, options, () => scaling3(1));

/**
 * The standard primitive cell (Hinuma et al., 2017, Comput. Mater. Sci. 128, 140), in the frame of `conventionalCell`.
 *
 * @example
 * primitiveCell(readStructure("NaCl.cif"));
 */
export const primitiveCell = (structure: Structure, options: SymmetryOptions = {}): Structure =>
  standardCell("primitiveCell", structure, options, primitiveAxesOf);
