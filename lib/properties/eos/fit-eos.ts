import { basename } from "node:path";
import { checkInteger, describeValue } from "../../core/checks.ts";
import { FileError } from "../../core/line-reader.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { readTableWithLines } from "../../present/read-table.ts";
import { asResult } from "../../present/result.ts";
import { checkColumn, toTable, unitsOf, type Table, type TableData } from "../../present/table.ts";
import { looksLikeUnit } from "../../present/unit-names.ts";
import { converter } from "../../present/units.ts";
import { describeEos } from "./eos-view.ts";
import { fitPoints, type EosFit } from "./fit.ts";
import { FORM_NAMES, type EosForm } from "./forms.ts";

export interface FitEosOptions {
  /** Default `"birch-murnaghan"`. */
  form?: Choice<EosForm>;
  /** The name of the column of volumes. By default one named `volume` or `V`, or else the first. */
  volume?: string;
  /** The name of the column of energies. By default one named `energy` or `E`, or else the second. */
  energy?: string;
  /** The number of atoms in the cell, for `v0PerAtom` and `e0PerAtom`. */
  atomCount?: number;
}

const ROLES = {
  volume: { names: /^(v|vol|volumes?)$|^vol(ume)?[\W_]|[\W_]volume$/i, unit: "Å^3" },
  energy: { names: /^(e|e0|etot|toten|energy|energies)$|^e(nergy)?[\W_]|[\W_]energy$/i, unit: "eV" },
};

function chooseColumns(table: Table, options: FitEosOptions): [string, string] {
  const names = table.columnNames();
  const [volume, energy] = (["volume", "energy"] as const).map((role) => {
    if (options[role] !== undefined) return checkColumn("fitEos", table, role, options[role]);
    const matches = names.filter((name) => ROLES[role].names.test(name));
    return names.includes(role) ? role : matches.length === 1 ? matches[0] : undefined;
  });
  if (volume && energy) return [volume, energy];
  if (names.length === 2) {
    const [first, second] = names.filter((name) => name !== volume && name !== energy);
    if (!volume && /^(a|c|a0|alat|scale|strain|p|pressure)$|^latt|^a[\W_]/i.test(first)) {
      throw new RangeError(
        `fitEos: the column "${first}" does not look like a volume. Compute the volumes from it, or give { volume: "${first}" } if it is one.`,
      );
    }
    return [volume ?? first, energy ?? (volume ? first : second)];
  }
  throw new RangeError(
    `fitEos: cannot tell the volume and the energy among the columns ${names.slice(0, 20).join(", ")}. ` +
      (names.length > 2
        ? `Name them, as in { volume: "${names[0]}", energy: "${names[1]}" }.`
        : "Two columns are needed."),
  );
}

/**
 * Fits an equation of state to your own energies. `data` is a table, `{ volume, energy }` arrays, or the path of a text
 * file with such columns. They are taken to be in Å³ and eV, unless the columns carry other units.
 *
 * @example
 * fitEos("e-v.dat", { form: "vinet" }).bulkModulus;
 */
export function fitEos(data: TableData | string, options: FitEosOptions = {}): EosFit {
  checkOptions("fitEos", options, ["form", "volume", "energy", "atomCount"]);
  const form = checkChoice("fitEos", "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  if (options.atomCount !== undefined) checkInteger("fitEos", "atomCount", options.atomCount, 1);
  const file = typeof data === "string" ? readTableWithLines("fitEos", data, {}) : undefined;
  const table = file?.table ?? toTable("fitEos", data as TableData);
  const names = chooseColumns(table, options);
  // A unit may also end the name, as in V/bohr^3 and E_Ry.
  const units = names.map(
    (name) =>
      unitsOf(table)[name] ??
      [/^[^/]+\/(.+)$/, /_([^_]{2,})$/]
        .map((ending) => ending.exec(name)?.[1])
        .find((ending) => ending && looksLikeUnit(ending) && !/^(atom|cell)/.test(ending)),
  );
  const isPerAtom = names.map((name, k) => /(\/|per[\W_]?)atom/i.test(`${name} ${units[k]}`));
  if (isPerAtom[0] !== isPerAtom[1])
    throw new RangeError(
      `fitEos: of "${names[0]}" and "${names[1]}", only one is per atom. Give both per atom, or both per cell.`,
    );
  const [volumes, energies] = (["volume", "energy"] as const).map((role, k) => {
    const toOwnUnit = converter("fitEos", units[k] ?? ROLES[role].unit, ROLES[role].unit);
    const values = table.array(names[k]);
    // In a column that was read as text, the fault is the cell that is no number.
    const isText = (value: unknown): boolean => typeof value === "string" && Number.isNaN(Number(value));
    const isBad = (value: number): boolean => !Number.isFinite(value) || (role === "volume" && value <= 0);
    const row = values.findIndex(values.some(isText) ? isText : isBad);
    if (row < 0) return values.map(toOwnUnit);
    const found = values[row] === null || values[row] === undefined ? "missing" : describeValue(values[row]);
    const problem = `the ${role} must be a ${role === "volume" ? "positive" : "finite"} number, but is ${found}.`;
    throw file
      ? new FileError(data as string, file.lines[row], problem)
      : new RangeError(`fitEos: in row ${row}, ${problem}`);
  });
  const points = volumes.map((volume, i) => ({ volume, energy: energies[i] }));
  const fit = fitPoints(file ? `fitEos: ${data}` : "fitEos", points, form, options.atomCount);
  return asResult(fit, () => describeEos(fit, file ? basename(data as string) : `${points.length} points`));
}
