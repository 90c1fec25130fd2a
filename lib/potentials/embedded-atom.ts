import { checkBoolean, checkPositive, checkText } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { CentralForces, Curve } from "../model/central-forces.ts";
import { defineModel, type Model } from "../model/model.ts";
import type { CubicSpline } from "../numerics/cubic-spline.ts";
import { pass, type Kernel } from "./engine/engine.ts";
import { kernelModel } from "./engine/kernel-model.ts";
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

const PASSES = ["sumDensities", "embed", "embeddedAtomForces"].map(pass);

/** Lays the tables of `elements` out as engine/eam.as.ts reads them. */
function kernelOf(splines: Splines, cutoff: number, elements: readonly string[]): Kernel {
  const types = elements.map((element) => splines.elements.indexOf(element));
  const at = (a: number, b: number): number => a * splines.elements.length + b;
  const used = [
    ...types.map((a) => splines.embedding[a]),
    ...types.flatMap((a) =>
      types.flatMap((b) => [splines.density[at(b, a)], splines.density[at(a, b)], splines.pair[at(a, b)]]),
    ),
  ];
  const starts = new Map<CubicSpline, number>();
  let length = 4 * Math.ceil((1 + used.length / 2) / 4);
  for (const spline of new Set(used)) {
    starts.set(spline, length);
    length += 4 + spline.coefficients.length;
  }
  const parameters = new Float64Array(length);
  parameters[0] = Number(splines.pairTimesDistance);
  new Int32Array(parameters.buffer).set(
    used.map((spline) => 8 * starts.get(spline)!),
    2,
  );
  for (const [spline, start] of starts) {
    parameters.set([spline.start, 1 / spline.spacing, spline.intervals], start);
    parameters.set(spline.coefficients, start + 4);
  }
  return { passes: PASSES, cutoff, typeCount: types.length, isThreeBody: false, parameters };
}

const curveOfSpline =
  (spline: CubicSpline): Curve =>
  (x, out, order) => {
    out[0] = spline.value(x);
    out[1] = spline.slope;
    if (order > 1) out[2] = spline.curvature(x);
  };

/** The functions of one element of `tables`. */
export function embeddedAtomForces(tables: EmbeddedAtomTables, element: string): CentralForces {
  const splines = buildSplines(tables);
  const { elements } = splines;
  const type = elements.indexOf(element);
  if (type < 0) throw new RangeError(`The potential has no ${element}; it covers ${elements.join(", ")}.`);
  const [pair, density] = [splines.pair, splines.density].map((all) =>
    curveOfSpline(all[type * (elements.length + 1)]),
  );
  const overDistance: Curve = (r, out, order) => {
    pair(r, out, order);
    out[0] /= r;
    out[1] = (out[1] - out[0]) / r;
    if (order > 1) out[2] = (out[2] - 2 * out[1]) / r;
  };
  return {
    ...{ cutoff: tables.cutoff, endsSmoothly: true, pair: splines.pairTimesDistance ? overDistance : pair },
    ...{ density, embedding: curveOfSpline(splines.embedding[type]) },
  };
}

/** The kernel of all elements of `tables`, in their order. */
export function embeddedAtomKernel(tables: EmbeddedAtomTables): Kernel {
  const splines = buildSplines(tables);
  return kernelOf(splines, tables.cutoff, splines.elements);
}

/**
 * An embedded-atom potential from tables: E = Σᵢ F(Σⱼ ρ(rᵢⱼ)) + Σ φ(rᵢⱼ), with each bond counted once in the second
 * sum (Daw and Baskes, 1984, Phys. Rev. B 29, 6443). For a LAMMPS file, use `readPotential`.
 *
 * @example
 * const tabulate = (f, end) => ({ spacing: end / 999, values: linspace(0, end, 1000).map((x) => f(x)) });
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
  const recipe = { make: "embeddedAtom", args: [structuredClone(tables)] };
  return defineModel({
    ...kernelModel(name, recipe, splines.elements, (elements) => kernelOf(splines, cutoff, elements)),
    centralForces: (element) => embeddedAtomForces(recipe.args[0], element),
  });
}
