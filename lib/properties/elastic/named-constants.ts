import { checkFinite, describeValue } from "../../core/checks.ts";
import { COMPONENTS } from "../strain/body.ts";
import { entriesOf } from "./voigt.ts";

/**
 * The matrix of constants such as `{ C11, C12, C44 }`. The names tell the class: with no index from 3 to 5 it is a sheet,
 * with only C11, C12 and C44 cubic, and with no C22 it has a main axis along z. The ties are those of table A.21 of Golesorkhtabar et al.
 */
export function stiffnessOfConstants(caller: string, constants: object): number[][] {
  const given: Record<string, number> = {};
  for (const [key, value] of Object.entries(constants)) {
    const digits = /^c_?([1-6])([1-6])$/i.exec(key)?.slice(1);
    if (!digits)
      throw new RangeError(`${caller}: ${describeValue(key)} is no elastic constant. The names are C11 to C66.`);
    const name = `C${digits.sort().join("")}`;
    if (checkFinite(caller, key, value) !== (given[name] ?? value))
      throw new RangeError(`${caller}: ${name} is given twice, with different values.`);
    given[name] = value;
  }
  const dimension = Object.keys(given).some((name) => /[345]/.test(name)) ? 3 : 2;
  const { C11, C12, C13, C14 = 0, C15 = 0, C16 = 0, C22, C33, C44 } = given;
  const cubic: Record<string, number> = { C11, C12, C44, C22: C11, C33: C11, C13: C12, C23: C12, C55: C44, C66: C44 };
  const isCubic =
    dimension === 3 &&
    Object.entries(given).every(([name, value]) => value === (cubic[name] ?? 0)) &&
    [C13, C22, C33].every((value) => value === undefined);
  const ties: Record<string, number> = isCubic
    ? cubic
    : C22 === undefined
      ? { C22: C11, C23: C13, C55: C44, C66: (C11 - C12) / 2, C24: -C14, C56: C14, C25: -C15, C46: -C15, C26: -C16 }
      : {};
  const all = { ...ties, ...given };
  const matrix = COMPONENTS[dimension].map((_, __, components) => components.map(() => 0));
  for (const { name, i, j } of entriesOf(dimension)) {
    if ((i === j || j < dimension) && !Number.isFinite(all[name]))
      throw new RangeError(
        `${caller}: ${name} is missing. A cubic crystal needs C11, C12 and C44; a hexagonal one also C13 and C33; one with C22 all nine.`,
      );
    matrix[i][j] = matrix[j][i] = (all[name] ?? 0) + 0;
  }
  return matrix;
}
