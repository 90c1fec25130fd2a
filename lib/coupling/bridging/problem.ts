import {
  checkInteger,
  checkNotNegative,
  checkNumbers,
  checkPositive,
  describeValue,
  isList,
} from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { sheetElasticity } from "../../properties/sheet/sheet-elasticity.ts";
import type { SheetLaw } from "../../properties/sheet/sheet-law.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { EDGES, SUPPORTS, type Definition, type Edge, type Support } from "./model/definition.ts";
import { latticeOf, relaxedLayer, sitesWithin, type Box, type Lattice, type Site } from "./model/lattice.ts";
import { checkAtomCount } from "./model/layout.ts";
import { describeProblem, problemChart, zoneTable } from "./problem-view.ts";

/** A rectangle of the unstrained sheet, in Å. */
export interface Patch {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export interface ProblemOptions {
  /** The side, or the width and the height, in Å. They are rounded to whole cells of the lattice. */
  size: number | ArrayLike<number>;
  /** How many along each side (default 6), or the lines of the mesh in Å, from 0 to the size. */
  elements?: number | ArrayLike<number> | { x: ArrayLike<number>; y: ArrayLike<number> };
  /** Where there are only atoms: one rectangle or several, moved to the nearest lines of the mesh. Default: the middle third. */
  patch?: Patch | readonly Patch[];
  /** How many elements wide the overlap around a patch is. Default 1. */
  overlap?: number;
  /** How far beyond the overlap there are atoms that follow the elements, in Å. Default: two bonds. */
  pad?: number;
  /** What lies along x: `"zigzag"` (default) or `"armchair"`. */
  xAxis?: Choice<"zigzag" | "armchair">;
  /** Takes out the atoms of the patches for which it is true, for vacancies, holes and cracks. */
  remove?: (atom: { x: number; y: number; species: string }) => boolean;
  /** The elements' law. By default it is fitted to the model at 0 K, over strains from −0.04 to 0.15. */
  law?: SheetLaw;
  /** Of the elements, in Å. It sets their bending stiffness, C11 t²/12. Default 0.8. */
  thickness?: number;
  /** In K. Default 300. */
  temperature?: number;
  /** For any of `left`, `right`, `bottom` and `top`: `"clamped"`, `"pinned"`, `"roller"` or `"free"`. Each experiment has defaults. */
  supports?: Partial<Record<Edge, Choice<Support>>>;
}

/** A sheet that can run in any of the four modes. */
export interface Problem {
  readonly model: Model;
  readonly law: SheetLaw;
  /** The width and the height, in Å. */
  readonly size: readonly number[];
  /** As they lie on the mesh. */
  readonly patches: readonly Patch[];
  /** A row an element: its center `x` and `y`, and its `zone`: `"atoms"`, `"overlap"` or `"elements"`. */
  readonly table: Table;
  readonly warnings: string[];
  /** @internal */
  readonly definition: Definition;
  /** The mesh and its zones. */
  plot(): Chart;
}

const CALLER = "bridging.problem";
const [MOST_SIZE, MOST_ELEMENTS] = [1e6, 250_000];
/** In bonds. A smaller element could be without atoms. */
export const LEAST_ELEMENT = 2;

const pairOf = (name: string, value: unknown): number[] =>
  Array.from(checkNumbers(CALLER, name, typeof value === "number" ? [value, value] : value, 2));

function meshLines({ size, elements = 6 }: ProblemOptions, { cell, bond }: Lattice): number[][] {
  const sides = pairOf("size", size).map((side) => checkPositive(CALLER, "size", side));
  if (Math.max(...sides) > MOST_SIZE) throw new RangeError(`${CALLER}: size must be at most ${MOST_SIZE} Å.`);
  let lines: number[][];
  if (typeof elements === "number" || isList(elements)) {
    const counts = pairOf("elements", elements).map((n) => checkInteger(CALLER, "elements", n, 1, MOST_ELEMENTS));
    lines = counts.map((count, axis) => linspace(0, sides[axis], count + 1));
  } else {
    checkOptions(`${CALLER}: elements`, elements, ["x", "y"]);
    lines = (["x", "y"] as const).map((axis) => Array.from(checkNumbers(CALLER, `elements.${axis}`, elements[axis])));
  }
  if ((lines[0].length - 1) * (lines[1].length - 1) > MOST_ELEMENTS)
    throw new RangeError(`${CALLER}: elements gives more than ${MOST_ELEMENTS} of them.`);
  return lines.map((own, axis) => {
    if (own[0] !== 0 || !(Math.abs(own.at(-1)! / sides[axis] - 1) < 1e-9))
      throw new RangeError(`${CALLER}: elements.${"xy"[axis]} must run from 0 to the size, ${sides[axis]}.`);
    if (own.some((line, k) => line - own[k - 1] < LEAST_ELEMENT * bond))
      throw new RangeError(
        `${CALLER}: the lines of the mesh must rise by at least ${(LEAST_ELEMENT * bond).toFixed(1)} Å. Use fewer elements, and give the size in Å.`,
      );
    const whole = cell[axis] * Math.max(1, Math.round(sides[axis] / cell[axis]));
    return own.map((line) => (line / own.at(-1)!) * whole);
  });
}

function patchOn(lines: number[][], patch: Patch, overlap: number): Box {
  checkOptions(`${CALLER}: patch`, patch, ["x", "y"]);
  return (["x", "y"] as const).flatMap((axis, k) => {
    const [own, last] = [lines[k], lines[k].length - 1];
    const [low, high] = Array.from(checkNumbers(CALLER, `patch.${axis}`, patch[axis], 2), (at) =>
      own.reduce((best, line, index) => (Math.abs(line - at) < Math.abs(own[best] - at) ? index : best), 0),
    );
    if (low >= high)
      throw new RangeError(
        `${CALLER}: patch.${axis} must span at least one element, in Å, but is ${describeValue(patch[axis])}. Use a wider patch or more elements.`,
      );
    if ((low > 0 && low < overlap) || (high < last && high + overlap > last))
      throw new RangeError(
        `${CALLER}: the patch leaves no room along ${axis} for an overlap of ${overlap} elements. Let it reach the edge, or use more elements.`,
      );
    return [low, high];
  }) as unknown as Box;
}

function removedSites(lattice: Lattice, patches: Patch[], remove: ProblemOptions["remove"]): string[] {
  if (remove === undefined) return [];
  if (typeof remove !== "function")
    throw new TypeError(`${CALLER}: remove must be a function of an atom, but got ${describeValue(remove)}.`);
  const boxes = patches.map(({ x, y }): Box => [x[0], x[1], y[0], y[1]]);
  checkAtomCount(CALLER, lattice, boxes);
  const sites = boxes.flatMap((box) => sitesWithin(lattice, box));
  return [...new Set(sites.filter(({ x, y, species }) => remove({ x, y, species })).map(({ key }) => key))];
}

/** Whether `remove` also picks atoms right beside the patches, which stay. */
function reachesBeyond(lattice: Lattice, size: number[], patches: Patch[], remove: ProblemOptions["remove"]): boolean {
  if (!remove) return false;
  const { bond } = lattice;
  const isInside = (site: Site): boolean =>
    patches.some(({ x, y }) => site.x >= x[0] && site.x < x[1] && site.y >= y[0] && site.y < y[1]);
  const widened = (range: ArrayLike<number>, side: number): [number, number] => [
    Math.max(0, range[0] - 2 * bond),
    Math.min(side, range[1] + 2 * bond),
  ];
  return patches
    .flatMap(({ x, y }) => sitesWithin(lattice, [...widened(x, size[0]), ...widened(y, size[1])]))
    .some((site) => !isInside(site) && remove({ x: site.x, y: site.y, species: site.species }));
}

/**
 * Describes a flat hexagonal sheet with a mesh and patches of atoms, for the three-layer-mesh bridging domain method
 * (Sadeghirad, Su and Liu, 2015, Comput. Methods Appl. Mech. Engrg. 294, 278). The lattice is relaxed under the model.
 *
 * @example
 * bridging.problem(monolayer("graphene"), builtinPotential("airebo-fracture"), { size: 72, elements: 6 });
 */
export function problem(layer: Structure, model: Model, options: ProblemOptions): Problem {
  checkStructure(CALLER, layer);
  checkModel(CALLER, model);
  // prettier-ignore
  checkOptions(CALLER, options, [
    "size", "elements", "patch", "overlap", "pad", "xAxis", "remove", "law", "thickness", "temperature", "supports",
  ]);
  const { supports = {} } = options;
  checkOptions(`${CALLER}: supports`, supports, EDGES);
  if (options.law !== undefined && typeof options.law?.constants?.C11 !== "number")
    throw new TypeError(`${CALLER}: law must come from sheetLaw, sheetElasticity, fitSheet or bridging.thermalLaw.`);
  const isArmchair = checkChoice(CALLER, "xAxis", options.xAxis ?? "zigzag", ["zigzag", "armchair"]) === "armchair";
  const overlap = checkInteger(CALLER, "overlap", options.overlap ?? 1, 1);
  const relaxed = relaxedLayer(CALLER, layer, model);
  const lattice = latticeOf(CALLER, relaxed, isArmchair);
  const [xs, ys] = meshLines(options, lattice);
  const size = [xs.at(-1)!, ys.at(-1)!];
  const [x, y] = size.map((side) => [side / 3 - 1e-6, (2 * side) / 3 + 1e-6]);
  const given = [options.patch ?? { x, y }].flat();
  const boxes = given.map((patch) => patchOn([xs, ys], patch, overlap));
  if (boxes.length === 0)
    throw new RangeError(`${CALLER}: patch is an empty list. For no atoms, use the mode "elements".`);
  const patches = boxes.map(([left, right, bottom, top]) => ({ x: [xs[left], xs[right]], y: [ys[bottom], ys[top]] }));
  const plain = {
    pad: checkPositive(CALLER, "pad", options.pad ?? 2 * lattice.bond),
    thickness: checkPositive(CALLER, "thickness", options.thickness ?? 0.8),
    temperature: checkNotNegative(CALLER, "temperature", options.temperature ?? 300, "K"),
    removed: removedSites(lattice, patches, options.remove),
    supports: Object.fromEntries(
      Object.entries(supports).map(([edge, kind]) => [edge, checkChoice(CALLER, `supports.${edge}`, kind, SUPPORTS)]),
    ),
  };
  const law = options.law ?? sheetElasticity(relaxed, model, { strains: linspace(-0.04, 0.15, 20) });
  if (!(law.constants.C11 > Math.abs(law.constants.C12)))
    throw new RangeError(`${CALLER}: the law is unstable, since C11 is not above |C12|.`);
  const definition: Definition = {
    ...{ lattice, isArmchair, xs, ys, isPeriodic: false, patches: boxes, overlap, ...plain },
    constants: Object.values(law.constants),
    fittedStrain: law.range?.[1],
  };
  const result: Problem = {
    ...{ model, law, size, patches, table: zoneTable(definition), definition },
    warnings: [
      ...(options.law ? [] : law.warnings),
      ...(options.remove && plain.removed.length === 0 ? ["remove picked no atom of the patches."] : []),
      ...(reachesBeyond(lattice, size, patches, options.remove)
        ? ["remove also picks atoms outside the patches, and those stay. Widen the patch to hold the whole defect."]
        : []),
      ...(given.some((patch) => Math.min(patch.x[0], patch.y[0]) < -lattice.bond)
        ? ["A patch starts below zero and was cut there: the sheet's corner, not its middle, is at (0, 0)."]
        : []),
    ],
    plot: () => problemChart(definition),
  };
  return asResult(result, () => describeProblem(result, layer.formula));
}

export function checkProblem(caller: string, value: Problem): void {
  if (!value?.definition?.lattice)
    throw new TypeError(
      `${caller}: the first argument must come from bridging.problem, but got ${describeValue(value)}.`,
    );
}
