import { checkFinite, checkNotNegative, checkNumbers } from "../../core/checks.ts";
import { BOLTZMANN, GPA_PER_EV_PER_A3, PLANCK } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { inner, linearSolver, powersOf } from "../../numerics/linear-fit.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { kMesh } from "../../structure/reciprocal/k-mesh.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { equationOfState } from "../eos/equation-of-state.ts";
import { fitPoints, type EosFit } from "../eos/fit.ts";
import { FORM_NAMES, type EosForm } from "../eos/forms.ts";
import { cellAt, checkVolumeOptions, vacuumWarnings, type Cell } from "../eos/volumes.ts";
import { phononsOf, supercellFor, type PhononOptions } from "./phonons.ts";
import { describeExpansion, expansionChart } from "./vibrations-view.ts";

export interface ThermalExpansionOptions extends PhononOptions {
  /** In K. Default: 0 to 1000 in steps of 20. */
  temperatures?: ArrayLike<number>;
  /** In GPa. Default 0. */
  pressure?: number;
  /** Of the cell, in Å³. Default: 11 from 2% below the static volume to 8% above. */
  volumes?: ArrayLike<number>;
  /** The size of the mesh of wavevectors, centered on Γ. By default its step is at most 0.15/Å. */
  mesh?: number | ArrayLike<number>;
  /** Of the free energy against the volume. Default `"birch-murnaghan"`. */
  form?: Choice<EosForm>;
  /** Relaxes the shape of the cell at each volume, by the static energy. Default false. */
  relaxShape?: boolean;
}

/** Extensive quantities are those of the cell that was given. */
export interface ThermalState {
  /** In K. */
  readonly temperature: number;
  /** In Å³. */
  readonly volume: number;
  /** (∂V/∂T)/V at constant pressure, in 1/K, and a third of it. */
  readonly volumeExpansion: number;
  readonly linearExpansion: number;
  /** Isothermal, in GPa. */
  readonly bulkModulus: number;
  /** With the zero-point energy, in eV. */
  readonly gibbsEnergy: number;
  /** The heat capacities at constant volume and pressure, in eV/K. */
  readonly cv: number;
  readonly cp: number;
  /** α B V/C_V. */
  readonly gruneisen: number;
}

export interface ThermalExpansion {
  /** A row a temperature, with the fields of `at`. */
  readonly table: Table;
  readonly supercell: readonly number[];
  readonly mesh: readonly number[];
  readonly warnings: string[];
  /** The crystal at any temperature in K. */
  at(temperature: number): ThermalState;
  /** The volume and the expansion against the temperature. */
  plot(): Chart;
}

/** A cell with the energy of each phonon in eV, and its weight in the mesh. */
interface VibratingCell extends Cell {
  modes: { quantum: number; weight: number }[];
}

/** A frequency below this, in THz, is imaginary beyond doubt. */
const UNSTABLE = -0.02;

/** Σ ħω/2 + kT ln(1 − e^(−ħω/kT)). */
const freeEnergyOf = ({ modes }: VibratingCell, kT: number): number =>
  modes.reduce(
    (sum, { quantum, weight }) => sum + weight * (quantum / 2 + kT * Math.log(-Math.expm1(-quantum / kT))),
    0,
  );

const heatCapacityOf = ({ modes }: VibratingCell, kT: number): number =>
  kT === 0
    ? 0
    : modes.reduce(
        (sum, { quantum, weight }) =>
          sum + weight * BOLTZMANN * (quantum / (2 * kT * Math.sinh(quantum / (2 * kT)))) ** 2,
        0,
      );

function stateAt(cells: readonly VibratingCell[], form: EosForm, pressure: number, temperature: number): ThermalState {
  const minimumAt = (at: number): EosFit =>
    fitPoints(
      `thermalExpansion: at ${Number(at.toPrecision(3))} K`,
      cells.map((cell) => ({
        volume: cell.volume,
        energy: cell.energy + freeEnergyOf(cell, BOLTZMANN * at) + (pressure * cell.volume) / GPA_PER_EV_PER_A3,
      })),
      form,
      undefined,
    );
  const { v0: volume, e0: gibbsEnergy, bulkModulus } = minimumAt(temperature);
  const step = 0.01 * temperature;
  const volumeExpansion =
    temperature === 0 ? 0 : (minimumAt(temperature + step).v0 - minimumAt(temperature - step).v0) / (2 * step * volume);
  const order = Math.min(4, cells.length - 2);
  const { inverse } = linearSolver(
    powersOf(
      cells.map((cell) => cell.volume / volume - 1),
      order,
    ),
  )!;
  const cv = inner(
    inverse[0],
    cells.map((cell) => heatCapacityOf(cell, BOLTZMANN * temperature)),
  );
  const work = (volumeExpansion * bulkModulus * volume) / GPA_PER_EV_PER_A3;
  return {
    temperature,
    volume,
    volumeExpansion,
    linearExpansion: volumeExpansion / 3,
    bulkModulus,
    gibbsEnergy,
    cv,
    cp: cv + temperature * volumeExpansion * work,
    gruneisen: work / cv,
  };
}

/**
 * The thermal expansion of a crystal under any model, in the quasi-harmonic approximation: at each temperature, the volume
 * minimizes E(V) + F_phonon(V, T) + PV. The phonons are harmonic at each volume, so it fails towards melting.
 *
 * @example
 * thermalExpansion(bulk("Si"), builtinPotential("stillinger-weber")).at(300).linearExpansion;
 */
