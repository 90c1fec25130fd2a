/** How many atoms each species has, in order of first appearance. */
export function countSpecies(species: readonly string[]): Map<string, number> {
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
  return symbols.map((symbol) => (counts.get(symbol) === 1 ? symbol : `${symbol}${counts.get(symbol)}`)).join("");
}
