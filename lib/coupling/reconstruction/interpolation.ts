// Which cells are solved, and with what weights the others follow them.
import { checkInteger, checkNumbers, describeValue, isList } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { modulo } from "../../numerics/arrays.ts";
import { lagrangeWeights } from "../../numerics/lobatto.ts";
import { cellAt, cellsAround, combinations, countOf, indicesOf } from "./cells.ts";
import type { Engine, System } from "./system.ts";

export interface ReferenceOptions {
  /**
   * The cells from which the others are interpolated, counted from 0: a list for a chain or a row, or a list for each axis, of which
   * every combination is a source. `"all"` solves every cell. By default they flank each defect, and are `spacing` apart.
   */
  sources?: ArrayLike<number> | readonly ArrayLike<number>[] | Choice<"all">;
  /** The most cells from one default source to the next. Default 10. */
  spacing?: number;
  /** The numbers of further cells that are solved but are no sources, like those at defects and surfaces. */
  solved?: ArrayLike<number>;
  /** How many cells around a defect are solved with it. Default 1 in a crystal, and 0 in a chain. */
  buffer?: number;
  /** Lagrange weights in the cell's index, `"linear"` by default. Or yours: for a cell's number, a weight for each source, summing to 1. */
  weights?: Choice<"linear" | "quadratic"> | ((cell: number, sources: readonly number[]) => ArrayLike<number>);
}

export const REFERENCE_OPTIONS = ["sources", "spacing", "solved", "buffer", "weights"] as const;

export interface Share {
  /** The place of a cell among the reference cells. */
  readonly slot: number;
  readonly weight: number;
}

export interface Interpolation {
  /** The cells that are solved, rising. */
  readonly references: readonly number[];
  readonly sources: ReadonlySet<number>;
  /** For each cell: its slot, or −1 if it is interpolated. */
  readonly slots: Int32Array;
  /** For each cell: the ϑ that are not zero. */
  readonly shares: readonly (readonly Share[])[];
}

const USUAL_SPACING = 10;

/** Lines at both ends of each stretch of free cells, and evenly between. */
function defaultLines(count: number, blocked: ReadonlySet<number>, spacing: number, isPeriodic: boolean): number[] {
  const evenly = (first: number, length: number): number[] => {
    const steps = Math.ceil(length / spacing);
    return Array.from({ length: steps + 1 }, (_, k) => modulo(first + Math.round((k * length) / (steps || 1)), count));
  };
  const all = Array.from({ length: count }, (_, index) => index);
  if (blocked.size === count) return all;
  if (blocked.size === 0) return evenly(0, isPeriodic ? count : count - 1);
  const isFree = (index: number): boolean =>
    (isPeriodic || (index >= 0 && index < count)) && !blocked.has(modulo(index, count));
  return all
    .filter((index) => isFree(index) && !isFree(index - 1))
    .flatMap((first) =>
      evenly(
        first,
        all.findIndex((step) => !isFree(first + step + 1)),
      ),
    );
}

function givenLines(caller: string, cells: readonly number[], sources: unknown): number[][] {
  if (!isList(sources) || sources.length === 0)
    throw new TypeError(`${caller}: sources must be a list of cells or "all", but got ${describeValue(sources)}.`);
  const isFlat = !isList(sources[0]);
  if (isFlat ? cells.filter((count) => count > 1).length > 1 : sources.length !== cells.length)
    throw new RangeError(`${caller}: sources needs a list for each of the ${cells.length} axes.`);
  return cells.map((count, axis) => {
    const line = isFlat ? (count > 1 ? sources : [0]) : sources[axis];
    const indices = Array.from(checkNumbers(caller, "sources", line));
    if (indices.length === 0) throw new RangeError(`${caller}: sources needs a cell along each axis.`);
    return indices.map((index) => checkInteger(caller, "each of sources", index, 0, count - 1));
  });
}

