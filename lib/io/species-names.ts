// Elements from the names that files give atoms.
import { ELEMENTS, findElement } from "../structure/elements.ts";

const capitalized = (name: string): string => name.slice(0, 1).toUpperCase() + name.slice(1).toLowerCase();

/** `Cu` of `CU`, `cu` or `29`. Any other name is kept. */
export function speciesOfName(name: string): string {
  if (/^\d+$/.test(name)) return ELEMENTS[Number(name) - 1]?.symbol ?? name;
  return findElement(capitalized(name))?.symbol ?? name;
}

/**
 * The element that a label such as `MO1`, `Fe3+` or `Ow` starts with. Deuterium is `H`.
 * @param likely Settles a label such as `CA1`, which may start with either of two.
 */
export function elementOfLabel(label: string, likely: readonly string[] = []): string | undefined {
  const letters = /[a-z]+/i.exec(label)?.[0] ?? "";
  if (/^wat/i.test(letters)) return "O";
  const readings = [2, 1]
    .map((length) => capitalized(letters.slice(0, length)).replace(/^D$/, "H"))
    .filter(findElement);
  const isCapitals = letters === letters.toUpperCase();
  // Co1 is cobalt whatever the formula says, but Ho1 and Os1 are often hydrogen and oxygen.
  const isDoubtful = isCapitals || /^(H[ofegs]|O[sg])/.test(letters);
  return (isDoubtful ? readings.find((symbol) => likely.includes(symbol)) : undefined) ?? readings[0];
}

/** The name of each atom, with one call of `nameOf` for each different label. */
export function mapNames(labels: ArrayLike<unknown>, nameOf: (label: string) => string): readonly string[] {
  const [known, names] = [new Map<unknown, string>(), new Array<string>(labels.length)];
  for (let atom = 0; atom < labels.length; atom++) {
    const label = labels[atom];
    if (atom > 0 && label === labels[atom - 1]) names[atom] = names[atom - 1];
    else names[atom] = known.get(label) ?? known.set(label, nameOf(String(label))).get(label)!;
  }
  return Object.freeze(names);
}
