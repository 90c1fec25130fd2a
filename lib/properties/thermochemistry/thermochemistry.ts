import { checkFinite, checkInteger, checkPositive } from "../../core/checks.ts";
import { BOLTZMANN, PLANCK, WAVENUMBER_PER_THZ } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { findElement } from "../../structure/elements.ts";
import { massesOf } from "../../structure/masses.ts";
import type { Structure } from "../../structure/structure.ts";
import { MOLECULE_GAP, pointGroup } from "../../structure/symmetry/point-group.ts";
import { withoutVacuumPeriods } from "../../structure/vacuum.ts";
import { momentsOfInertia, rotation, spin, translation, vibration, type Contribution } from "./partition.ts";
import { describeThermochemistry, thermochemistryChart } from "./thermochemistry-view.ts";
import {
  VIBRATING_OPTIONS,
  vibratingOf,
  type Vibrating,
  type VibratingOptions,
  type VibratingSource,
} from "./vibrating.ts";

/** What the motion of the nuclei adds to the electronic energy of one molecule. The energies are in eV, and include the zero-point energy. */
export interface ThermalCorrections {
  /** In K. */
  readonly temperature: number;
  readonly internalEnergy: number;
  /** U + kT for a gas, and U for an adsorbate. */
  readonly enthalpy: number;
  /** In eV/K. */
  readonly entropy: number;
  /** H − TS. */
  readonly gibbsEnergy: number;
  /** At constant pressure, in eV/K. */
  readonly heatCapacity: number;
}

export interface Thermochemistry extends ThermalCorrections {
  readonly zeroPointEnergy: number;
  /** The electronic energy, and that plus `gibbsEnergy`, in eV; `undefined` if it is not known. */
  readonly electronicEnergy: number | undefined;
  readonly totalGibbsEnergy: number | undefined;
  /** Those that were used, in THz. */
  readonly frequencies: number[];
  /** Of a gas: the pressure in GPa, σ, and 2S + 1. */
  readonly pressure?: number;
  readonly symmetryNumber?: number;
  readonly spinMultiplicity?: number;
  /** A row for each kind of motion: `part`, `energy`, `entropy` and `heatCapacity`. */
  readonly contributions: Table;
  /** The corrections against the temperature, up to 1000 K or twice the one asked for. */
  readonly table: Table;
  readonly warnings: string[];
  /** The corrections at another temperature in K, and for a gas, another pressure in GPa. */
  at(temperature: number, pressure?: number): ThermalCorrections;
  plot(): Chart;
}

export interface AdsorbateOptions extends VibratingOptions {
  /** In K. Default 298.15. */
  temperature?: number;
  /** Softer modes are raised to this, in 1/cm, since their harmonic entropy has no bound. Default 50. */
  minWavenumber?: number;
}

export interface GasOptions extends Omit<AdsorbateOptions, "minWavenumber"> {
  /** In GPa. Default 1 atm, which is 1.01325e-4. */
  pressure?: number;
  /** 2S + 1, such as 3 for O₂. Default: from the magnetic moment in the OUTCAR, or else 1. */
  spinMultiplicity?: number;
  /** σ. Default: from the point group. */
  symmetryNumber?: number;
}

const [ROOM_TEMPERATURE, ATMOSPHERE] = [298.15, 1.01325e-4];
/** In 1/cm. The noise of DFT leaves rigid rotations below this. */
const RIGID_NOISE = 200;
const UNITS = { entropy: "eV/K", heatCapacity: "eV/K" };

const wavenumbersText = (frequencies: readonly number[]): string =>
  `${frequencies
    .slice(0, 8)
    .map((value) => `${Math.abs(WAVENUMBER_PER_THZ * value).toFixed(0)}${value < 0 ? "i" : ""}`)
    .join(", ")} 1/cm`;

function realModes(frequencies: readonly number[], warnings: string[]): number[] {
  const imaginary = frequencies.filter((frequency) => frequency <= 0);
  if (imaginary.length > 0) warnings.push(`Modes that are not real are left out: ${wavenumbersText(imaginary)}.`);
  return frequencies.filter((frequency) => frequency > 0);
}

