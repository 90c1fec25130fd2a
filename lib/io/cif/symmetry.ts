// The symmetry operations of a CIF: those it lists, or else those of the group that it names.
import { describeValue } from "../../core/checks.ts";
import { FileError, type LineReader } from "../../core/line-reader.ts";
import { fitsCell } from "../../structure/build/from-space-group.ts";
import {
  IDENTITY,
  keepsVolume,
  operationsOfSetting,
  parseTriplet,
  type Operation,
} from "../../structure/symmetry/operations.ts";
import { settingOfHallSymbol, settingsOfName } from "../../structure/symmetry/settings.ts";
import { isClosed } from "./consistency.ts";
import { valuesOf, type Block, type Value } from "./syntax.ts";

/** Those of Fm-3m in a cell eight times as large. */
const MAX_OPERATIONS = 1536;

export interface Candidate {
  operations: Operation[];
  /** The name of the setting, where it is one of several. */
  name?: string;
}

/** One set of operations, or two for a group whose name leaves its origin open. */
export function symmetryOf(reader: LineReader, block: Block, cell: Float64Array): Candidate[] {
  const fail = ({ line }: Value, problem: string): never => {
    throw new FileError(reader.path, line, problem);
  };
  const listed = valuesOf(block, "_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz");
  const [symbol] =
    valuesOf(
      block,
      "_space_group_name_h-m_alt",
      "_symmetry_space_group_name_h-m",
      "_space_group_name_h-m_full",
      "_space_group_name_h-m",
      "_space_group_name_h-m_ref",
    ) ?? [];
  const [hall] = valuesOf(block, "_space_group_name_hall", "_symmetry_space_group_name_hall") ?? [];
  const [number] = valuesOf(block, "_space_group_it_number", "_symmetry_int_tables_number") ?? [];
  if (valuesOf(block, "_space_group_symop_magn_operation_xyz", "_space_group_symop_ssg_operation_algebraic") && !listed)
    reader.fail("magnetic and modulated structures cannot be read. Export the structure with an ordinary space group.");
  if (listed) {
    if (listed.length > MAX_OPERATIONS)
      fail(listed[0], `there are ${listed.length} symmetry operations; the limit is ${MAX_OPERATIONS}.`);
    const operations = listed.map((value) => {
      const operation = parseTriplet(value.text);
      return operation && keepsVolume(operation)
        ? operation
        : fail(value, `${describeValue(value.text)} is no symmetry operation such as "-y,x-y,z+1/3".`);
    });
    if (!fitsCell(operations, cell)) reader.warn("the cell does not have the shape that the symmetry operations need.");
    if (!isClosed([IDENTITY, ...operations]))
      reader.warn("the symmetry operations form no group, so atoms may be missing.");
    else if (listed.length === 1 && (settingsOfName((symbol ?? number)?.text ?? "")[0]?.number ?? 1) > 1)
      reader.warn(
        `the file names the group ${describeValue((symbol ?? number).text)}, but lists one operation, so atoms may be missing. To apply the group, remove the list.`,
      );
    return [{ operations: [IDENTITY, ...operations] }];
  }
  const stated = symbol ?? hall ?? number;
  if (!stated) return [{ operations: [IDENTITY] }];

  const [code] = valuesOf(block, "_space_group_it_coordinate_system_code") ?? [];
  const byHall = hall && settingOfHallSymbol(hall.text);
  const name = (symbol ?? number)?.text ?? "";
  const named =
    [code ? settingsOfName(`${name}:${code.text}`) : [], settingsOfName(name)].find((list) => list.length > 0) ?? [];
  if (hall && !byHall && named.length > 0)
    reader.warn(
      `the Hall symbol ${describeValue(hall.text)} is not known, so ${describeValue(name)} is used with its usual origin.`,
    );
  const settings = byHall ? [byHall] : named;
  if (settings.length === 0)
    fail(stated, `the space group ${describeValue(stated.text)} is not known, and the file lists no operations.`);
  const fitting = settings
    .map((setting) => ({ setting, operations: operationsOfSetting(setting.hall_number) }))
    .filter(({ operations }) => fitsCell(operations, cell));
  if (fitting.length === 0)
    fail(stated, `the cell does not have the shape that the space group ${describeValue(stated.text)} needs.`);
  const [first] = fitting;
  if (number && Number.parseInt(number.text) !== first.setting.number)
    reader.warn(
      `the symbol of the space group means number ${first.setting.number}, and is used, but the file also gives ${describeValue(number.text)}.`,
    );
  if (!symbol && !byHall && fitting.length > 1)
    reader.warn(`the space group is given by its number alone, and is taken to be ${first.setting.hm_full}.`);
  const twin = fitting.find(
    ({ setting }) => /^2/.test(setting.setting) && `1${setting.setting.slice(1)}` === first.setting.setting,
  );
  return twin ? [first, twin].map(({ operations }, k) => ({ operations, name: `${stated.text}:${k + 1}` })) : [first];
}
