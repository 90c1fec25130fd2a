import { checkFinite, checkInteger, checkNumbers, checkPositive, describeValue, isList } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { SplineAxis } from "../../../numerics/b-spline.ts";
import { linspace } from "../../../numerics/vectors.ts";

/** A number of equal elements, or the rising ends of unequal ones on any scale, as from `shell.graded`. */
export type Division = number | readonly number[];

export interface MeshOptions {
  /** Along the two directions; one number stands for both. Default 16. */
  elements?: number | readonly Division[];
  /** Of the splines, from 2 to 6. Default 2. A higher one locks less, and converges faster. */
  degree?: number;
  /** Along each side of an element. Default: the degree plus one. */
  gaussPoints?: number;
  /** In degrees: the angle at which the material's axis 1 lies, which is a honeycomb's armchair direction. Default 0. */
  latticeAngle?: number;
}

export const MESH_OPTIONS = ["elements", "degree", "gaussPoints", "latticeAngle"] as const;

/** For quadratic elements, which then take about 4 GB. Memory grows with the square of the nodes of an element. */
const MOST_ELEMENTS = 70_000;

export function checkMeshSize(caller: string, elements: number, degree: number): void {
  const most = Math.round(MOST_ELEMENTS * (3 / (degree + 1)) ** 4);
  if (elements > most)
    throw new RangeError(
      `${caller}: ${elements} elements of degree ${degree} are over the limit of ${most}. Grade the mesh.`,
    );
}

/** The ends of elements from 0 to 1, for a `Division` into at most `most`. */
export function breaksOf(caller: string, name: string, division: unknown, most: number = MOST_ELEMENTS): number[] {
  if (!isList(division)) return linspace(0, 1, checkInteger(caller, name, division, 1, most) + 1);
  const ends = Array.from(checkNumbers(caller, name, division));
  if (ends.length < 2 || ends.some((end, k) => k > 0 && end <= ends[k - 1]))
    throw new RangeError(
      `${caller}: ${name} must be a count, or at least two rising numbers, but got ${describeValue(division)}.`,
    );
  checkInteger(caller, "the number of elements", ends.length - 1, 1, most);
  return ends.map((end) => (end - ends[0]) / (ends.at(-1)! - ends[0]));
}

export function readMeshOptions(
  caller: string,
  options: MeshOptions,
  isPeriodic: readonly boolean[],
): { axes: [SplineAxis, SplineAxis]; gaussPoints: number; angle: number } {
  const { elements = 16 } = options;
  if (isList(elements) && elements.length !== 2)
    throw new RangeError(
      `${caller}: elements must be a number, or a list with an entry for each of the two directions.`,
    );
  const degree = checkInteger(caller, "degree", options.degree ?? 2, 2, 6);
  const breaks = [0, 1].map((k) =>
    isList(elements) ? breaksOf(caller, `elements[${k}]`, elements[k]) : breaksOf(caller, "elements", elements),
  );
  checkMeshSize(caller, (breaks[0].length - 1) * (breaks[1].length - 1), degree);
  return {
    axes: [new SplineAxis(degree, breaks[0], isPeriodic[0]), new SplineAxis(degree, breaks[1], isPeriodic[1])],
    gaussPoints: checkInteger(caller, "gaussPoints", options.gaussPoints ?? degree + 1, 2, 12),
    angle: (checkFinite(caller, "latticeAngle", options.latticeAngle ?? 0) * Math.PI) / 180,
  };
}

export interface GradingOptions {
  /** Where the elements are small: each within `from` to `to`, or at `from` alone, has at most this `size`. */
  fine: readonly { from: number; to?: number; size: number }[];
  /** The size of the largest element. Default: a quarter of the length. */
  largest?: number;
  /** The ratio of neighboring sizes. Default 1.25. */
  growth?: number;
}

/**
 * The ends of elements from 0 to `length` that are small in some places, and grow away from them.
 *
 * @example
 * shell.plate({ size: [500, 100], elements: [shell.graded(500, { fine: [{ from: 0, to: 50, size: 5 }] }), 4] });
 * beam.rod({ length: 300, elements: beam.graded(300, { fine: [{ from: 250, to: 300, size: 2 }] }) });
 */
export function graded(length: number, options: GradingOptions): number[] {
  const caller = "graded";
  checkPositive(caller, "length", length);
  checkOptions(caller, options, ["fine", "largest", "growth"]);
  const largest = checkPositive(caller, "largest", options.largest ?? length / 4);
  const rate = Math.log(checkPositive(caller, "growth", options.growth ?? 1.25));
  if (rate <= 0) throw new RangeError(`${caller}: growth must be above 1.`);
  if (!Array.isArray(options.fine)) throw new TypeError(`${caller}: fine must be a list of { from, to, size }.`);
  const zones = options.fine.map((zone: GradingOptions["fine"][number]) => {
    checkOptions(`${caller}: fine`, zone, ["from", "to", "size"]);
    const ends = [checkFinite(caller, "from", zone.from), checkFinite(caller, "to", zone.to ?? zone.from)];
    return { from: Math.min(...ends), to: Math.max(...ends), size: checkPositive(caller, "size", zone.size) };
  });
  const sizeAt = (x: number): number =>
    Math.min(largest, ...zones.map(({ from, to, size }) => size + rate * Math.max(0, from - x, x - to)));
  // Marks that are each a tenth of an element apart.
  const marks = [0];
  while (marks.at(-1)! < length) {
    if (marks.push(marks.at(-1)! + sizeAt(marks.at(-1)!) / 10) > 10 * MOST_ELEMENTS)
      throw new RangeError(`${caller}: these sizes make more than ${MOST_ELEMENTS} elements.`);
  }
  const total = marks.length - 2 + (length - marks.at(-2)!) / (marks.at(-1)! - marks.at(-2)!);
  return linspace(0, total, Math.ceil(total / 10 - 1e-6) + 1).map((at) => {
    const mark = Math.min(Math.floor(at), marks.length - 2);
    return at === total ? length : marks[mark] + (at - mark) * (marks[mark + 1] - marks[mark]);
  });
}
