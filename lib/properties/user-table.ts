import { basename } from "node:path";
import { describeValue } from "../core/checks.ts";
import { FileError } from "../core/line-reader.ts";
import { readTableWithLines } from "../present/read-table.ts";
import { toTable, unitsOf, type Table, type TableData } from "../present/table.ts";
import { looksLikeUnit } from "../present/unit-names.ts";
import { converter } from "../present/units.ts";

const ENERGY = /^(e|e0|etot|toten|energy|energies)$|^e(nergy)?[\W_](?!(xx|yy|zz|yz|xz|xy|\d+)$)|[\W_]energy$/i;
/** What follows the stem of each Voigt component's name. */
const SUFFIXES = ["1|11|xx", "2|22|yy", "3|33|zz", "4|23|32|yz|zy", "5|13|31|xz|zx", "6|12|21|xy|yx"];
const STEMS = { strain: "strain|eta|η|eps|epsilon|ε|e|gamma|γ", stress: "stress|sigma|σ|tau|s" };

/** A unit in brackets that the reader left in the name, as when a header is all in capitals. */
const BRACKETED = /\s*\(([^()]*)\)$/;
const USUAL_UNITS = "eV eV/atom Ry Ha hartree GPa kbar N/m Å^3 A^3 bohr^3 Å pm nm μm um m".split(" ");

const bare = (name: string): string => name.normalize("NFKC").trim().replace(BRACKETED, "");

/** The user's results, from a table, arrays or a text file. Its errors name the file and the line, or the row. */
export class UserTable {
  readonly table: Table;
  readonly names: string[];
  /** The file's name, or the number of rows. */
  readonly title: string;
  readonly #caller: string;
  readonly #file: { path: string; lines: number[] } | undefined;

  constructor(caller: string, data: TableData | string) {
    const file = typeof data === "string" ? { path: data, ...readTableWithLines(caller, data, {}) } : undefined;
    this.table = file?.table ?? toTable(caller, data as TableData);
    this.names = this.table.columnNames();
    this.title = file ? basename(file.path) : `${this.table.numRows()} points`;
    [this.#caller, this.#file] = [caller, file];
  }

  /** Throws, because the columns are not those needed. */
  refuse(problem: string): never {
    throw new RangeError(
      `${this.#caller}: cannot use ${this.#file?.path ?? "the table"}: ${problem}. Its columns are ${this.names.slice(0, 20).join(", ")}.`,
    );
  }

  failAt(row: number, problem: string): never {
    throw this.#file
      ? new FileError(this.#file.path, this.#file.lines[row], problem)
      : new RangeError(`${this.#caller}: in row ${row}, ${problem}`);
  }

  /** The one column whose name matches. */
  find(pattern: RegExp): string | undefined {
    const matches = this.names.filter((name) => pattern.test(bare(name)));
    return matches.length === 1 ? matches[0] : undefined;
  }

  energyColumn(): string | undefined {
    return this.names.includes("energy") ? "energy" : this.find(ENERGY);
  }

  /** The column of each Voigt component, named such as `strain1`, `eta_xx` or `s6`. */
  componentColumns(quantity: keyof typeof STEMS): (string | undefined)[] {
    const named = (suffix: string): string[] =>
      this.names.filter((name) => new RegExp(`^(${STEMS[quantity]})[\\W_]?(${suffix})$`, "i").test(bare(name)));
    // With two indices, a shear strain may or may not be doubled, unless it is called γ or is zero.
    const doubtful = (quantity === "strain" ? named(SUFFIXES.slice(3).join("|")) : [])
      .filter((name) => /[\dxyz]{2}$/i.test(bare(name)) && !/^(gamma|γ)/i.test(bare(name)))
      .find((name) => this.strains(name).some(Boolean));
    if (doubtful)
      this.refuse(
        `"${doubtful}" could be a tensor's shear or an engineering shear. Give the latter, which is twice as large, a name such as gamma_xy or strain6`,
      );
    return SUFFIXES.map((suffix) => {
      const matches = named(suffix);
      if (matches.length > 1) this.refuse(`${matches.join(" and ")} are the same component`);
      return matches[0];
    });
  }

  /** A column's unit, which may also end its name, as in V/bohr^3 and E_Ry. */
  unitOf(name: string): string | undefined {
    const bracketed = BRACKETED.exec(name.normalize("NFKC").trim())?.[1];
    return (
      unitsOf(this.table)[name] ??
      USUAL_UNITS.find((unit) => unit.toLowerCase() === bracketed?.toLowerCase()) ??
      [/^[^/]+\/(.+)$/, /_([^_]{2,})$/]
        .map((ending) => ending.exec(name)?.[1])
        .find((ending) => ending && looksLikeUnit(ending) && !/^(atom|cell)/.test(ending))
    );
  }

  isPerAtom(name: string): boolean {
    return /(\/|per[\W_]?)atom/i.test(`${name} ${this.unitOf(name)}`);
  }

  /**
   * A column of finite numbers, converted to `unit` if it has another.
   * @param rule Whether they must be positive, or may be missing, and then are NaN.
   */
  numbers(name: string, role: string, unit?: string, rule?: "positive" | "optional"): number[] {
    const own = this.unitOf(name);
    const convert = unit && own && own !== unit ? converter(this.#caller, own, unit) : (value: number): number => value;
    const values: unknown[] = Array.from(this.table.array(name));
    const isMissing = (value: unknown): boolean => value === null || value === undefined;
    // In a column that was read as text, the fault is the cell that is no number.
    const isText = (value: unknown): boolean => typeof value === "string" && Number.isNaN(Number(value));
    const isBad = (value: unknown): boolean =>
      rule === "optional" && (isMissing(value) || Number.isNaN(value))
        ? false
        : !Number.isFinite(value) || (rule === "positive" && (value as number) <= 0);
    const row = values.findIndex(values.some(isText) ? isText : isBad);
    if (row < 0) return values.map((value) => (isMissing(value) ? NaN : convert(value as number)));
    const found = isMissing(values[row]) ? "missing" : describeValue(values[row]);
    return this.failAt(
      row,
      `the ${role} must be a ${rule === "positive" ? "positive" : "finite"} number, but is ${found}.`,
    );
  }

  /** A column of strains as fractions. */
  strains(name: string): number[] {
    const strains = this.numbers(name, "strain").map((value) => (this.unitOf(name) === "%" ? value / 100 : value));
    const row = strains.findIndex((strain) => !(strain > -0.5 && strain < 1));
    if (row >= 0)
      this.failAt(
        row,
        `the strain is ${strains[row]}, but must be a fraction. If it is in percent, name the column "${name} (%)".`,
      );
    return strains;
  }
}