/** Whether the molecule has an odd number of electrons, or is O₂. */
function hasUnpairedElectrons({ species, charge, formula }: Structure): boolean {
  const count = species.reduce((sum, symbol) => sum + (findElement(symbol)?.atomicNumber ?? 0), -charge);
  return count % 2 === 1 || (formula === "O2" && charge === 0);
}

function resultOf(
  caller: string,
  { structure, frequencies, energy, warnings }: Vibrating,
  asked: number = ROOM_TEMPERATURE,
  gas?: Required<Pick<GasOptions, "pressure" | "symmetryNumber" | "spinMultiplicity">> & {
    mass: number;
    moments: number[];
  },
): Thermochemistry {
  const partsAt = (temperature: number, pressure = gas?.pressure): Contribution[] => {
    checkPositive(caller, "temperature", temperature);
    if (!gas) return [vibration(frequencies, temperature)];
    return [
      translation(gas.mass, temperature, checkPositive(caller, "pressure", pressure)),
      rotation(gas.moments, gas.symmetryNumber, temperature),
      vibration(frequencies, temperature),
      spin(gas.spinMultiplicity),
    ];
  };
  const at = (temperature: number, pressure?: number): ThermalCorrections => {
    const parts = partsAt(temperature, pressure);
    const [internalEnergy, entropy, capacity] = (["energy", "entropy", "heatCapacity"] as const).map((name) =>
      parts.reduce((sum, part) => sum + part[name], 0),
    );
    const work = gas ? BOLTZMANN : 0;
    const enthalpy = internalEnergy + work * temperature;
    const gibbsEnergy = enthalpy - temperature * entropy;
    return { temperature, internalEnergy, enthalpy, entropy, gibbsEnergy, heatCapacity: capacity + work };
  };
  const [state, hottest] = [at(asked), Math.max(1000, 2 * asked)];
  const result: Thermochemistry = {
    zeroPointEnergy: frequencies.reduce((sum, frequency) => sum + (PLANCK * frequency) / 2, 0),
    ...state,
    electronicEnergy: energy,
    totalGibbsEnergy: energy === undefined ? undefined : energy + state.gibbsEnergy,
    frequencies,
    ...(gas && { pressure: gas.pressure, symmetryNumber: gas.symmetryNumber, spinMultiplicity: gas.spinMultiplicity }),
    contributions: createTable(partsAt(asked), { units: { ...UNITS, energy: "eV" } }),
    table: createTable(
      linspace(hottest / 20, hottest, 39).map((temperature) => at(temperature)),
      { units: { ...UNITS, temperature: "K", internalEnergy: "eV", enthalpy: "eV", gibbsEnergy: "eV" } },
    ),
    warnings,
    at,
    plot: () => thermochemistryChart(result, structure.formula),
  };
  return asResult(result, () => describeThermochemistry(result, structure.formula));
}

/**
 * The thermal corrections of an ideal gas of rigid rotors and harmonic oscillators (Wang et al., 2021, Comput. Phys. Commun.
 * 267, 108033, section 3.13), in eV a molecule. Of all 3n modes, the lowest 6, or 5 of a linear molecule, are dropped as rigid
 * motions. Imaginary ones are left out with a warning.
 *
 * @example
 * gasThermochemistry("O2/OUTCAR", { temperature: 298.15, spinMultiplicity: 3 }).gibbsEnergy;
 * const model = builtinPotential("stillinger-weber");
 * const dimer = createStructure({ species: ["Si", "Si"], positions: [[0, 0, 0], [2.3, 0, 0]] });
 * gasThermochemistry(relax(dimer, model).structure, { model });
 */
