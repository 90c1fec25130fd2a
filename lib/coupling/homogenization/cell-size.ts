import { relax } from "../../atomistics/index.ts";
import { checkInteger, checkNumbers, checkPositive, isList } from "../../core/checks.ts";
import { BOHR, GPA_PER_EV_PER_A3, HARTREE } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { evaluate } from "../../model/evaluate.ts";
import { symmetricEigen } from "../../numerics/dense.ts";
import { cellHeights, multiplyRows } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { OfdftModel } from "../../ofdft/ofdft.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { reducingMatrix } from "../../structure/reduce-cell.ts";
import type { Structure } from "../../structure/structure.ts";
import { periodicProblem, periodsOf } from "../periodic-electrons.ts";
import { wallErrors } from "./correctors/wall-error.ts";
import { ballVolume, sourceOf, type Defect } from "./defect.ts";
import { imageCoefficient } from "./image-energy.ts";
import { constantsOf } from "./medium.ts";
import { screening, type Screening } from "./screening.ts";
import { unitCell, type UnitCell, type UnitCellOptions } from "./unit-cell.ts";
import { describeCellSize, sizeChart } from "./view.ts";

export interface CellSizeOptions extends Pick<UnitCellOptions, "curvature" | "kernelPairs"> {
  /** A charge, or the atom that is taken away or replaced by an `element`: then the change of valence fills one atom's volume. */
  defect: Defect | { vacancy: number } | { substitute: number; element: string };
  /** The error of the defect's energy that the size may cause, in eV. Default 0.01. */
  tolerance?: number;
  /**
   * The defect's force dipole, on which the elastic part rests. `"measured"`, the default for atoms, relaxes one supercell of about 32
   * sites. `"homogenized"` is the paper's, charge × eigenstress. Or give it: the volume times the stress that it adds, six numbers in eV.
   */
  dipole?: Choice<"measured" | "homogenized"> | ArrayLike<number>;
}

/** A supercell of the structure that was given. */
export interface Supercell {
  readonly repeat: readonly number[];
  readonly sites: number;
  /** In eV. */
  readonly error: number;
}

