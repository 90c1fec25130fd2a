import { checkBoolean, checkPositive, checkText } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { defineModel, type Model } from "../model/model.ts";
import type { CubicSpline } from "../numerics/cubic-spline.ts";
import { bondCalculator, type Bonds } from "./bond-calculator.ts";
import { splineOf, type TabulatedFunction } from "./tabulated-function.ts";

export interface EmbeddedAtomTables {
  /** For titles and messages. */
  name?: string;
  /** In Å. */
  cutoff: number;
  /** F(ρ) in eV, by element: `{ Cu: … }`. */
  embedding: Record<string, TabulatedFunction>;
  /** ρ(r) that an atom gives: by element, or for Finnis-Sinclair by `"Ni-Al"`, the density that Ni gives at Al. */
  density: Record<string, TabulatedFunction>;
  /** φ(r) in eV, by pair in either order: `{ "Cu-Cu": … }`. */
  pair: Record<string, TabulatedFunction>;
  /** The `pair` tables hold r · φ(r) in eV Å, as in LAMMPS files. Default false. */
  pairTimesDistance?: boolean;
}

/** Splines by type; those of two types a and b stand at a · elements.length + b. */
interface Splines {
  elements: string[];
  embedding: CubicSpline[];
  density: CubicSpline[];
  pair: CubicSpline[];
  pairTimesDistance: boolean;
}

function buildSplines(tables: EmbeddedAtomTables): Splines {
  const elements = Object.keys(tables.embedding ?? {});
  if (elements.length === 0)
    throw new TypeError("embeddedAtom: embedding needs a table for each element, as in { Cu: { spacing, values } }.");
  const built = new Map<TabulatedFunction, CubicSpline>();
  const find = (kind: "embedding" | "density" | "pair", ...keys: string[]): CubicSpline => {
    const key = keys.find((candidate) => Object.hasOwn(tables[kind] ?? {}, candidate));
    if (key === undefined) throw new TypeError(`embeddedAtom: ${kind} has no table for "${keys.at(-1)}".`);
    const table = tables[kind][key];
    if (!built.has(table)) built.set(table, splineOf("embeddedAtom", `${kind}["${key}"]`, table));
    return built.get(table)!;
  };
  return {
    elements,
    embedding: elements.map((a) => find("embedding", a)),
    density: elements.flatMap((a) => elements.map((b) => find("density", `${a}-${b}`, a))),
    pair: elements.flatMap((a) => elements.map((b) => find("pair", ...[`${a}-${b}`, `${b}-${a}`].sort()))),
    pairTimesDistance: checkBoolean("embeddedAtom", "pairTimesDistance", tables.pairTimesDistance ?? false),
  };
}

function energyFunction(splines: Splines, types: Int32Array): (bonds: Bonds, warnings: Set<string>) => number {
  const { embedding, density, pair, pairTimesDistance } = splines;
  const typeCount = embedding.length;
  const rho = new Float64Array(types.length);
  const embeddingSlope = new Float64Array(types.length);
  return ({ count, from, to, length, slope }, warnings) => {
    rho.fill(0);
    for (let bond = 0; bond < count; bond++) {
      const i = from[bond];
      const j = to[bond];
      rho[i] += density[types[j] * typeCount + types[i]].value(length[bond]);
      rho[j] += density[types[i] * typeCount + types[j]].value(length[bond]);
    }
    let energy = 0;
    for (let atom = 0; atom < types.length; atom++) {
      const spline = embedding[types[atom]];
      energy += spline.value(rho[atom]);
      embeddingSlope[atom] = spline.slope;
      if (rho[atom] > spline.end)
        warnings.add(
          "An atom's density lies beyond the table of F(ρ), which was continued as a straight line. The structure is more compressed than the potential allows.",
        );
    }
    for (let bond = 0; bond < count; bond++) {
      const i = from[bond];
      const j = to[bond];
      const r = length[bond];
      const atI = density[types[j] * typeCount + types[i]];
      const atJ = density[types[i] * typeCount + types[j]];
      const bondSpline = pair[types[i] * typeCount + types[j]];
      atI.value(r);
      if (atJ !== atI) atJ.value(r);
      const phi = pairTimesDistance ? bondSpline.value(r) / r : bondSpline.value(r);
      const phiSlope = pairTimesDistance ? (bondSpline.slope - phi) / r : bondSpline.slope;
      energy += phi;
      slope[bond] = phiSlope + embeddingSlope[i] * atI.slope + embeddingSlope[j] * atJ.slope;
    }
    return energy;
  };
}

/**
 * An embedded-atom potential from tables: E = Σᵢ F(Σⱼ ρ(rᵢⱼ)) + Σ φ(rᵢⱼ), with each bond counted once in the second
 * sum (Daw and Baskes, 1984, Phys. Rev. B 29, 6443). For a LAMMPS file, use `readPotential`.
 *
 * @example
 * const tabulate = (f, end) => ({ spacing: end / 999, values: linspace(0, end, 1000).map(f) });
 * embeddedAtom({
 *   cutoff: 5,
 *   embedding: { Cu: tabulate((rho) => -Math.sqrt(rho), 50) },
 *   density: { Cu: tabulate((r) => 0.1 * (5 - r) ** 3, 5) },
 *   pair: { "Cu-Cu": tabulate((r) => Math.max(3 - r, 0) ** 3, 5) },
 * });
 */
export function embeddedAtom(tables: EmbeddedAtomTables): Model {
  checkOptions("embeddedAtom", tables, ["cutoff", "embedding", "density", "pair", "pairTimesDistance", "name"]);
  const cutoff = checkPositive("embeddedAtom", "cutoff", tables.cutoff);
  const splines = buildSplines(tables);
  const name = checkText("embeddedAtom", "name", tables.name ?? `EAM (${splines.elements.join(", ")})`);
  return defineModel<Model>({
    name,
    recipe: { make: "embeddedAtom", args: [structuredClone(tables)] },
    prepare(structure, plan = {}) {
      const types = Int32Array.from(structure.species, (symbol, atom) => {
        const type = splines.elements.indexOf(symbol);
        if (type >= 0) return type;
        throw new RangeError(
          `${name} has no ${symbol} (atom ${atom}); it covers ${splines.elements.join(", ")}. Use a potential that has it.`,
        );
      });
      return bondCalculator(structure, plan, cutoff, energyFunction(splines, types));
    },
  });
}