/** The lines around an index, with their weights. A third line is taken from the side with no defect between, if there is one. */
function stencil(
  index: number,
  lines: readonly number[],
  period: number | undefined,
  blocked: ReadonlySet<number>,
  size: number,
): { line: number; weight: number }[] {
  if (lines.includes(index) || lines.length === 1) return [{ line: lines.length === 1 ? lines[0] : index, weight: 1 }];
  const all = period ? [-1, 0, 1].flatMap((turn) => lines.map((line) => line + turn * period)) : lines;
  const first = Math.min(
    all.length - 2,
    Math.max(
      0,
      all.findLastIndex((line) => line < index),
    ),
  );
  const nodes = all.slice(first, first + 2);
  const costOf = (line: number): number => {
    const [low, high] = [Math.min(line, index), Math.max(line, index)];
    const offsets = [...blocked].map((cell) => (period ? modulo(cell - low, period) : cell - low));
    const isAcross = offsets.some((offset) => offset > 0 && offset < high - low);
    return high - low + (isAcross ? 1e9 : 0);
  };
  const thirds = [all[first - 1], all[first + 2]].filter((line) => line !== undefined);
  if (size === 3) nodes.push(...thirds.sort((a, b) => costOf(a) - costOf(b)).slice(0, 1));
  return lagrangeWeights(nodes, index).map((weight, k) => ({ line: nodes[k], weight }));
}

function userWeights(caller: string, given: unknown, cell: number, count: number): number[] {
  const weights = Array.from(checkNumbers(caller, `the weights of cell ${cell}`, given, count));
  const sum = weights.reduce((total, weight) => total + weight);
  if (Math.abs(sum - 1) > 1e-9)
    throw new RangeError(`${caller}: the weights of cell ${cell} must sum to 1, but sum to ${sum}.`);
  return weights;
}

export function interpolationOf(
  caller: string,
  { cells, irregularCells }: System,
  { isPeriodic, buffer: usualBuffer }: Engine,
  options: ReferenceOptions,
): Interpolation {
  const all = Array.from({ length: countOf(cells) }, (_, cell) => cell);
  const { weights = "linear", sources: given } = options;
  if (typeof weights !== "function") checkChoice(caller, "weights", weights, ["linear", "quadratic"]);
  if (given !== undefined && options.spacing !== undefined)
    throw new TypeError(`${caller}: give sources or spacing, not both.`);
  const spacing = checkInteger(caller, "spacing", options.spacing ?? USUAL_SPACING, 1);
  const buffer = checkInteger(caller, "buffer", options.buffer ?? usualBuffer, 0);
  const listed = Array.from(checkNumbers(caller, "solved", options.solved ?? []), (cell) =>
    checkInteger(caller, "each of solved", cell, 0, all.length - 1),
  );
  const unfit = new Set([...irregularCells, ...listed]);
  const solved = new Set(
    given === "all"
      ? all
      : [...listed, ...irregularCells.flatMap((cell) => cellsAround(cells, cell, buffer, isPeriodic))],
  );
  const blocked = cells.map((_, axis) => new Set([...solved].map((cell) => indicesOf(cells, cell)[axis])));
  const isAutomatic = given === undefined || given === "all";
  const lines = (
    isAutomatic
      ? cells.map((count, axis) => defaultLines(count, blocked[axis], spacing, isPeriodic))
      : givenLines(caller, cells, given)
  ).map((line) => [...new Set(line)].sort((a, b) => a - b));
  const crossings = combinations(lines).map((indices) => cellAt(cells, indices));
  const sources = crossings.filter((cell) => !(isAutomatic && solved.has(cell)));
  const wrong = sources.find((cell) => unfit.has(cell));
  if (wrong !== undefined)
    throw new RangeError(
      `${caller}: cell ${wrong} is at a defect or a surface, or is listed in solved, so it cannot be a source. Take another.`,
    );

  const references = [...new Set([...solved, ...sources])].sort((a, b) => a - b);
  const slots = new Int32Array(all.length).fill(-1);
  references.forEach((cell, slot) => (slots[cell] = slot));
  const sharesOf = (cell: number): Share[] => {
    if (slots[cell] >= 0) return [{ slot: slots[cell], weight: 1 }];
    if (typeof weights === "function")
      return userWeights(caller, weights(cell, [...sources]), cell, sources.length).map((weight, k) => ({
        slot: slots[sources[k]],
        weight,
      }));
    const stencils = indicesOf(cells, cell).map((index, axis) =>
      stencil(index, lines[axis], isPeriodic ? cells[axis] : undefined, blocked[axis], weights === "linear" ? 2 : 3),
    );
    const sums = new Map<number, number>();
    for (const corner of combinations(stencils)) {
      const slot =
        slots[
          cellAt(
            cells,
            corner.map(({ line }) => line),
          )
        ];
      sums.set(slot, (sums.get(slot) ?? 0) + corner.reduce((product, { weight }) => product * weight, 1));
    }
    return [...sums].map(([slot, weight]) => ({ slot, weight }));
  };
  const shares = all.map((cell) => sharesOf(cell).filter(({ weight }) => weight !== 0));
  return { references, sources: new Set(sources), slots, shares };
}
