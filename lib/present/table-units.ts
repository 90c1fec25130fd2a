/** Units by column name. */
export type Units = ReadonlyMap<string, string>;

/** Registered, so that every loaded copy of the library reads the same units. */
const UNITS = Symbol.for("unitcell.units");
const NONE: Units = new Map();

export function storedUnits(table: object): Units {
  return (table as { [UNITS]?: Units })[UNITS] ?? NONE;
}

/** Sets the units of a table that nobody else holds yet. Of two entries for a column, the later counts. */
export function setUnits<T extends { columnNames(): string[] }>(
  table: T,
  units: Iterable<readonly [string, string | undefined]>,
): T {
  const given = new Map(units);
  const value = new Map<string, string>();
  for (const name of table.columnNames()) {
    const unit = given.get(name);
    if (unit) value.set(name, unit);
  }
  return Object.defineProperty(table, UNITS, { value, configurable: true });
}
