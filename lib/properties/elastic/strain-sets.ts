// The deformations of each class: tables 2 to 5 of ElaStic (Golesorkhtabar, Pavone, Spitaler, Puschnig and Draxl, 2013,
// Comput. Phys. Commun. 184, 1861), and those of VASPKIT (Wang, Xu, Liu, Tang and Geng, 2021, same journal, 267, 108033).
import { applied, dependentColumns, inner, transposed } from "../../numerics/linear-fit.ts";
import { multiplyRows, rotation3, scaling3 } from "../../numerics/matrix3.ts";
import { COMPONENTS, type Dimension } from "../strain/body.ts";
import type { StrainPath } from "../strain/strain-path.ts";
import type { CrystalClass, ElasticSymmetry, SheetClass } from "./elastic-symmetry.ts";
import { dimensionOf, entriesOf, strainBefore } from "./voigt.ts";

export type ElasticMethod = "stress" | "energy";
export type StrainSetName = "elastic" | "vaspkit";

const SINGLES = [1, 1, 1, 2, 2, 2].map((size, k, all) => all.map((_, i) => (i === k ? size : 0)));

// prettier-ignore
const ENERGY_STRAINS = [
  [1, 1, 1, 0, 0, 0],
  ...SINGLES,
  ...SINGLES.flatMap((first, k) => SINGLES.slice(k + 1).map((second) => first.map((value, i) => value + second[i]))),
  [0, 0, 0, 2, 2, 2], [-1, 0.5, 0.5, 0, 0, 0], [0.5, -1, 0.5, 0, 0, 0], [0.5, 0.5, -1, 0, 0, 0],
  [1, -1, 0, 0, 0, 0], [1, -1, 0, 0, 0, 2], [0, 1, -1, 0, 0, 2],
];

/** Divided by 6, so that the largest component is 1. */
// prettier-ignore
const STRESS_STRAINS = [
  [1, 2, 3, 4, 5, 6], [-2, 1, 4, -3, 6, -5], [3, -5, -1, 6, 2, -4], [-4, -6, 5, 1, -3, 2], [5, 4, 6, -2, -1, -3], [-6, 3, -2, 5, -4, 1],
].map((strain) => strain.map((value) => value / 6));

/** The numbers of ElaStic's strains, and VASPKIT's modes, in which "12" strains the components 1 and 2 alike. */
type Sets = { energy?: string; stress: string; vaspkit: string };

const modesOf = (dimension: Dimension): string[] =>
  entriesOf(dimension).map(({ name, i, j }) => name.slice(i === j ? 2 : 1));
const [UNIAXIAL, ORTHORHOMBIC] = ["12 6 3 45 123", "1 2 3 4 5 6 12 13 23"];

const CRYSTAL_SETS: Record<CrystalClass, Sets> = {
  cubic: { energy: "1 8 23", stress: "1", vaspkit: "456 12 123" },
  hexagonal: { energy: "1 3 4 17 26", stress: "1 3", vaspkit: UNIAXIAL },
  "trigonal I": { energy: "1 2 4 5 8 10", stress: "1 3", vaspkit: `${UNIAXIAL} 56` },
  "trigonal II": { energy: "1 2 4 5 8 10 11", stress: "1 3", vaspkit: `${UNIAXIAL} 56 46` },
  "tetragonal I": { energy: "1 4 5 7 26 27", stress: "1 3", vaspkit: `${UNIAXIAL} 23` },
  "tetragonal II": { energy: "1 4 5 7 26 27 28", stress: "1 3", vaspkit: `${UNIAXIAL} 23 16` },
  orthorhombic: { energy: "1 3 4 5 6 7 25 26 27", stress: "1 3 5", vaspkit: ORTHORHOMBIC },
  monoclinic: {
    energy: "1 3 4 5 6 7 12 20 24 25 27 28 29",
    stress: "1 2 3 4 5",
    vaspkit: `${ORTHORHOMBIC} 15 25 35 46`,
  },
  triclinic: {
    energy: Array.from({ length: 21 }, (_, k) => k + 2).join(" "),
    stress: "1 2 3 4 5 6",
    vaspkit: modesOf(3).join(" "),
  },
};

/** ElaStic has no sheets. They take the part of its stress strains in their plane, and for energies VASPKIT's modes. */
const SHEET_SETS: Record<SheetClass, Sets> = {
  hexagonal: { stress: "3", vaspkit: "1 12" },
  square: { stress: "3", vaspkit: "1 6 12" },
  rectangular: { stress: "3 5", vaspkit: "1 2 6 12" },
  oblique: { stress: "3 5 6", vaspkit: "1 2 6 12 16 26" },
};

/**
 * From the standard frame to those that a set may be meant for: the same; one with a twofold axis along x, in the trigonal
 * groups that have it along y; and one with the monoclinic axis along z.
 */
const SETTINGS = [scaling3(1), rotation3([0, 0, 1], Math.PI / 2), Float64Array.of(0, 1, 0, 0, 0, 1, 1, 0, 0)];

/** What each constant adds to d · C · d, or to each component of C · d. */
export function designRows(
  { basis }: ElasticSymmetry,
  direction: readonly number[],
  method: ElasticMethod,
): number[][] {
  const stresses = basis.map((matrix) => applied(matrix, direction));
  const rows = method === "stress" ? transposed(stresses) : [stresses.map((stress) => inner(stress, direction))];
  // What rounding leaves of a zero must not seem to determine a constant.
  return rows.map((row) => row.map((value) => (Math.abs(value) < 1e-9 ? 0 : value)));
}

/** The strains that determine every constant, in the frame of the body. */
export function strainSet(symmetry: ElasticSymmetry, method: ElasticMethod, set: StrainSetName): StrainPath[] {
  const dimension = dimensionOf(symmetry.basis[0]);
  const sets = dimension === 3 ? CRYSTAL_SETS[symmetry.name as CrystalClass] : SHEET_SETS[symmetry.name as SheetClass];
  const mode = (name: string): StrainPath => ({
    name: `mode-${name}`,
    direction: COMPONENTS[dimension].map((k) => Number(name.includes(String(k + 1)))),
  });
  const numbered = (number: string): StrainPath => ({
    name: `deformation-${number}`,
    direction: COMPONENTS[dimension].map(
      (k) => (method === "stress" ? STRESS_STRAINS : ENERGY_STRAINS)[Number(number) - 1][k],
    ),
  });
  const listed =
    (set === "elastic" ? sets[method]?.split(" ").map(numbered) : undefined) ?? sets.vaspkit.split(" ").map(mode);
  const placed = (path: StrainPath, setting = SETTINGS[0]): StrainPath => ({
    name: path.name,
    direction: strainBefore(path.direction, multiplyRows(symmetry.toStandard, setting)).map((value) =>
      Math.abs(value) < 1e-14 ? 0 : value,
    ),
  });
  const lacking = (paths: StrainPath[]): number =>
    dependentColumns(paths.flatMap(({ direction }) => designRows(symmetry, direction, method))).length;
  for (const setting of SETTINGS.slice(0, dimension === 3 ? 3 : 1)) {
    const paths = listed.map((path) => placed(path, setting));
    if (lacking(paths) === 0) return paths;
  }
  // A square sheet with no mirror has a fourth constant.
  return modesOf(dimension).reduce(
    (paths, name) =>
      lacking([...paths, placed(mode(name))]) < lacking(paths) ? [...paths, placed(mode(name))] : paths,
    listed.map((path) => placed(path)),
  );
}
