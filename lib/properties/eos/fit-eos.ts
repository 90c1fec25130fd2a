import { checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { asResult } from "../../present/result.ts";
import { checkColumn, type TableData } from "../../present/table.ts";
import { UserTable } from "../user-table.ts";
import { describeEos } from "./eos-view.ts";
import { fitPoints, type EosFit } from "./fit.ts";
import { FORM_NAMES, type EosForm } from "./forms.ts";
import type { Quantity } from "./solve.ts";

export interface FitEosOptions {
  /** Default `"birch-murnaghan"`. */
  form?: Choice<EosForm>;
  /** The name of the column of volumes. By default one named `volume` or `V`, or else the first. */
  volume?: string;
  /** The name of the column of energies. By default one named `energy` or `E`, or else the second. */
  energy?: string;
  /** The name of a column of pressures, to fit in place of energies. One named `pressure` or `P` is taken if there are no energies. */
  pressure?: string;
  /** What multiplies the square of each residual: the name of a column, or a list. Only the ratios matter. */
  weights?: string | ArrayLike<number>;
  /** In place of `weights`: the uncertainty σ of each energy or pressure, which gives the weight 1/σ². */
  uncertainties?: string | ArrayLike<number>;
  /** The number of atoms in the cell, for `v0PerAtom` and `e0PerAtom`. */
  atomCount?: number;
}

const VOLUME = /^(v|vol|volumes?)$|^vol(ume)?[\W_]|^v\/|^v_\w+3$|[\W_]volume$/i;
const PRESSURE = /^(p|press|pressures?)$|^p(ressure)?[\W_](\w?Pa|\w?bar)$/i;

function chooseColumns(
  table: UserTable,
  options: FitEosOptions,
): { volume: string; value: string; quantity: Quantity } {
  const { names } = table;
  if (options.energy !== undefined && options.pressure !== undefined)
    throw new TypeError("fitEos: name the column of energies or that of pressures, not both.");
  const named = (role: "volume" | Quantity): string | undefined =>
    options[role] === undefined ? undefined : checkColumn("fitEos", table.table, role, options[role]);
  const volume = named("volume") ?? (names.includes("volume") ? "volume" : table.find(VOLUME));
  const energy = options.pressure === undefined ? (named("energy") ?? table.energyColumn()) : undefined;
  const value =
    energy ??
    named("pressure") ??
    table.find(PRESSURE) ??
    names.find((name) => /Pa$|bar$/.test(table.unitOf(name) ?? ""));
  const quantity = value === energy ? "energy" : "pressure";
  if (volume && value) return { volume, value, quantity };
  if (names.length === 2) {
    const [first, second] = names.filter((name) => name !== volume && name !== value);
    if (!volume && /^(a|c|a0|alat|scale|strain|p|pressure)$|^latt|^a[\W_]/i.test(first)) {
      throw new RangeError(
        `fitEos: the column "${first}" does not look like a volume. Compute the volumes from it, or give { volume: "${first}" } if it is one.`,
      );
    }
    return { volume: volume ?? first, value: value ?? (volume ? first : second), quantity };
  }
  throw new RangeError(
    `fitEos: cannot tell the volume and the energy among the columns ${names.slice(0, 20).join(", ")}. ` +
      (names.length > 2
        ? `Name them, as in { volume: "${names[0]}", energy: "${names[1]}" }.`
        : "Two columns are needed."),
  );
}

function weightsOf(table: UserTable, { weights, uncertainties }: FitEosOptions): number[] | undefined {
  if (weights !== undefined && uncertainties !== undefined)
    throw new TypeError("fitEos: give weights or uncertainties, not both.");
  const [given, option, role] =
    weights === undefined ? [uncertainties, "uncertainties", "uncertainty"] : [weights, "weights", "weight"];
  if (given === undefined) return undefined;
  const values =
    typeof given === "string"
      ? table.numbers(checkColumn("fitEos", table.table, option, given), role, undefined, "positive")
      : Array.from(checkNumbers("fitEos", option, given, table.table.numRows()), (value) =>
          checkPositive("fitEos", `each ${role}`, value),
        );
  return weights === undefined ? values.map((sigma) => sigma ** -2) : values;
}

/**
 * Fits an equation of state to your own energies or pressures. `data` is a table, `{ volume, energy }` or
 * `{ volume, pressure }` arrays, or the path of a text file with such columns. They are taken to be in Å³, eV and GPa,
 * unless the columns carry other units.
 *
 * @example
 * fitEos("e-v.dat", { form: "vinet" }).bulkModulus;
 * fitEos("anvil.csv", { pressure: "P", uncertainties: "sigma" }).compareForms();
 */
export function fitEos(data: TableData | string, options: FitEosOptions = {}): EosFit {
  checkOptions("fitEos", options, ["form", "volume", "energy", "pressure", "weights", "uncertainties", "atomCount"]);
  const form = checkChoice("fitEos", "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  if (options.atomCount !== undefined) checkInteger("fitEos", "atomCount", options.atomCount, 1);
  const table = new UserTable("fitEos", data);
  const { volume, value, quantity } = chooseColumns(table, options);
  if (quantity === "energy" && table.isPerAtom(volume) !== table.isPerAtom(value))
    throw new RangeError(
      `fitEos: of "${volume}" and "${value}", only one is per atom. Give both per atom, or both per cell.`,
    );
  const volumes = table.numbers(volume, "volume", "Å^3", "positive");
  const [values, weights] = [
    table.numbers(value, quantity, quantity === "energy" ? "eV" : "GPa"),
    weightsOf(table, options),
  ];
  const points = volumes.map((each, i) => ({ volume: each, [quantity]: values[i], weight: weights?.[i] }));
  const fit = fitPoints(typeof data === "string" ? `fitEos: ${data}` : "fitEos", points, form, options.atomCount);
  return asResult(fit, () => describeEos(fit, table.title));
}
