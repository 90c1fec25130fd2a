// Tells units from other text in headings, without loading the converter.

const PREFIXED = "eV|Pa|bar|Ha|Ry|J|N|m|s|g|K|Hz|W|V|A|mol|cal|rad|T|C|L";
const PLAIN =
  "[ÅÅ]|[Aa]ng(?:stroms?)?|[Bb]ohr|[Hh]artree|[Rr]ydberg|amu|Da|atm|atoms?|cell|deg|°[CF]?|%|min|h|e|u|states|1";
const FACTOR = new RegExp(`^(?:[fpnuµμmckMGT]?(?:${PREFIXED})|${PLAIN})(?:(?:\\^|\\*\\*)?-?[\\d.]+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?$`);

/** Whether `text` is a product or a quotient of known units, such as `eV/Å^3`. */
export function looksLikeUnit(text: string): boolean {
  const factors = text.split(/[\s/·()]+|(?<!\*)\*(?!\*)/).filter(Boolean);
  return factors.some((factor) => !/^\d/.test(factor)) && factors.every((factor) => FACTOR.test(factor));
}

/** The name and the unit in `energy (eV)`, `E(eV)` or `rate [counts]`. In `g(r)`, `f(T)` and `T (run 1)` there is no unit. */
export function splitUnit(heading: string): [name: string, unit?: string] {
  const [, name, bracketed] = /^(.*\S)\s*\[(.*[^\d].*)\]$/s.exec(heading) ?? [];
  if (name) return [name, bracketed];
  const open = heading.includes(" (") ? heading.lastIndexOf(" (") + 1 : heading.indexOf("(");
  const unit = heading.slice(open + 1, -1);
  const isArgument = heading[open - 1] !== " " && /^[^ÅK]$/.test(unit);
  return open > 0 && heading.endsWith(")") && !isArgument && looksLikeUnit(unit)
    ? [heading.slice(0, open).trim(), unit]
    : [heading];
}

/** The heading that `splitUnit` takes apart again. */
export function joinUnit(name: string, unit: string | undefined): string {
  if (!unit) return name;
  return splitUnit(`${name} (${unit})`)[1] === unit ? `${name} (${unit})` : `${name} [${unit}]`;
}
