import { checkInteger, checkNumbers, checkPositive, describeValue } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { linspace } from "../../../numerics/vectors.ts";
import { functionalOf, type OfdftOptions } from "../../../ofdft/options.ts";
import { defineSystem, type System } from "../system.ts";
import { reducedChain, type Line } from "./chain-energy.ts";

export interface ChainOptions extends Pick<OfdftOptions, "terms"> {
  /** The number of nuclei. Nucleus i has the site (i + 1) · spacing, in the middle of cell i. */
  count: number;
  spacing: number;
  /** The charge of all nuclei, or of each. A cell whose nucleus differs from most is a defect. Default 1. */
  charge?: number | ArrayLike<number>;
  /** Default: as many as make it neutral. */
  electrons?: number;
  /** The nodes of a cell, rising from −spacing/2 to spacing/2. Default: 50, of which 30 lie evenly over the central fifth. */
  nodes?: ArrayLike<number>;
  /** What stands for 1/|x|, as a function of the distance. Default 1/√(x² + (spacing/10)²). */
  kernel?(distance: number): number;
  /** Default `"exchange"`, which with Thomas-Fermi's term is the Thomas-Fermi-Dirac functional. */
  xc?: OfdftOptions["xc"];
  /** Where the nuclei are, if not on their sites. */
  positions?: ArrayLike<number>;
  /** The map Φ that carries the nodes. By default it is linear between the nuclei, and follows them as they relax. */
  map?(undeformed: number): number;
  /** The nuclei that do not relax. Default: the two ends, since this functional binds nothing. */
  fixed?: ArrayLike<number>;
  /** `"interpolated"` interpolates the local energy too, so that no step's cost depends on the length. Default `"exact"`. */
  localEnergy?: Choice<"exact" | "interpolated">;
}

const caller = "reconstruction.chain";

function nodesOf(spacing: number, given: ChainOptions["nodes"]): number[] {
  const outer = linspace(0.14, 0.5, 10);
  if (given === undefined)
    return [...outer.map((x) => -x).reverse(), ...linspace(-0.1, 0.1, 30), ...outer].map((x) => x * spacing);
  const nodes = Array.from(checkNumbers(caller, "nodes", given));
  const spans = Math.abs(nodes[0] / spacing + 0.5) < 1e-9 && Math.abs(nodes.at(-1)! / spacing - 0.5) < 1e-9;
  if (!spans || nodes.some((x, k) => x <= nodes[k - 1]))
    throw new RangeError(`${caller}: nodes must rise from ${-spacing / 2} to ${spacing / 2}.`);
  return nodes;
}

function checkedFunction(name: string, given: unknown): (x: number) => number {
  if (typeof given !== "function")
    throw new TypeError(`${caller}: ${name} must be a function, but got ${describeValue(given)}.`);
  return (x) => {
    const value = given(x);
    if (Number.isFinite(value)) return value;
    throw new RangeError(`${caller}: ${name} must be finite, but gives ${describeValue(value)} at ${x}.`);
  };
}

/**
 * Nuclei on a line, one in each cell, with the local terms of orbital-free DFT and a smoothed Coulomb kernel g:
 * E = ∫f(ρ) + ½∫∫ρ g ρ − Σ Z ∫ρ g + ½ Σ Z Z′ g (Negrut, Anitescu, Munson and Zapol, 2005, ASME IMECE2005-81755).
 * It is a toy with the constants of three dimensions, so it and its results are in hartree and bohr.
 *
 * @example
 * reconstruction.solve(reconstruction.chain({ count: 11, spacing: 0.1 }), { sources: [1, 5, 9] });
 */
export function chain(options: ChainOptions): System {
  checkOptions(caller, options, [
    "count",
    "spacing",
    "charge",
    "electrons",
    "nodes",
    "kernel",
    "xc",
    "terms",
    "positions",
    "map",
    "fixed",
    "localEnergy",
  ]);
  const count = checkInteger(caller, "count", options.count, 1, 100_000);
  const spacing = checkPositive(caller, "spacing", options.spacing);
  const { charge = 1, xc = "exchange", terms, kernel, map } = options;
  const sites = new Float64Array(count).map((_, k) => (k + 1) * spacing);
  const charges = Float64Array.from(
    checkNumbers(caller, "charge", typeof charge === "number" ? sites.map(() => charge) : charge, count),
  );
  const positions = Float64Array.from(checkNumbers(caller, "positions", options.positions ?? sites, count));
  const fixed = new Set(
    Array.from(checkNumbers(caller, "fixed", options.fixed ?? [0, count - 1]), (nucleus) =>
      checkInteger(caller, "each of fixed", nucleus, 0, count - 1),
    ),
  );
  const line: Line = {
    spacing,
    charges,
    nodes: nodesOf(spacing, options.nodes),
    electrons: checkPositive(caller, "electrons", options.electrons ?? charges.reduce((sum, own) => sum + own)),
    kernel:
      kernel === undefined ? (x) => 1 / Math.sqrt(x * x + 0.01 * spacing * spacing) : checkedFunction("kernel", kernel),
    map: map === undefined ? undefined : checkedFunction("map", map),
    terms: functionalOf({ xc, terms }).localTerms,
    interpolatesEnergy:
      checkChoice(caller, "localEnergy", options.localEnergy ?? "exact", ["exact", "interpolated"]) === "interpolated",
  };
  const usual = charges.toSorted()[count >> 1];
  const inSpace = (along: Float64Array): Float64Array =>
    new Float64Array(3 * count).map((_, k) => (k % 3 ? 0 : along[k / 3]));
  return defineSystem(
    {
      name: `Chain of ${count} nuclei`,
      cells: [count],
      nodesPerCell: line.nodes.length,
      irregularCells: [...sites.keys()].filter((cell) => cell === 0 || cell === count - 1 || charges[cell] !== usual),
    },
    {
      ...{ isPeriodic: false, buffer: 0, tolerance: 1e-14, forceTolerance: 1e-4 },
      units: { length: 1, energy: 1, lengthName: "bohr", energyName: "hartree" },
      nuclei: {
        spacing,
        positions: inSpace(positions),
        undeformed: inSpace(sites),
        fixed: Array.from({ length: 3 * count }, (_, k) => k % 3 > 0 || fixed.has(k / 3)),
        onSites: Array.from(sites, (_, cell) => Int32Array.of(cell)),
      },
      reduce: (interpolation, at, keepsCharge) =>
        reducedChain(
          line,
          interpolation,
          at.filter((_, k) => k % 3 === 0),
          keepsCharge,
        ),
    },
  );
}
