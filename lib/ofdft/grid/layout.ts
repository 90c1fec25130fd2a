// Chooses a grid for a set of atoms, and keeps it for as long as it serves them as they move. Lengths are in bohr.
import { maxAbs } from "../../numerics/arrays.ts";
import { invert3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import { reducingMatrix } from "../../structure/reduce-cell.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import { checkMemory } from "../memory.ts";
import { elementsOf, fourierSize, LEAST_MARGIN, MARGIN, type Resolution } from "./axis-plan.ts";
import type { Axis } from "./axis.ts";
import { elementAxis, type Ends } from "./element-axis.ts";
import { fourierAxis } from "./fourier-axis.ts";
import { Grid } from "./grid.ts";
import { findMirror, holds, type Mirror } from "./mirror.ts";
import { SAME_PLANE, type Mark, type Pattern } from "./nuclear-mesh.ts";
import { bestOrientation } from "./orientation.ts";

export interface GridRequest extends Resolution {
  readonly species: readonly string[];
  readonly pbc: Periodicity;
  /** Whether the periodic axes have elements, and not plane waves. */
  readonly hasPeriodicElements: boolean;
  /** For each atom, the size of the elements next to it if it is a bare nucleus, and else zero. */
  readonly innermost: readonly number[];
  readonly usesMirrors: boolean;
  /** Whether the open axes stretch as the atoms do, which keeps each atom in its place on the grid. */
  readonly scalesWithAtoms: boolean;
  /** Whether the axes must be the cell's own vectors, and not those of the reduced cell. */
  readonly keepsAxes?: boolean;
}

/** The stretch of a period beyond which its nodes are too sparse. */
const MOST_STRETCH = 1.12;
/** Likewise for open axes, whose elements are larger. */
const MOST_SCALE = 1.04;
/** The solver's arrays. */
const BYTES_PER_NODE = 8 * 36;
/** The time to find the modes of an axis of elements goes as the cube of its nodes. */
const MOST_AXIS_NODES = 2000;

export interface Placement {
  readonly grid: Grid;
  /** The atoms, with each bare nucleus on its node. */
  readonly geometry: Geometry;
}

export interface Layout extends Placement {
  readonly mirrors: readonly Mirror[];
  /** The grid, strained with the cell and following the nuclei, or `undefined` if it no longer suits the atoms. */
  follow(geometry: Geometry): Placement | undefined;
}

const rowOf = (matrix: Float64Array, a: number): number[] => [...matrix.subarray(3 * a, 3 * a + 3)];

/** Unit vectors along the periods, completed at right angles. */
function directionsOf(cell: Float64Array, pbc: Periodicity): Float64Array {
  const rows = [0, 1, 2].map((a) => (pbc[a] ? vec.normalize(rowOf(cell, a)) : undefined));
  for (let a = 0; a < 3; a++) {
    const [b, c] = [1, 2].map((step) => rows[(a + step) % 3] ?? rowOf(cell, (a + step) % 3));
    rows[a] ??= vec.normalize(vec.cross(b, c));
  }
  return Float64Array.from(rows.flat() as number[]);
}

/** The planes of nuclei along an axis. It moves the nuclei's `coordinates` onto them. */
function marksAlong(
  axis: number,
  coordinates: Float64Array,
  innermost: readonly number[],
  period: number | undefined,
): Mark[] {
  const atoms = [...innermost.keys()].filter((atom) => innermost[atom] > 0);
  const within = (atom: number): number => {
    const value = coordinates[3 * atom + axis];
    return period
      ? value - period * Math.floor((value - coordinates[3 * atoms[0] + axis] + SAME_PLANE) / period)
      : value;
  };
  const groups: { atom: number; at: number }[][] = [];
  for (const entry of atoms.map((atom) => ({ atom, at: within(atom) })).sort((a, b) => a.at - b.at)) {
    if (entry.at - (groups.at(-1)?.at(-1)!.at ?? -Infinity) < SAME_PLANE) groups.at(-1)!.push(entry);
    else groups.push([entry]);
  }
  return groups.map((group) => {
    const middle = (group[0].at + group.at(-1)!.at) / 2;
    const at = Math.abs(middle) < 1e-6 ? 0 : middle;
    for (const entry of group) coordinates[3 * entry.atom + axis] += at - entry.at;
    return { at, innermost: Math.min(...group.map(({ atom }) => innermost[atom])) };
  });
}

export function layOutGrid(geometry: Geometry, request: GridRequest): Layout {
  const { pbc, species, hasNuclei, hasPeriodicElements } = request;
  const reduction = geometry.cell && !request.keepsAxes ? reducingMatrix(geometry.cell, pbc) : scaling3(1);
  const cellOf = ({ cell }: Geometry): Float64Array | undefined => cell && multiplyRows(reduction, cell);
  const periodsOf = (cell?: Float64Array): number[] =>
    pbc.map((isPeriodic, a) => (isPeriodic ? vec.norm(rowOf(cell!, a)) : 1));
  const orientation = pbc.includes(true) ? undefined : bestOrientation(geometry.positions, request);
  const [directions, periods] = [orientation ?? directionsOf(cellOf(geometry)!, pbc), periodsOf(cellOf(geometry))];
  const unshifted = multiplyRows(geometry.positions, invert3(directions));
  const bounds = [0, 1, 2].map((a) => {
    const values = unshifted.filter((_, k) => k % 3 === a).sort();
    return [values[0], values.at(-1)!];
  });
  const center = bounds.map(([low, high], a) => (pbc[a] ? 0 : (low + high) / 2));
  const reaches = bounds.map(([low, high]) => (high - low) / 2 + MARGIN);
  const centered = unshifted.map((value, k) => value - center[k % 3]);
  const mirrors = [0, 1, 2].flatMap((a) => (request.usesMirrors && !pbc[a] && findMirror(centered, species, a)) || []);
  const ends = pbc.map((isPeriodic, a): Ends =>
    isPeriodic ? "periodic" : mirrors.some(({ axis }) => axis === a) ? "mirror" : "walls",
  );

  const pattern: Pattern = new Map();
  let made = new Map<string, Axis>();
  function axesFor(coordinates: Float64Array): Axis[] {
    const plans = [0, 1, 2].map((a) => {
      if (pbc[a] && !hasPeriodicElements) return fourierSize(periods[a], request);
      const marks = marksAlong(a, coordinates, request.innermost, pbc[a] ? periods[a] : undefined);
      return elementsOf(ends[a], pbc[a] ? periods[a] : reaches[a], marks, request, pattern, String(a));
    });
    const shape = plans.map((plan) =>
      typeof plan === "number" ? plan : plan.reduce((sum, { order }) => sum + order, 0),
    );
    const keys = plans.map((plan, a) => JSON.stringify([plan, ends[a], periods[a]]));
    const what = `a grid of ${shape.join(" × ")} nodes`;
    const remedy = `Use fewer atoms or less empty space, or ask for less accuracy${hasNuclei ? ", or use tetrahedra" : ""}`;
    if (made.size === 0 || hasNuclei) checkMemory(what, BYTES_PER_NODE * shape[0] * shape[1] * shape[2], remedy);
    if (plans.some((plan, a) => typeof plan !== "number" && shape[a] > MOST_AXIS_NODES))
      throw new RangeError(`ofdft: ${what} is too long: an axis of elements may have ${MOST_AXIS_NODES}. ${remedy}.`);
    const old = made;
    made = new Map();
    return plans.map((plan, a) => {
      const axis =
        made.get(keys[a]) ??
        old.get(keys[a]) ??
        (typeof plan === "number" ? fourierAxis(periods[a], plan) : elementAxis(plan, ends[a]));
      return made.set(keys[a], axis).get(keys[a])!;
    });
  }

  let latest: Grid | undefined;
  function follow(moved: Geometry): Placement | undefined {
    const scale = request.scalesWithAtoms ? maxAbs(moved.positions) / maxAbs(geometry.positions) || 1 : 1;
    const stretches = periodsOf(cellOf(moved)).map((period, a) => (pbc[a] ? period / periods[a] : scale));
    const turned = orientation ?? directionsOf(cellOf(moved)!, pbc);
    if (Math.max(...stretches) > MOST_STRETCH || Math.max(scale, 1 / scale) > MOST_SCALE) return undefined;
    const basis = turned.map((value, k) => value * stretches[Math.floor(k / 3)]);
    const coordinates = multiplyRows(moved.positions, invert3(basis)).map((value, k) => value - center[k % 3]);
    const isInside = coordinates.every((value, k) => pbc[k % 3] || Math.abs(value) <= reaches[k % 3] - LEAST_MARGIN);
    if (!isInside || !mirrors.every((mirror) => holds(mirror, coordinates))) return undefined;
    const axes = axesFor(coordinates);
    if (
      !latest ||
      basis.some((value, k) => value !== latest!.frame.basis[k]) ||
      axes.some((axis, a) => axis !== latest!.axes[a])
    )
      latest = new Grid(axes, { origin: [...multiplyRows(center, basis)], basis });
    const positions = hasNuclei
      ? multiplyRows(
          coordinates.map((value, k) => value + center[k % 3]),
          basis,
        )
      : moved.positions;
    return { grid: latest, geometry: { positions, cell: moved.cell } };
  }

  return { ...follow(geometry)!, mirrors, follow };
}