/** The smallest supercell from which on the sum of both errors meets the tolerance. */
export interface CellSize extends Supercell {
  /** The same for one part alone. The electronic part is all that a defect has whose atoms do not relax. */
  readonly electronic: Supercell;
  readonly elastic: Supercell;
  /** In eV, in Voigt order: the one that was used, and the paper's. */
  readonly dipole: readonly number[];
  readonly homogenizedDipole: readonly number[];
  readonly cell: UnitCell;
  readonly screening: Screening;
  /** A row a supercell: `repeat`, `sites`, and the `electronic`, `elastic` and `total` error. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

const caller = "homogenization.cellSize";
const MEASURED_SITES = 30;
/** The table has at least this many supercells, and at most that many. */
const [LEAST_ROWS, MOST_ROWS] = [8, 1000];
/** In GPa. */
const MOST_STRESS = 0.5;

/** Supercells that are about as high along each axis. */
function repeatsOf(structure: Structure, step: number): number[] {
  const heights = cellHeights(structure.data.cell!);
  return heights.map((height) => Math.round((step * Math.max(...heights)) / height));
}

/** The charge of a defect, and for one of atoms, how to put it into a supercell. */
function readDefect(
  structure: Structure,
  model: OfdftModel,
  given: CellSizeOptions["defect"],
): { charge: Defect; into?(supercell: Structure): Structure } {
  if (typeof given !== "object" || given === null || !("vacancy" in given || "substitute" in given))
    return { charge: given };
  const { vacancy, substitute, element } = given as { vacancy?: number; substitute?: number; element?: string };
  checkOptions(
    `${caller}: the defect`,
    given as Record<string, unknown>,
    "vacancy" in given ? ["vacancy"] : ["substitute", "element"],
  );
  const atom = checkInteger(caller, "the defect's atom", vacancy ?? substitute, 0, structure.atomCount - 1);
  const valenceIn = (own: Structure): number => periodicProblem(caller, own, model).problem.ions[atom].valence;
  const charge = valenceIn(structure) - ("vacancy" in given ? 0 : valenceIn(structure.substitute([atom], element!)));
  return {
    charge: { charge, radius: Math.cbrt(structure.volume / structure.atomCount / ballVolume(1)) },
    into(supercell) {
      const site = supercell.positions.findIndex((at) => vec.distance(at, structure.positions[atom]) < 1e-6);
      return "vacancy" in given ? supercell.remove([site]) : supercell.substitute([site], element!);
    },
  };
}

/** The volume times the stress that the relaxed defect adds to a small supercell. */
function measuredDipole(
  structure: Structure,
  model: OfdftModel,
  into: (supercell: Structure) => Structure,
  warnings: string[],
): number[] {
  let perfect = structure.repeat(repeatsOf(structure, 1));
  for (let step = 2; perfect.atomCount < MEASURED_SITES; step++) perfect = structure.repeat(repeatsOf(structure, step));
  const relaxed = relax(into(perfect), model);
  if (!relaxed.converged)
    warnings.push(`The defect did not relax in ${perfect.atomCount} sites, so its dipole is in doubt.`);
  const [before, after] = [perfect, relaxed.structure].map((own) => evaluate(own, model).stress!);
  return after.map((stress, k) => ((stress - before[k]) * perfect.volume) / GPA_PER_EV_PER_A3);
}

/**
 * How large a supercell of fixed shape must be for a defect's energy to meet a tolerance. The electronic error is that of the
 * homogenized corrector in the largest ball that fits, and falls exponentially. The elastic one is the energy of the defect's force
 * dipole with its images, and falls as 1/sites. Both are estimates; in the smallest cells the
 * electronic one is far too large.
 *
 * @example
 * homogenization.cellSize(bulk("Al", { cubic: true }), ofdft(), { defect: { vacancy: 0 }, tolerance: 0.002 }).repeat;
 */
export function cellSize(structure: Structure, model: OfdftModel, options: CellSizeOptions): CellSize {
  periodicProblem(caller, structure, model);
  checkOptions(caller, options, ["defect", "tolerance", "dipole", "curvature", "kernelPairs"]);
  const { curvature, kernelPairs } = options;
  const [{ charge, into }, tolerance] = [
    readDefect(structure, model, options.defect),
    checkPositive(caller, "tolerance", options.tolerance ?? 0.01),
  ];
  const { dipole: asked = into ? "measured" : "homogenized" } = options;
  const choice = isList(asked)
    ? Array.from(checkNumbers(caller, "dipole", asked, 6))
    : checkChoice(caller, "dipole", asked, ["measured", "homogenized"]);
  if (choice === "measured" && !into)
    throw new RangeError(`${caller}: only a vacancy or a substitute has a dipole that can be measured.`);
  const [source, cell] = [sourceOf(caller, charge), unitCell(structure, model, { curvature, kernelPairs })];
  const walls = wallErrors(caller, constantsOf(caller, cell), source);
  if (symmetricEigen(cell.stiffness!).values[0] <= 0)
    throw new RangeError(
      `${caller}: ${structure.formula} is elastically unstable with this model, so no size is enough.`,
    );

  const warnings = [...cell.warnings];
  if (cell.stress.some((stress) => Math.abs(stress) > MOST_STRESS))
    warnings.push(`The cell is under a stress of over ${MOST_STRESS} GPa. Relax it first, unless you mean that.`);
  if (choice === "homogenized")
    warnings.push(
      "The homogenized dipole is rough for a defect as small as an atom: for a vacancy in aluminum it asks for many times too many sites.",
    );
  if (into && walls.charge === 0)
    warnings.push(
      "The substitute has the same valence, so the homogenized model sees no defect, and the electronic error is not estimated.",
    );
  if (cell.kernel)
    warnings.push(
      "The electronic error is that of the kernel's local form. Friedel's oscillations fall only as a power, so check a larger cell.",
    );
  const homogenizedDipole = cell.eigenstress!.map((entry) => entry * walls.charge);
  const dipole =
    choice === "measured"
      ? measuredDipole(structure, model, into!, warnings)
      : choice === "homogenized"
        ? homogenizedDipole
        : choice;
  const boxOf = (repeat: readonly number[]): Float64Array =>
    structure.data.cell!.map((value, k) => value * repeat[Math.floor(k / 3)]);
  const image =
    Math.abs(imageCoefficient(cell.stiffness!, dipole, boxOf(repeatsOf(structure, 12)))) * GPA_PER_EV_PER_A3;

  const rows: { repeat: number[]; sites: number; electronic: number; elastic: number; total: number }[] = [];
  while (rows.length < LEAST_ROWS || rows.at(-1)!.total > tolerance) {
    if (rows.length === MOST_ROWS)
      throw new RangeError(`${caller}: not even ${rows.at(-1)!.sites} sites meet a tolerance of ${tolerance} eV.`);
    const repeat = repeatsOf(structure, rows.length + 1);
    const copies = repeat[0] * repeat[1] * repeat[2];
    const [electronic, elastic] = [
      HARTREE * walls.beyond(nearestImage(boxOf(repeat)) / 2 / BOHR),
      image / (copies * structure.volume),
    ];
    rows.push({ repeat, sites: copies * structure.atomCount, electronic, elastic, total: electronic + elastic });
  }
  const smallest = (part: "electronic" | "elastic" | "total"): Supercell => {
    const row = rows.find((own) => own[part] <= tolerance)!;
    return { repeat: row.repeat, sites: row.sites, error: row[part] };
  };
  const table = createTable(
    rows.map((row) => ({ ...row, repeat: row.repeat.join(" × ") })),
    { units: { electronic: "eV", elastic: "eV", total: "eV" } },
  );
  const size: CellSize = {
    ...smallest("total"),
    ...{
      electronic: smallest("electronic"),
      elastic: smallest("elastic"),
      dipole,
      homogenizedDipole,
      cell,
      screening: screening(cell),
      table,
      warnings,
    },
    plot: () => sizeChart(table, tolerance),
  };
  return asResult(size, () => describeCellSize(size, structure.formula, tolerance));
}

/** The length of the shortest period. */
const nearestImage = (box: Float64Array): number =>
  Math.min(...periodsOf(multiplyRows(reducingMatrix(box, [true, true, true]), box)));
