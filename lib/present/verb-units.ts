// How the units of columns pass through arquero's verbs.
import { formatUnit } from "./format.ts";
import { setUnits, storedUnits } from "./table-units.ts";
import type { Table } from "./table.ts";

/** The operations whose value has the unit of their column. */
const KEEPING =
  /^(mean|average|median|mode|min|max|sum|stdevp?|quantile|any|abs|lag|lead|(first|last|nth)_value|fill_(up|down))$/;
/** `d => d.x`, `d => -d["x"]` or `d => op.mean(d.x)`, as source text. */
const PLAIN_EXPRESSION =
  /^\(?(\w+)\)?\s*=>\s*-?(?:(?:\w+\.)*(\w+)\()?\1(?:\.([\p{ID_Continue}$]+)|\["([^"]*)"\])(?:,\s*[\d.]+)?\)?$/u;

const STACKING = ["concat", "union"];
const COMPUTING = ["derive", "rollup", "groupby"];
const JOINING = ["join", "join_left", "join_right", "join_full", "cross", "lookup"];

export const VERBS: readonly string[] = [
  ...[
    ...STACKING,
    ...COMPUTING,
    ...JOINING,
    "assign",
    "count",
    "filter",
    "slice",
    "orderby",
    "relocate",
    "rename",
    "reduce",
  ],
  ...["sample", "select", "ungroup", "unorder", "dedupe", "impute", "fold", "pivot", "spread", "unroll", "semijoin"],
  ...["antijoin", "intersect", "except", "reify", "create"],
];

const looksLikeTable = (value: unknown): value is Table =>
  typeof (value as Table | undefined)?.columnNames === "function";

function unitOfExpression(source: Table, expression: unknown): string | undefined {
  const text = String(expression).trim();
  const [, , operation, field, quoted] = PLAIN_EXPRESSION.exec(text) ?? [];
  return operation === undefined || KEEPING.test(operation)
    ? storedUnits(source).get(field ?? quoted ?? text)
    : undefined;
}

function checkStackable(verb: string, tables: Table[]): void {
  for (const name of tables[0].columnNames()) {
    const units = [...new Set(tables.flatMap((table) => storedUnits(table).get(name) ?? []).map(formatUnit))];
    if (units.length > 1) {
      throw new RangeError(
        `${verb}: the column "${name}" is in ${units.join(" and in ")}. Use convert to give the tables one unit.`,
      );
    }
  }
}

/** The unit that all of these columns have, if they have the same. */
function commonUnit(source: Table, names: string[]): string | undefined {
  const units = new Set(names.map((name) => storedUnits(source).get(name)));
  return units.size === 1 ? [...units][0] : undefined;
}

/** Gives `result`, which `verb` made from `source`, the units that still hold. A column of unknown unit gets none. */
export function passUnits(verb: string, source: Table, args: unknown[], result: Table): Table {
  const tables = [source, ...args.flat().filter(looksLikeTable)];
  if (result === source || tables.every((table) => storedUnits(table).size === 0)) return result;
  if (STACKING.includes(verb)) checkStackable(verb, tables);
  const [oldNames, newNames] = [source.columnNames(), result.columnNames()];
  const units = new Map<string, string | undefined>();
  for (const table of tables.toReversed()) for (const [name, unit] of storedUnits(table)) units.set(name, unit);
  if (verb === "assign" || verb === "lookup") {
    for (const table of tables.slice(1)) {
      for (const name of table.columnNames())
        if (result.column(name) !== source.column(name)) units.set(name, storedUnits(table).get(name));
    }
    for (const columns of verb === "assign" ? args : [])
      if (!looksLikeTable(columns)) for (const name of Object.keys(columns as object)) units.delete(name);
  }
  if (JOINING.includes(verb)) {
    const { suffix = ["_1", "_2"] } = (args.at(-1) ?? {}) as { suffix?: string[] };
    tables
      .slice(0, 2)
      .forEach((table, k) => storedUnits(table).forEach((unit, name) => units.set(name + suffix[k], unit)));
  }
  if (verb === "select" || verb === "rename") {
    for (const name of newNames) {
      const origins = oldNames.filter((old) => source.column(old) === result.column(name));
      if (!origins.includes(name)) units.set(name, commonUnit(source, origins));
    }
  }
  if (COMPUTING.includes(verb)) {
    const definitions = (verb === "groupby" ? args.flat() : args.slice(0, 1)).filter(
      (arg) => typeof arg === "object" && arg !== null,
    );
    for (const [name, expression] of definitions.flatMap((arg) => Object.entries(arg)))
      units.set(name, unitOfExpression(source, expression));
  }
  if (verb === "fold")
    units.set(
      newNames.at(-1)!,
      commonUnit(
        source,
        oldNames.filter((name) => !newNames.includes(name)),
      ),
    );
  if (verb === "pivot") {
    const expressions = typeof args[1] === "object" ? Object.values(args[1]!) : [args[1]];
    const found = new Set(expressions.map((expression) => unitOfExpression(source, expression)));
    for (const name of newNames)
      if (!source.groups()?.names.includes(name)) units.set(name, found.size === 1 ? [...found][0] : undefined);
  }
  return setUnits(result, units);
}
