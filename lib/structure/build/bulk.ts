import { checkBoolean, checkPositive, checkText } from "../../core/checks.ts";
import { checkChoice, checkOptions, suggestion, type Choice } from "../../core/options.ts";
import { determinant3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { ELEMENTS, findElement } from "../elements.ts";
import { parseFormula } from "../formula.ts";
import { createStructure, type Structure } from "../structure.ts";
import { MEASURED, prototypes, type LatticeName, type Prototype } from "./prototypes.ts";

export interface BulkOptions {
  /** Default: the substance's own. */
  lattice?: Choice<LatticeName>;
  /** The edge of the cubic cell, or of the hexagon, in Å. Default: the measured one; in another lattice, the one with the same volume an atom. */
  a?: number;
  /** The height of a hexagonal cell, in Å. Default: from the substance's own c/a, or else √(8/3). */
  c?: number;
  /** The length of wurtzite's bond along c, in units of c. Default: the one that makes all four bonds equal. */
  u?: number;
  /** Gives the conventional cubic cell instead of the primitive one. */
  cubic?: boolean;
}

const LATTICES = Object.keys(MEASURED) as LatticeName[];
const IDEAL_C_OVER_A = Math.sqrt(8 / 3);
const OTHER_NAMES: Record<string, LatticeName> = {
  "rock salt": "rocksalt",
  "L1₂": "L12",
  L1_2: "L12",
  cesiumchloride: "B2",
};

// prettier-ignore
const CENTERINGS = {
  P: { primitive: [1, 0, 0, 0, 1, 0, 0, 0, 1], shifts: [[0, 0, 0]] },
  F: { primitive: [0, 0.5, 0.5, 0.5, 0, 0.5, 0.5, 0.5, 0], shifts: [[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]] },
  I: { primitive: [-0.5, 0.5, 0.5, 0.5, -0.5, 0.5, 0.5, 0.5, -0.5], shifts: [[0, 0, 0], [0.5, 0.5, 0.5]] },
};

/** The cell for a = 1, and the Cartesian sites of each element. */
function motifOf(
  { bravais, sites }: Prototype,
  cubic: boolean,
  cOverA: number,
): { cell: ArrayLike<number>; places: Float64Array[] } {
  if (bravais === "H") {
    const cell = [1, 0, 0, -0.5, Math.sqrt(3) / 2, 0, 0, 0, cOverA];
    return { cell, places: sites.map((own) => multiplyRows(own.flat(), cell)) };
  }
  const { primitive, shifts } = CENTERINGS[bravais];
  const copies = cubic ? shifts : shifts.slice(0, 1);
  return {
    cell: cubic ? scaling3(1) : primitive,
    places: sites.map((own) =>
      Float64Array.from(copies.flatMap((shift) => own.flatMap((site) => site.map((x, k) => (x + shift[k]) % 1)))),
    ),
  };
}

/** In units of a³. */
function volumePerAtom(lattice: LatticeName, cOverA: number): number {
  const prototype = prototypes(0)[lattice];
  return determinant3(motifOf(prototype, false, cOverA).cell) / prototype.sites.flat().length;
}

/** The formula's elements in its own order, each with the index of its sites in the prototype. */
function assign(formula: string, lattice: LatticeName, { sites }: Prototype): [string, number][] {
  // One name that is no formula, such as "A", is a species of the user's own.
  const parts = parseFormula(formula);
  const counts = parts && parts.length > 1 ? parts : [[formula, 1] as const];
  const needed = sites.map((own) => own.length / sites[0].length);
  const assigned = counts.map(([symbol, count]): [string, number] => {
    const index = needed.indexOf(count);
    needed[index] = NaN;
    return [symbol, index];
  });
  if (assigned.length === sites.length && assigned.every(([, index]) => index >= 0)) return assigned;
  throw new RangeError(
    `bulk: ${formula} does not fit the lattice ${lattice}, which takes a formula like ${Object.keys(MEASURED[lattice])[0]}.`,
  );
}

function refuseUnknown(formula: string): never {
  if (parseFormula(formula)) {
    const example = findElement(formula) ? "fcc" : "rocksalt";
    throw new RangeError(
      `bulk: ${formula} has no simple crystal of its own here. Give both, as in { lattice: "${example}", a: 4 }.`,
    );
  }
  const hint =
    formula.length <= 2
      ? suggestion(
          formula,
          ELEMENTS.map(({ symbol }) => symbol),
        )
      : "";
  throw new RangeError(`bulk: "${formula}" is not the symbol of an element, or a formula.${hint}`);
}

/**
 * The crystal of an element or a simple compound: its primitive cell, or with `cubic` the conventional one.
 *
 * @example
 * bulk("Cu");
 * bulk("Fe", { lattice: "fcc", a: 3.6, cubic: true });
 * bulk("BaTiO3", { lattice: "perovskite", a: 4.0 });
 */
export function bulk(formula: string, options: BulkOptions = {}): Structure {
  checkText("bulk", "formula", formula);
  checkOptions("bulk", options, ["lattice", "a", "c", "u", "cubic"]);
  const own = LATTICES.find((name) => Object.hasOwn(MEASURED[name], formula));
  if (!own && (options.lattice === undefined || options.a === undefined)) refuseUnknown(formula);
  const lattice = checkChoice(
    "bulk",
    "lattice",
    OTHER_NAMES[options.lattice ?? ""] ?? options.lattice ?? own,
    LATTICES,
  );
  const cubic = checkBoolean("bulk", "cubic", options.cubic ?? false);
  const isHexagonal = prototypes(0)[lattice].bravais === "H";
  if (isHexagonal && cubic)
    throw new RangeError(
      `bulk: ${lattice} ${formula} has no cubic cell. Leave out cubic, or use orientCrystal for a rectangular one.`,
    );
  if (!isHexagonal && options.c !== undefined)
    throw new RangeError(`bulk: c applies only to hcp and wurtzite, not to ${lattice}.`);
  if (lattice !== "wurtzite" && options.u !== undefined)
    throw new RangeError(`bulk: u applies only to wurtzite, not to ${lattice}.`);

  const [ownA, ownRatio = IDEAL_C_OVER_A] = own ? MEASURED[own][formula] : [];
  const a = checkPositive(
    "bulk",
    "a",
    options.a ?? ownA * Math.cbrt(volumePerAtom(own!, ownRatio) / volumePerAtom(lattice, ownRatio)),
  );
  const cOverA = options.c === undefined ? ownRatio : checkPositive("bulk", "c", options.c) / a;
  const prototype = prototypes(checkPositive("bulk", "u", options.u ?? 0.25 + 1 / (3 * cOverA ** 2)))[lattice];
  const { cell, places } = motifOf(prototype, cubic, cOverA);
  const assigned = assign(formula, lattice, prototype);
  return createStructure({
    species: assigned.flatMap(([symbol, index]) => new Array(places[index].length / 3).fill(symbol)),
    positions: Float64Array.from(
      assigned.flatMap(([, index]) => [...places[index]]),
      (value) => a * value,
    ),
    cell: Float64Array.from(cell, (value) => a * value),
  });
}
