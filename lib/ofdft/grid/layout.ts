// Chooses a grid for a set of atoms, and says for how long it serves them as they move. Lengths are in bohr.
import { freemem } from "node:os";
import { invert3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import { reducingMatrix } from "../../structure/reduce-cell.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import { elementAxis, type Element, type ElementAxis, type Ends } from "./element-axis.ts";
import { ElementGrid } from "./element-grid.ts";
import { fourierAxis, FourierGrid } from "./fourier-grid.ts";
import type { Grid } from "./grid.ts";
import { findMirror, holds, type Mirror } from "./mirror.ts";

export const DISCRETIZATIONS = ["spectral-elements", "fourier"] as const;
export type Discretization = (typeof DISCRETIZATIONS)[number];

export interface GridRequest {
  readonly species: readonly string[];
  readonly pbc: Periodicity;
  /** Without one: spectral elements where they fit. */
  readonly discretization: Discretization | undefined;
  /** Scales every spacing; 1 is good to 1 meV an atom. */
  readonly coarseness: number;
  readonly isCharged: boolean;
  readonly willShear: boolean;
  readonly willMove: boolean;
  readonly usesMirrors: boolean;
}

const ORDER = 8;
const ELEMENT_SIZE = 2.7;
/** For periodic axes and moving atoms, where energies are differenced. */
const FINE_ELEMENT_SIZE = 2.2;
const FOURIER_SPACING = 0.45;
/** How far the full-order elements reach beyond the outermost atoms, and how much of that the atoms may use up. */
const MARGIN = 4;
const LEAST_MARGIN = 2.8;
/** Where the elements of the vacuum end, beyond the margin. */
const VACUUM_ENDS = [0, 3, 8, 20];
/** A net charge that is spread over the atoms has multipoles, which the walls must not feel. */
const CHARGED_VACUUM_ENDS = [...VACUUM_ENDS, 80];
const VACUUM_ORDER = 5;
/** The stretch of a period beyond which its nodes are too sparse. */
const MOST_STRETCH = 1.12;
/** The solver's arrays. */
const BYTES_PER_NODE = 8 * 32;

export interface Layout {
  readonly discretization: Discretization;
  readonly grid: Grid;
  readonly mirrors: readonly Mirror[];
  /** The grid, strained with the cell, or `undefined` if it no longer suits the atoms. */
  follow(geometry: Geometry): Grid | undefined;
}

const rowOf = (matrix: Float64Array, a: number): number[] => [...matrix.subarray(3 * a, 3 * a + 3)];

const isOrthogonal = (basis: Float64Array): boolean =>
  [0, 1, 2].every((a) => Math.abs(vec.dot(rowOf(basis, a), rowOf(basis, (a + 1) % 3))) < 1e-9);

/** Unit vectors along the periods, completed at right angles. */
function directionsOf(cell: Float64Array | undefined, pbc: Periodicity): Float64Array {
  if (!cell || !pbc.includes(true)) return scaling3(1);
  const rows = [0, 1, 2].map((a) => (pbc[a] ? vec.normalize(rowOf(cell, a)) : undefined));
  for (let a = 0; a < 3; a++) {
    const [b, c] = [1, 2].map((step) => rows[(a + step) % 3] ?? rowOf(cell, (a + step) % 3));
    rows[a] ??= vec.normalize(vec.cross(b, c));
  }
  return Float64Array.from(rows.flat() as number[]);
}

function evenElements(length: number, size: number): Element[] {
  const count = Math.ceil(length / size - 1e-9);
  return Array.from({ length: count }, (_, k) => ({
    start: (k * length) / count,
    end: ((k + 1) * length) / count,
    order: ORDER,
  }));
}

/** Elements from the center outwards, or on both sides. The two meshes are the same where they overlap. */
function openElements(reach: number, size: number, { coarseness, isCharged }: GridRequest, ends: Ends): Element[] {
  const marks = isCharged ? CHARGED_VACUUM_ENDS : VACUUM_ENDS;
  const order = Math.round(VACUUM_ORDER / Math.min(1, coarseness));
  const vacuum = marks.slice(1).map((end, k) => ({ start: reach + marks[k], end: reach + end, order }));
  const half = [...evenElements(reach, size), ...vacuum];
  const images = half.map(({ start, end, order }) => ({ start: -end, end: -start, order })).reverse();
  return ends === "mirror" ? half : [...images, ...half];
}

function checkMemory(shape: number[]): void {
  const needed = shape.reduce((product, size) => product * size, BYTES_PER_NODE);
  const available = Math.min(freemem(), process.constrainedMemory() || Infinity);
  // Some systems count their caches as used, so a small job is never refused.
  if (needed < Math.max(available, 2 ** 31)) return;
  const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toPrecision(3)} GiB`;
  throw new RangeError(
    `ofdft: a grid of ${shape.join(" × ")} nodes needs about ${gibibytes(needed)}, and ${gibibytes(available)} is free. ` +
      "Use fewer atoms or less empty space, or ask for less accuracy.",
  );
}

function chooseDiscretization(request: GridRequest, directions: Float64Array): Discretization {
  const isBulk = !request.pbc.includes(false);
  const fitsElements = isOrthogonal(directions) && !(isBulk && request.willShear);
  const chosen = request.discretization ?? (isBulk && !fitsElements ? "fourier" : "spectral-elements");
  if (chosen === "fourier" && !isBulk) {
    throw new RangeError('ofdft: the "fourier" discretization needs a cell that is periodic in all three directions.');
  }
  if (chosen === "spectral-elements" && !fitsElements) {
    const remedy = isBulk
      ? "Leave out the discretization option"
      : "Use a rectangular cell, or make it periodic with a vacuum";
    throw new RangeError(`ofdft: spectral elements need periods that stay at right angles. ${remedy}.`);
  }
  return chosen;
}

export function layOutGrid(geometry: Geometry, request: GridRequest): Layout {
  const { pbc, coarseness, species } = request;
  const reduction = geometry.cell ? reducingMatrix(geometry.cell, pbc) : scaling3(1);
  const cellOf = ({ cell }: Geometry): Float64Array | undefined => cell && multiplyRows(reduction, cell);
  const periodsOf = (cell?: Float64Array): number[] =>
    pbc.map((isPeriodic, a) => (isPeriodic ? vec.norm(rowOf(cell!, a)) : 1));
  const directions = directionsOf(cellOf(geometry), pbc);
  const periods = periodsOf(cellOf(geometry));
  const discretization = chooseDiscretization(request, directions);

  const unshifted = multiplyRows(geometry.positions, invert3(directions));
  const bounds = [0, 1, 2].map((a) => {
    const values = unshifted.filter((_, k) => k % 3 === a).sort();
    return [values[0], values.at(-1)!];
  });
  const center = bounds.map(([low, high], a) => (pbc[a] ? 0 : (low + high) / 2));
  const reaches = bounds.map(([low, high]) => (high - low) / 2 + MARGIN);
  const frame = { origin: [...multiplyRows(center, directions)], basis: directions };
  const centered = unshifted.map((value, k) => value - center[k % 3]);
  const mirrors = [0, 1, 2].flatMap((a) => (request.usesMirrors && !pbc[a] && findMirror(centered, species, a)) || []);

  let grid: Grid;
  if (discretization === "fourier") {
    const shape = periods.map((period) => 2 * Math.ceil((period / (FOURIER_SPACING * coarseness) - 1) / 2) + 1);
    checkMemory(shape);
    grid = new FourierGrid(
      periods.map((period, a) => fourierAxis(period, shape[a])),
      frame,
    );
  } else {
    const sizeOf = (a: number): number => coarseness * (pbc[a] || request.willMove ? FINE_ELEMENT_SIZE : ELEMENT_SIZE);
    const ends = pbc.map((isPeriodic, a): Ends =>
      isPeriodic ? "periodic" : mirrors.some(({ axis }) => axis === a) ? "mirror" : "walls",
    );
    checkMemory(
      [0, 1, 2].map(
        (a) =>
          ORDER * Math.ceil((pbc[a] ? periods[a] : (ends[a] === "walls" ? 2 : 1) * (reaches[a] + MARGIN)) / sizeOf(a)),
      ),
    );
    const made = new Map<string, ElementAxis>();
    const axes = [0, 1, 2].map((a) => {
      const elements = pbc[a]
        ? evenElements(periods[a], sizeOf(a))
        : openElements(reaches[a], sizeOf(a), request, ends[a]);
      const key = JSON.stringify([elements, ends[a]]);
      if (!made.has(key)) made.set(key, elementAxis(elements, ends[a]));
      return made.get(key)!;
    });
    grid = new ElementGrid(axes, frame);
  }

  function follow(moved: Geometry): Grid | undefined {
    const stretches = periodsOf(cellOf(moved)).map((period, a) => period / periods[a]);
    const turned = directionsOf(cellOf(moved), pbc);
    if (Math.max(...stretches) > MOST_STRETCH || (grid instanceof ElementGrid && !isOrthogonal(turned)))
      return undefined;
    const basis = turned.map((value, k) => value * stretches[Math.floor(k / 3)]);
    const coordinates = multiplyRows(moved.positions, invert3(basis)).map((value, k) => value - center[k % 3]);
    const isInside = coordinates.every((value, k) => pbc[k % 3] || Math.abs(value) <= reaches[k % 3] - LEAST_MARGIN);
    if (!isInside || !mirrors.every((mirror) => holds(mirror, coordinates))) return undefined;
    const isUnchanged = basis.every((value, k) => value === directions[k]);
    return isUnchanged ? grid : grid.inFrame({ origin: [...multiplyRows(center, basis)], basis });
  }

  return { discretization, grid, mirrors, follow };
}
