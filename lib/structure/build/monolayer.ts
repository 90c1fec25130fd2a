import { checkBoolean, checkPositive, checkText } from "../../core/checks.ts";
import { checkOptions, suggestion } from "../../core/options.ts";
import { parseFormula } from "../formula.ts";
import { createStructure, type Structure } from "../structure.ts";
import { USUAL_VACUUM } from "./slab.ts";

export interface MonolayerOptions {
  /** The lattice constant, in Å: √3 times the bond of a flat honeycomb. Default: the measured one. */
  a?: number;
  /** In Å: between the two planes of X in MX2, or the buckling of a honeycomb. */
  thickness?: number;
  /** Gives the cell of twice the area, with x along the zigzag and y along the armchair direction. */
  rectangular?: boolean;
  /** The gap between the sheet and its image, in Å. Default 15. */
  vacuum?: number;
}

/** The formula, a and the thickness in Å, as in the layered crystal (for MX2, Wilson and Yoffe, 1969, Adv. Phys. 18, 193). */
const SHEETS: Record<string, [string, number, number]> = {
  graphene: ["C", 2.46, 0],
  "h-BN": ["BN", 2.504, 0],
  MoS2: ["MoS2", 3.16, 3.17],
  MoSe2: ["MoSe2", 3.29, 3.34],
  WS2: ["WS2", 3.15, 3.14],
  WSe2: ["WSe2", 3.28, 3.34],
};

/**
 * A hexagonal sheet: graphene, h-BN, MoS2, MoSe2, WS2 or WSe2. With `a`, any honeycomb (`"Si"`, `"SiC"`), and with
 * `thickness` too, any trigonal prismatic MX2.
 *
 * @example
 * monolayer("MoS2", { rectangular: true }).repeat([10, 6, 1]);
 */
export function monolayer(name: string, options: MonolayerOptions = {}): Structure {
  const caller = "monolayer";
  checkText(caller, "name", name);
  checkOptions(caller, options, ["a", "thickness", "rectangular", "vacuum"]);
  const known = Object.entries(SHEETS).find(
    ([key, [formula]]) => name === formula || [key, key.replace("-", "")].includes(name),
  )?.[1];
  const atoms = parseFormula(known?.[0] ?? name)?.flatMap(([symbol, count]) =>
    new Array<string>(Math.min(count, 4)).fill(symbol),
  );
  const isSandwich = atoms?.length === 3 && atoms[1] === atoms[2];
  if (!atoms?.length || (atoms.length > 2 && !isSandwich)) {
    const names = Object.keys(SHEETS);
    throw new RangeError(
      `${caller}: "${name}" is not one of ${names.join(", ")}, or a formula like A, AB or MX2.${suggestion(name, names)}`,
    );
  }
  const a = checkPositive(caller, "a", options.a ?? known?.[1]);
  const given = options.thickness ?? known?.[2] ?? (isSandwich ? undefined : 0);
  const thickness = given === 0 && !isSandwich ? 0 : checkPositive(caller, "thickness", given);
  const heights = isSandwich ? [0, thickness / 2, -thickness / 2] : [0, thickness];
  const sheet = createStructure({
    species: heights.map((_, k) => atoms[k] ?? atoms[0]),
    fractional: heights.map((z, k) => (k === 0 ? [0, 0, z] : [1 / 3, 2 / 3, z])),
    cell: Float64Array.of(a, 0, 0, -a / 2, (a * Math.sqrt(3)) / 2, 0, 0, 0, 1),
    pbc: [true, true, false],
  }).withVacuum(checkPositive(caller, "vacuum", options.vacuum ?? USUAL_VACUUM));
  // prettier-ignore
  return checkBoolean(caller, "rectangular", options.rectangular ?? false) ? sheet.supercell([[1, 0, 0], [1, 2, 0], [0, 0, 1]]) : sheet;
}
