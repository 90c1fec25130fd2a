import { checkInteger, isList } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { maxRowNorm } from "../../../numerics/arrays.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { parametersOf } from "../actions/action.ts";
import { pointsOf, quadratureOf } from "../element/quadrature.ts";
import { spreadOver } from "../surface/locate.ts";
import { FIELD_NAMES, FIELD_UNITS, fieldsAt, type Deformed, type FieldName, type Fields } from "./fields.ts";
import { forcesOf, strainEnergiesOf, type Resultant } from "./resultants.ts";
import { describeState, mapChart, shapeChart, type MapOptions, type ShapeOptions } from "./state-view.ts";
import { vibrationsOf, type VibrationOptions, type Vibrations } from "./vibrations.ts";
import { writeVtk } from "./vtk.ts";

export interface GridOptions {
  /** The intervals of the grid along each direction; one number stands for both. Default: two for each element. */
  divisions?: number | readonly number[];
}

/** A shell in equilibrium at one load. */
export interface ShellState {
  readonly load: number;
  /** In eV: with that of the loads and contacts, and without. */
  readonly energy: number;
  readonly strainEnergy: number;
  /** The strain energy in eV for each atom, if the material knows its atoms. */
  readonly energyPerAtom: number | undefined;
  /** The share of the strain energy that does not come from bending. It falls sharply at buckling. */
  readonly membraneShare: number;
  /** Of the tangent, in eV/Å². Its size depends on the mesh, and its sign does not. Not found with `buckling: "ignore"`. */
  readonly lowestEigenvalue: number | undefined;
  /** By the name of each support, load and contact. */
  readonly forces: Readonly<Record<string, Resultant>>;
  /** Three numbers a node, in Å, and the longest of them. */
  readonly displacements: Float64Array;
  readonly maxDisplacement: number;
  readonly warnings: string[];
  /** The fields at a point of the unloaded surface, `[x, y, z]` or `[x, y]`. */
  at(point: readonly number[]): Fields;
  /** The fields on a grid that follows the mesh. */
  fields(options?: GridOptions): Table;
  /** The mean of a field over the unloaded area. */
  mean(field: Choice<FieldName>): number;
  /** The deformed surface, colored by a field. */
  plot(options?: ShapeOptions): Chart;
  /** A field over the unloaded surface, laid flat. */
  map(field: Choice<FieldName>, options?: MapOptions): Chart;
  /** The natural frequencies and modes of small motions about this state, under its supports and its stress. */
  vibrations(options?: VibrationOptions): Vibrations;
  /** Writes the deformed surface with all fields as a `.vts` or `.vtk` file for ParaView. */
  writeVtk(path: string, options?: GridOptions): void;
}

const MOST_GRID_POINTS = 1e6;

/** The fields as rows along the first parameter. */
function gridOf(caller: string, deformed: Deformed, divisions: GridOptions["divisions"]): Fields[][] {
  const { mesh } = deformed.system.setting;
  const counts = mesh.breaks.map((breaks, k) =>
    checkInteger(caller, "divisions", (isList(divisions) ? divisions[k] : divisions) ?? 2 * (breaks.length - 1), 1),
  );
  if (counts[0] * counts[1] > MOST_GRID_POINTS)
    throw new RangeError(`${caller}: the grid may have ${MOST_GRID_POINTS} points.`);
  const [us, vs] = mesh.breaks.map((breaks, k) => spreadOver(breaks, counts[k]));
  const all = fieldsAt(
    deformed,
    pointsOf(
      mesh,
      us.flatMap((u) => vs.map((v) => [u, v] as const)),
    ),
  );
  return us.map((_, row) => all.slice(row * vs.length, (row + 1) * vs.length));
}

/** The size of a drawn mode, over that of the shell. */
const MODE_SIZE = 0.03;

/** A state, bent along a mode. */
export function modeChart(
  { system, load, u }: Deformed,
  mode: Float64Array,
  title: string,
  options: ShapeOptions,
): Chart {
  const factor = (MODE_SIZE * system.length) / maxRowNorm(mode);
  const bent = { system, load, u: u.map((value, k) => value + factor * mode[k]) };
  return shapeChart(bent, (divisions) => gridOf("plot", bent, divisions), title, { field: "curvature", ...options });
}

export function stateOf(
  deformed: Deformed,
  title: string,
  lowestEigenvalue?: number,
): { state: ShellState; isBalanced: boolean; doubts: string[] } {
  const { system, u, load } = deformed;
  const { mesh, material } = system.setting;
  const [{ energy, forces, isBalanced }, { total, membrane, doubts }] = [
    forcesOf(deformed),
    strainEnergiesOf(deformed),
  ];
  const quadrature = quadratureOf(mesh);
  doubts.push(...system.terms.flatMap((term) => term.doubtAbout?.(u) ?? []));
  const grid = (caller: string, options: GridOptions): Fields[][] => (
    checkOptions(caller, options, ["divisions"]),
    gridOf(caller, deformed, options.divisions)
  );
  const state: ShellState = {
    load,
    energy,
    strainEnergy: total,
    energyPerAtom: material.areaPerAtom && (total * material.areaPerAtom) / quadrature.measure,
    membraneShare: total > 1e-18 * quadrature.measure ? membrane / total : NaN,
    lowestEigenvalue,
    forces,
    displacements: u,
    maxDisplacement: maxRowNorm(u),
    warnings: doubts.map((doubt) => `Here ${doubt}.`),
    at: (point) => fieldsAt(deformed, pointsOf(mesh, [parametersOf("at", mesh, point)]))[0],
    fields: (options = {}) => createTable(grid("fields", options).flat(), { units: FIELD_UNITS }),
    mean(field) {
      const name = checkChoice("mean", "field", field, FIELD_NAMES);
      return (
        fieldsAt(deformed, quadrature).reduce((sum, row, k) => sum + row[name] * quadrature.weights[k], 0) /
        quadrature.measure
      );
    },
    plot: (options = {}) => shapeChart(deformed, (divisions) => gridOf("plot", deformed, divisions), title, options),
    map: (field, options = {}) => mapChart(deformed, field, title, options),
    vibrations: (options = {}) =>
      vibrationsOf(deformed, (mode, name, view) => modeChart(deformed, mode, name, view), options),
    writeVtk: (path, options = {}) => writeVtk(path, grid("writeVtk", options)),
  };
  return { state: asResult(state, () => describeState(state, title)), isBalanced, doubts };
}
