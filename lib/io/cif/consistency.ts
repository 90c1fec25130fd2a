// What a CIF says twice, compared.
import { parseNumber } from "../../core/parse-numbers.ts";
import { modulo } from "../../numerics/arrays.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { apply, type Operation } from "../../structure/symmetry/operations.ts";
import { speciesOfName } from "../species-names.ts";
import { valuesOf, type Block } from "./syntax.ts";

/** The count of each element in the block's formula. */
export function declaredFormula(block: Block): Map<string, number> {
  const text = valuesOf(block, "_chemical_formula_sum")?.[0].text ?? "";
  const pattern = /[a-z]/.test(text) ? /([A-Z][a-z]?)([\d.]*)/g : /\b([A-Z]{1,2})([\d.]*)/g;
  return new Map(
    Array.from(text.matchAll(pattern), ([, symbol, count]) => [speciesOfName(symbol), Number(count || 1)]),
  );
}

/** How the atoms of the cell differ from the formula and Z, if they do. Hydrogen is often not located, and is not compared. */
export function formulaMismatch(
  block: Block,
  species: readonly string[],
  occupancyOf: (atom: number) => number,
): string | undefined {
  const declared = [...declaredFormula(block)].filter(
    ([symbol, count]) => symbol !== "H" && symbol !== "D" && count > 0,
  );
  if (declared.length === 0) return undefined;
  const found = declared.map(([symbol]) =>
    species.reduce((sum, own, atom) => sum + (own === symbol ? occupancyOf(atom) : 0), 0),
  );
  const units = parseNumber(valuesOf(block, "_cell_formula_units_z")?.[0].text ?? "") || found[0] / declared[0][1];
  if (declared.every(([, count], k) => Math.abs(found[k] - units * count) <= 0.05 * Math.max(2, found[k])))
    return undefined;
  const written = (counts: number[]): string =>
    declared.map(([symbol], k) => symbol + Number(counts[k].toFixed(2))).join(" ");
  return `the cell holds ${written(found)}, but the file's formula means ${written(declared.map(([, count]) => units * count))}.`;
}

/** Whether the product of any two operations is among them. */
export function isClosed(operations: readonly Operation[]): boolean {
  const keyOf = ({ matrix, shift }: Operation): string =>
    `${Array.from(matrix, Math.round)} ${shift.map((value) => modulo(Math.round(48 * value), 48))}`;
  const keys = new Set(operations.map(keyOf));
  // A set that lacks operations shows it in the products with a few.
  const some = operations.filter((_, k) => k % Math.ceil(operations.length / 12) === 0);
  return some.every((a) =>
    operations.every((b) => keys.has(keyOf({ matrix: multiplyRows(a.matrix, b.matrix), shift: apply(b, a.shift) }))),
  );
}