export function thermalExpansion(
  structure: Structure,
  model: Model,
  options: ThermalExpansionOptions = {},
): ThermalExpansion {
  const caller = "thermalExpansion";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, [
    "temperatures",
    "pressure",
    "volumes",
    "mesh",
    "form",
    "relaxShape",
    "supercell",
    "step",
  ]);
  const temperatures = Array.from(
    checkNumbers(caller, "temperatures", options.temperatures ?? linspace(0, 1000, 51)),
    (each) => checkNotNegative(caller, "a temperature", each, "K"),
  );
  if (temperatures.length === 0) throw new RangeError(`${caller}: temperatures must not be empty.`);
  const pressure = checkFinite(caller, "pressure", options.pressure ?? 0);
  const form = checkChoice(caller, "form", options.form ?? "birch-murnaghan", FORM_NAMES);
  const plan = checkVolumeOptions(caller, structure, options);

  return withProgress(`Thermal expansion of ${structure.formula}`, (progress) => {
    const warnings = new Set<string>();
    const staticVolume = (): number => {
      const { relaxShape } = plan;
      const near = equationOfState(structure, model, { relaxShape });
      const guess = near.volumeAt(pressure);
      return pressure === 0
        ? guess
        : equationOfState(near.structure, model, { relaxShape, volumes: plan.around(guess) }).volumeAt(pressure);
    };
    const center = plan.volumes ? NaN : staticVolume();
    const volumes = [...new Set(plan.volumes ?? linspace(0.98 * center, 1.08 * center, 11))].sort((a, b) => b - a);
    if (volumes.length < 5)
      throw new RangeError(`${caller}: volumes needs at least 5 different volumes, but has ${volumes.length}.`);
    const calculator = model.prepare(structure, { shear: plan.relaxShape });
    const cells = volumes.map((volume) => cellAt(structure, volume, calculator, plan, warnings)).reverse();
    const supercell = supercellFor(caller, cells[0].structure, model, options);
    const mesh = kMesh(cells[0].structure, options.mesh === undefined ? { spacing: 0.15 } : { size: options.mesh });
    const unstable: string[] = [];
    const vibrating = cells.flatMap((cell, k): VibratingCell[] => {
      progress.update(k / cells.length, `phonons at ${cell.volume.toPrecision(4)} Å³`);
      const phonons = phononsOf(caller, cell.structure, model, supercell, options);
      for (const warning of phonons.warnings) warnings.add(warning);
      // The three acoustic modes at Γ are translations.
      const withoutTranslations = (all: number[]): number[] =>
        all.toSorted((a, b) => Math.abs(a) - Math.abs(b)).slice(3);
      const modes = mesh.points.flatMap((point, q) =>
        (point.some(Boolean) ? phonons.frequenciesAt(point) : withoutTranslations(phonons.frequenciesAt(point))).map(
          (frequency) => ({ quantum: PLANCK * frequency, weight: mesh.weights[q] }),
        ),
      );
      if (modes.every(({ quantum }) => quantum > PLANCK * UNSTABLE))
        return [{ ...cell, modes: modes.filter(({ quantum }) => quantum > 0) }];
      unstable.push(cell.volume.toPrecision(4));
      return [];
    });
    const imaginary = `There are imaginary frequencies at ${unstable.join(", ")} Å³`;
    if (vibrating.length < 5) throw new RangeError(`${caller}: too few volumes are stable. ${imaginary}.`);
    if (unstable.length > 0) warnings.add(`${imaginary}, so those volumes are left out.`);

    const isCovered = ({ volume }: ThermalState): boolean =>
      volume >= vibrating[0].volume && volume <= vibrating.at(-1)!.volume;
    const states: ThermalState[] = [];
    for (const temperature of temperatures.toSorted((a, b) => a - b)) {
      try {
        states.push(stateAt(vibrating, form, pressure, temperature));
      } catch (error) {
        if (states.length === 0) throw error;
        warnings.add(`At ${temperature} K the free energy has no minimum, so the table ends there.`);
        break;
      }
    }
    const outside = states.filter((state) => !isCovered(state)).map((state) => state.temperature);
    if (outside.length > 0)
      warnings.add(
        `From ${outside[0]} to ${outside.at(-1)} K, the volume lies outside those computed, so it is extrapolated. Give more volumes.`,
      );
    const units = {
      temperature: "K",
      volume: "Å^3",
      volumeExpansion: "1/K",
      linearExpansion: "1/K",
      bulkModulus: "GPa",
      gibbsEnergy: "eV",
      cv: "eV/K",
      cp: "eV/K",
    };
    const result: ThermalExpansion = {
      table: createTable(states, { units }),
      supercell,
      mesh: mesh.size,
      warnings: [...vacuumWarnings(cells[0].structure), ...warnings, ...calculator.warnings],
      at(temperature) {
        const state = stateAt(vibrating, form, pressure, checkNotNegative("at", "temperature", temperature, "K"));
        if (!isCovered(state))
          console.warn(`Warning: at ${temperature} K, the volume lies outside those computed, so it is extrapolated.`);
        return state;
      },
      plot: () => expansionChart(result),
    };
    return asResult(result, () => describeExpansion(result, states, `${structure.formula} with ${model.name}`));
  });
}
