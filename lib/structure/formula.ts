import { findElement } from "./elements.ts";

/** How many atoms each species has, in order of first appearance. */
function countSpecies(species: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const symbol of species) counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
  return counts;
}

/** The formula with species in order of first appearance, or in Hill's: C, H, then the alphabet; without C, the alphabet. */
export function formulaOf(species: readonly string[], order: "appearance" | "hill"): string {
  const counts = countSpecies(species);
  let symbols = [...counts.keys()];
  if (order === "hill") {
    const leading = counts.has("C") ? ["C", "H"].filter((symbol) => counts.has(symbol)) : [];
    symbols = [...leading, ...symbols.filter((symbol) => !leading.includes(symbol)).sort()];
  }
  const nameOf = (symbol: string): string => (/^type\d+$/.test(symbol) ? `(${symbol})` : symbol);
  return symbols.map((symbol) => nameOf(symbol) + (counts.get(symbol) === 1 ? "" : counts.get(symbol))).join("");
}

/** The elements and counts of a formula such as `SrTiO3`; `undefined` if it is none. */
export function parseFormula(formula: string): [string, number][] | undefined {
  if (!/^(?:[A-Z][a-z]?\d*)+$/.test(formula)) return undefined;
  const parts = Array.from(formula.matchAll(/([A-Z][a-z]?)(\d*)/g), ([, symbol, count]): [string, number] => [
    symbol,
    Number(count || 1),
  ]);
  return parts.every(([symbol]) => findElement(symbol)) ? parts : undefined;
}
