import { checkBoolean, checkPositive, checkText } from "../core/checks.ts";
import { checkChoice, checkOptions, suggestion, type Choice } from "../core/options.ts";
import { determinant3 } from "../numerics/matrix3.ts";
import { ELEMENTS, findElement } from "./elements.ts";
import { createStructure, type Structure } from "./structure.ts";

/** The lattices that `bulk` builds. */
export type LatticeName = "fcc" | "bcc" | "hcp" | "diamond" | "sc";

export interface BulkOptions {
  /** Default: the element's own. */
  lattice?: Choice<LatticeName>;
  /** The edge of the cubic cell, or of the hexagon, in Å. Default: the measured one; in another lattice, the one with the same volume an atom. */
  a?: number;
  /** The height of the hcp cell, in Å. Default: from the element's own c/a, or else √(8/3). */
  c?: number;
  /** Gives the conventional cubic cell instead of the primitive one. */
  cubic?: boolean;
}

/** Measured a, in Å, and c/a (Ashcroft and Mermin, 1976, Solid State Physics). */
// prettier-ignore
const MEASURED: Record<LatticeName, Record<string, number[]>> = {
  fcc: {
    Ne: [4.43], Al: [4.05], Ar: [5.26], Ca: [5.58], Ni: [3.52], Cu: [3.61], Kr: [5.72], Sr: [6.08], Rh: [3.8],
    Pd: [3.89], Ag: [4.09], Xe: [6.2], Ce: [5.16], Yb: [5.49], Ir: [3.84], Pt: [3.92], Au: [4.08], Pb: [4.95],
    Ac: [5.31], Th: [5.08],
  },
  bcc: {
    Li: [3.49], Na: [4.23], K: [5.23], V: [3.02], Cr: [2.88], Fe: [2.87], Rb: [5.59], Nb: [3.3], Mo: [3.15],
    Cs: [6.05], Ba: [5.02], Eu: [4.61], Ta: [3.31], W: [3.16],
  },
  hcp: {
    He: [3.57, 1.633], Be: [2.29, 1.567], Mg: [3.21, 1.624], Sc: [3.31, 1.594], Ti: [2.95, 1.588], Co: [2.51, 1.622],
    Zn: [2.66, 1.856], Y: [3.65, 1.571], Zr: [3.23, 1.593], Tc: [2.74, 1.604], Ru: [2.7, 1.584], Cd: [2.98, 1.886],
    La: [3.75, 1.619], Pr: [3.67, 1.614], Nd: [3.66, 1.614], Gd: [3.64, 1.588], Tb: [3.6, 1.581], Dy: [3.59, 1.573],
    Ho: [3.58, 1.57], Er: [3.56, 1.57], Tm: [3.54, 1.57], Lu: [3.51, 1.585], Hf: [3.2, 1.582], Re: [2.76, 1.615],
    Os: [2.74, 1.579], Tl: [3.46, 1.599],
  },
  diamond: { C: [3.57], Si: [5.43], Ge: [5.66], Sn: [6.49] },
  sc: { Po: [3.35] },
};

const LATTICES = Object.keys(MEASURED) as LatticeName[];
const IDEAL_C_OVER_A = Math.sqrt(8 / 3);

/** Cell vectors for a = 1, and fractional sites. */
interface Motif {
  cell: number[];
  sites: number[][];
}

// prettier-ignore
function motifOf(lattice: LatticeName, cubic: boolean, cOverA: number): Motif {
  const cube = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const faces = [[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]];
  const fcc = cubic ? { cell: cube, sites: faces } : { cell: faces.slice(1).flat(), sites: [[0, 0, 0]] };
  switch (lattice) {
    case "sc":
      return { cell: cube, sites: [[0, 0, 0]] };
    case "fcc":
      return fcc;
    case "diamond":
      return { cell: fcc.cell, sites: fcc.sites.flatMap((site) => [site, site.map((x) => x + 0.25)]) };
    case "bcc":
      if (cubic) return { cell: cube, sites: [[0, 0, 0], [0.5, 0.5, 0.5]] };
      return { cell: [-0.5, 0.5, 0.5, 0.5, -0.5, 0.5, 0.5, 0.5, -0.5], sites: [[0, 0, 0]] };
    case "hcp":
      return { cell: [1, 0, 0, -0.5, Math.sqrt(3) / 2, 0, 0, 0, cOverA], sites: [[0, 0, 0], [1 / 3, 2 / 3, 0.5]] };
  }
}

/** In units of a³. */
function volumePerAtom(lattice: LatticeName, cOverA: number): number {
  const { cell, sites } = motifOf(lattice, false, cOverA);
  return determinant3(cell) / sites.length;
}

/**
 * The crystal of an element: its primitive cell, or with `cubic` the conventional one.
 *
 * @example
 * bulk("Cu");
 * bulk("Fe", { lattice: "fcc", a: 3.6, cubic: true });
 */
export function bulk(element: string, options: BulkOptions = {}): Structure {
  checkText("bulk", "element", element);
  checkOptions("bulk", options, ["lattice", "a", "c", "cubic"]);
  const own = LATTICES.find((name) => Object.hasOwn(MEASURED[name], element));
  if (!own && (options.lattice === undefined || options.a === undefined)) {
    if (findElement(element)) {
      throw new RangeError(
        `bulk: ${element} has no simple crystal of its own. Give both, as in { lattice: "fcc", a: 4 }.`,
      );
    }
    const symbols = ELEMENTS.map(({ symbol }) => symbol);
    throw new RangeError(
      `bulk: "${element}" is not the symbol of an element.${element.length <= 2 ? suggestion(element, symbols) : ""}`,
    );
  }
  const lattice = checkChoice("bulk", "lattice", options.lattice ?? own, LATTICES);
  const cubic = checkBoolean("bulk", "cubic", options.cubic ?? false);
  if (lattice === "hcp" && cubic)
    throw new RangeError(`bulk: hcp ${element} has no cubic cell. Leave out cubic, or give another lattice.`);
  if (lattice !== "hcp" && options.c !== undefined)
    throw new RangeError(`bulk: c applies only to hcp, not to ${lattice}.`);

  const [ownA, ownRatio = IDEAL_C_OVER_A] = own ? MEASURED[own][element] : [];
  const a = checkPositive(
    "bulk",
    "a",
    options.a ?? ownA * Math.cbrt(volumePerAtom(own!, ownRatio) / volumePerAtom(lattice, ownRatio)),
  );
  const cOverA = options.c === undefined ? ownRatio : checkPositive("bulk", "c", options.c) / a;
  const { cell, sites } = motifOf(lattice, cubic, cOverA);
  return createStructure({ species: element, fractional: sites, cell: Float64Array.from(cell, (value) => a * value) });
}
