import { basename } from "node:path";
import { checkText } from "../core/checks.ts";
import { FileError, LineReader } from "../core/line-reader.ts";
import { checkOptions, type Choice } from "../core/options.ts";
import { checkSpeciesOption } from "../io/read-structure.ts";
import { readGridFile } from "../io/vasp/grid-file.ts";
import { poscar } from "../io/vasp/poscar.ts";
import { rowsOf3 } from "../numerics/matrix3.ts";
import { withProgress } from "../present/progress.ts";
import { checkGridKind, GRID_KINDS, gridOf, type Grid, type GridKind } from "./grid.ts";

export interface ReadGridOptions {
  /** `"density"`, whose file holds ρ × volume; `"potential"`; or `"other"`. By default the file's name tells. */
  kind?: Choice<GridKind>;
  /** The elements, for a file of VASP 4 that does not name them. */
  species?: readonly string[];
}

const KIND_OF_NAME: [RegExp, GridKind][] = [
  [/LOCPOT|^POT\b/i, "potential"],
  [/ELFCAR/i, "other"],
  [/CHG|AECCAR/i, "density"],
];

/**
 * The grid in a CHGCAR, CHG, PARCHG, AECCAR, LOCPOT or ELFCAR, which may be gzipped, spin-polarized or non-collinear.
 * Densities are in electrons/Å³, and potentials in eV.
 *
 * @example
 * readGrid("CHGCAR").integral; // the number of electrons
 */
export function readGrid(path: string, options: ReadGridOptions = {}): Grid {
  checkOptions("readGrid", options, ["kind", "species"]);
  checkSpeciesOption("readGrid", options.species);
  const asked = options.kind === undefined ? undefined : checkGridKind("readGrid", options.kind);
  const reader = new LineReader(checkText("readGrid", "path", path));
  const [structure] = poscar.read(reader, options);
  const stated =
    asked ??
    (/\((density|potential|other) grid\)$/.exec(String(structure.info.title))?.[1] as GridKind | undefined) ??
    KIND_OF_NAME.find(([pattern]) => pattern.test(basename(path)))?.[1];
  const kind = stated ?? "density";
  const { shape, grids, means, isAugmented } = withProgress(`Reading ${basename(path)}`, (progress) =>
    readGridFile(reader, structure, kind === "density" ? 1 / structure.volume : 1, () =>
      progress.update(reader.fractionRead),
    ),
  );
  if (!stated && !isAugmented)
    throw new FileError(
      path,
      1,
      'its name does not tell what it holds. Give { kind: "density" } for a CHGCAR, or "potential" or "other".',
    );
  const [values, ...spinValues] = grids;
  const { title } = GRID_KINDS[kind];
  const { warnings } = reader;
  return gridOf({ kind, title, structure, shape: rowsOf3(shape)[0], values, spinValues, path, warnings }, means);
}
