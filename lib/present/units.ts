import type * as MathJs from "mathjs";
import { checkText, isList } from "../core/checks.ts";
import { AMU_IN_YOCTOGRAMS, AVOGADRO, BOHR, HARTREE } from "../core/constants.ts";
import { mathjs } from "../core/mathjs.ts";
import { addUnits, checkColumn, isTable, toTable, unitsOf, type Table } from "./table.ts";

let instance: MathJs.MathJsInstance | undefined;

const PER_MOLE = /\/mol\b|(?<=\/\()mol\b[ ·*]*|[ ·*]mol(\^?-1|⁻¹)/;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function math(): MathJs.MathJsInstance {
  if (instance) return instance;
  const created = mathjs();
  const units = {
    bohr: { definition: `${BOHR} angstrom`, aliases: ["Bohr"] },
    hartree: { definition: `${HARTREE} eV`, aliases: ["Ha", "Hartree"], prefixes: "short" },
    rydberg: { definition: `${HARTREE / 2} eV`, aliases: ["Ry", "Rydberg"], prefixes: "short" },
    amu: { definition: `${AMU_IN_YOCTOGRAMS}e-27 kg`, aliases: ["Da"] },
    cal: { definition: "4.184 J", prefixes: "short" },
  };
  created.createUnit(units);
  return (instance = created);
}

/** A unit in mathjs's spelling, and the factor that turns an amount per mole into one per particle. */
function spell(unit: string): { name: string; factor: number } {
  const name = unit
    .normalize("NFC")
    .replace(
      /[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/g,
      (power) => `^${[...power].map((digit) => (digit === "⁻" ? "-" : SUPERSCRIPTS.indexOf(digit))).join("")}`,
    )
    .replace(/(?:Å|\b(?:A|[Aa]ng(?:stroms?)?)(?![A-Za-z]))(\d)?/g, (_, power) => `angstrom${power ? `^${power}` : ""}`)
    .replace(PER_MOLE, "")
    .replace(/\/(atom|cell)\b/, "")
    .replace(/°([CF])?/, "deg$1")
    .replace(/[µμ]/g, "u")
    .replace(/\*\*/g, "^")
    .replace(/(?<=[a-z])(?=-?\d)/g, "^")
    .replace(/·/g, " ");
  return { name, factor: PER_MOLE.test(unit) ? 1 / AVOGADRO : 1 };
}

/** The function that turns a value in the unit `from` into one in the unit `to`. */
export function converter(caller: string, from: string, to: string): (value: number) => number {
  if (checkText(caller, "the old unit", from) === checkText(caller, "the new unit", to)) return (value) => value;
  const [source, target] = [from, to].map((unit) => {
    const { name, factor } = spell(unit);
    try {
      return { name, factor, unit: math().unit(1, name) };
    } catch {
      throw new RangeError(
        `${caller}: "${unit}" is not a known unit. Write units like "eV/Å^3", "GPa", "bohr" or "kJ/mol".`,
      );
    }
  });
  const bases = new Set([from, to].flatMap((unit) => /\/(atom|cell)\b/.exec(unit)?.[1] ?? []));
  if (bases.size > 1 || !source.unit.equalBase(target.unit))
    throw new RangeError(`${caller}: ${from} and ${to} measure different things.`);
  // Temperature scales have an offset.
  const [offset, one] = [0, 1].map((value) => math().unit(value, source.name).toNumber(target.name));
  const scale = ((offset === 0 ? one : Number((one - offset).toPrecision(12))) * source.factor) / target.factor;
  return (value) => offset + scale * value;
}

/**
 * Converts a number or a list of numbers between units, or columns of a table to new units. It knows the SI units with
 * their prefixes, and Å (or A), bohr, eV, hartree, Ry, amu, bar, atm, cal and °C. Energies may be per mol.
 *
 * @example
 * convert(1, "eV/Å^3", "GPa");
 * const table = createTable({ volume: [15, 16, 17], energy: [-3.9, -4, -3.9] }, { units: { volume: "Å^3", energy: "eV" } });
 * convert(table, { energy: "meV", volume: "bohr^3" });
 */
export function convert(value: number, from: string, to: string): number;
export function convert(values: ArrayLike<number>, from: string, to: string): number[];
export function convert(table: Table, units: Readonly<Record<string, string>>): Table;
export function convert(subject: unknown, from: string | Readonly<Record<string, string>>, to?: string): unknown {
  const each = (values: ArrayLike<unknown>, change: (value: number) => number): unknown[] =>
    Array.from(values, (value) => {
      if (value === null || value === undefined) return value;
      if (typeof value !== "number")
        throw new TypeError(`convert: the values must be numbers, but one is a ${typeof value}.`);
      return change(value);
    });
  if (!isTable(subject)) {
    const converted = each(isList(subject) ? subject : [subject ?? ""], converter("convert", from as string, to!));
    return isList(subject) ? converted : converted[0];
  }
  if (typeof from !== "object")
    throw new TypeError('convert: for a table, give the new units by column, as { energy: "meV" }.');
  const table = toTable("convert", subject).reify();
  const columns = Object.entries(from).map(([name, unit]) => {
    const old = unitsOf(table)[checkColumn("convert", table, "the new units", name)];
    if (!old) throw new RangeError(`convert: the column "${name}" has no unit. Give it one by withUnits.`);
    return [
      name,
      each(
        Array.from({ length: table.totalRows() }, (_, row) => table.column(name)!.at(row)),
        converter("convert", old, unit),
      ),
    ];
  });
  return addUnits("convert", table.assign(Object.fromEntries(columns)), from);
}