export function gasThermochemistry(source: VibratingSource, options: GasOptions = {}): Thermochemistry {
  const caller = "gasThermochemistry";
  checkOptions(caller, options, [
    "temperature",
    "pressure",
    "spinMultiplicity",
    "symmetryNumber",
    ...VIBRATING_OPTIONS,
  ]);
  const found = vibratingOf(caller, source, options);
  const { structure, frequencies, warnings, magnetization = 0 } = found;
  const { positions, pbc } = withoutVacuumPeriods(structure.data, MOLECULE_GAP);
  if (pbc.includes(true))
    throw new RangeError(
      `${caller}: ${structure.formula} is periodic, with no vacuum around it. On a surface, use adsorbateThermochemistry.`,
    );
  const [masses, { atomCount }] = [massesOf(caller, structure), structure];
  // Isotopes lower the symmetry.
  const group = pointGroup(structure.with({ columns: { masses } }), { distinguish: ["masses"] });
  const moments = momentsOfInertia(positions, masses).slice(atomCount === 1 ? 3 : group.linear ? 1 : 0);
  const count = 3 * atomCount - 3 - moments.length;
  if (frequencies.length !== count && frequencies.length !== 3 * atomCount)
    throw new RangeError(
      `${caller}: ${structure.formula} has ${count} vibrations, or ${3 * atomCount} modes with its rigid motions, but there are ${frequencies.length} frequencies. Let all atoms move.`,
    );
  const dropped = frequencies.slice(0, frequencies.length - count);
  if (dropped.some((frequency) => Math.abs(frequency) * WAVENUMBER_PER_THZ > RIGID_NOISE))
    warnings.push(
      `The modes dropped as rigid are far from zero: ${wavenumbersText(dropped)}. Relax the molecule further.`,
    );
  const pressure = checkPositive(caller, "pressure", options.pressure ?? ATMOSPHERE);
  if (pressure > 0.05)
    warnings.push(`The pressure is in GPa, and at ${pressure} no gas is ideal. 1 atm is 1.01325e-4.`);
  const multiplicity = options.spinMultiplicity ?? Math.round(magnetization) + 1;
  if (options.spinMultiplicity === undefined && multiplicity === 1 && hasUnpairedElectrons(structure))
    warnings.push(`${structure.formula} has unpaired electrons, but is taken as a singlet. Give its spinMultiplicity.`);
  return resultOf(
    caller,
    { ...found, frequencies: realModes(frequencies.slice(dropped.length), warnings) },
    options.temperature,
    {
      pressure,
      symmetryNumber: checkInteger(caller, "symmetryNumber", options.symmetryNumber ?? group.symmetryNumber, 1),
      spinMultiplicity: checkInteger(caller, "spinMultiplicity", multiplicity, 1),
      mass: masses.reduce((sum, mass) => sum + mass),
      moments,
    },
  );
}

/**
 * The thermal corrections of an adsorbate, in eV: all its real modes count as harmonic vibrations, and there is no PV (Wang
 * et al., 2021, Comput. Phys. Commun. 267, 108033, section 3.13). With a model, mark the surface in the column `fixed`.
 *
 * @example
 * adsorbateThermochemistry("CO-on-Pt/OUTCAR", { temperature: 500 }).gibbsEnergy;
 */
export function adsorbateThermochemistry(source: VibratingSource, options: AdsorbateOptions = {}): Thermochemistry {
  const caller = "adsorbateThermochemistry";
  checkOptions(caller, options, ["temperature", "minWavenumber", ...VIBRATING_OPTIONS]);
  const least = checkFinite(caller, "minWavenumber", options.minWavenumber ?? 50) / WAVENUMBER_PER_THZ;
  const found = vibratingOf(caller, source, options);
  const real = realModes(found.frequencies, found.warnings);
  const soft = real.filter((frequency) => frequency < least);
  if (soft.length > 0)
    found.warnings.push(`Soft modes are raised to ${wavenumbersText([least])}: ${wavenumbersText(soft)}.`);
  return resultOf(
    caller,
    { ...found, frequencies: real.map((frequency) => Math.max(least, frequency)) },
    options.temperature,
  );
}
