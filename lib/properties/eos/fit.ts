import { checkFinite, checkPositive } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { rootMeanSquare } from "../../numerics/linear-fit.ts";
import type { Chart } from "../../present/index.ts";
import { createTable, type Table } from "../../present/table.ts";
import { eosChart, residualChart } from "./eos-view.ts";
import { FORM_NAMES, FORMS, volumeUnder, type EosForm } from "./forms.ts";
import { solveForm, type EosParameters, type Point, type Quantity } from "./solve.ts";

export type { EosParameters, Point };

/** An equation of state, fitted by least squares to energies or to pressures. */
export interface EosFit extends EosParameters {
  readonly form: EosForm;
  /** What was fitted. Pressures do not tell `e0`, so it, energies and enthalpies are then NaN. */
  readonly quantity: Quantity;
  /** Where the number of atoms is known. */
  readonly v0PerAtom: number | undefined;
  readonly e0PerAtom: number | undefined;
  /** The standard error of each parameter, from the scatter about the curve. They are NaN with no more points than parameters. */
  readonly errors: EosParameters;
  /** The root mean square of the residuals, unweighted, in eV or GPa. */
  readonly rmsResidual: number;
  /**
   * A row a point, by rising volume: `volume`, `energy`, `fit`, `residual` (energy − fit), `pressure` and `enthalpy`. For
   * pressures: `volume`, `pressure`, `fit` and `residual`.
   */
  readonly table: Table;
  readonly warnings: string[];
  /** The fitted energy in eV, at a volume in Å³. */
  energyAt(volume: number): number;
  /** −dE/dV in GPa, at a volume in Å³. */
  pressureAt(volume: number): number;
  /** In Å³, at a pressure in GPa. Beyond the pressures of `table` it is only the form, continued; widen `range` to reach them. */
  volumeAt(pressure: number): number;
  /** E + PV in eV, at a pressure in GPa. */
  enthalpyAt(pressure: number): number;
  /** The same points fitted by every form: a row for each, with its parameters and `rmsResidual`. Their spread is the error of the form. */
  compareForms(): Table;
  /** The points and the curve. */
  plot(): Chart;
  plotResiduals(): Chart;
}

function doubtsAbout({ v0, bulkModulus, errors, quantity }: EosFit, points: readonly Point[]): string[] {
  const [smallest, largest] = [points[0].volume, points.at(-1)!.volume];
  const warnings = [];
  // Pressures are measured on one side of V0.
  const slack = quantity === "pressure" ? 0.5 * (largest - smallest) : 0;
  if (v0 < smallest - slack || v0 > largest + slack) {
    const [found, from, to] = [v0, smallest, largest].map((volume) => Number(volume.toPrecision(5)));
    warnings.push(
      `The minimum, at ${found} Å³, lies outside the data (${from} to ${to} Å³), so it is extrapolated. Add volumes around it.`,
    );
  }
  const count = quantity === "energy" ? "Four points fix the four" : "Three points fix the three";
  if (Number.isNaN(errors.v0)) warnings.push(`${count} parameters exactly, so there are no errors. Add more volumes.`);
  else if (!(errors.bulkModulus < 0.1 * bulkModulus)) {
    warnings.push(
      "The points fix the bulk modulus only to worse than 10%. Look at plotResiduals() for noise or a jump.",
    );
  }
  return warnings;
}

function formsTable(points: readonly Point[], quantity: Quantity): Table {
  const rows = FORM_NAMES.map((form) => {
    try {
      const { parameters, residuals } = solveForm("compareForms", points, form, quantity);
      return { form, ...parameters, rmsResidual: rootMeanSquare(residuals) };
    } catch {
      // A form that finds no minimum keeps its row.
      return { form, v0: NaN, e0: NaN, bulkModulus: NaN, bulkModulusDerivative: NaN, rmsResidual: NaN };
    }
  });
  return createTable(rows, {
    units: { v0: "Å^3", e0: "eV", bulkModulus: "GPa", rmsResidual: quantity === "energy" ? "eV" : "GPa" },
  });
}

/** Fits the energies of the points, or their pressures if they have no energies. */
export function fitPoints(
  caller: string,
  given: readonly Point[],
  form: EosForm,
  atomCount: number | undefined,
): EosFit {
  const points = given.toSorted((a, b) => a.volume - b.volume);
  const quantity = points.some((point) => point.energy === undefined) ? "pressure" : "energy";
  const { parameters, errors, residuals } = solveForm(caller, points, form, quantity);
  const { v0, e0, bulkModulus, bulkModulusDerivative } = parameters;
  const enthalpyOf = (volume: number): number =>
    fit.energyAt(volume) + (fit.pressureAt(volume) * volume) / GPA_PER_EV_PER_A3;
  const fit: EosFit = {
    form,
    quantity,
    ...parameters,
    v0PerAtom: atomCount && v0 / atomCount,
    e0PerAtom: atomCount && e0 / atomCount,
    errors,
    rmsResidual: rootMeanSquare(residuals),
    get table() {
      if (quantity === "pressure") {
        const rows = points.map(({ volume, pressure }, i) => ({
          volume,
          pressure,
          fit: fit.pressureAt(volume),
          residual: residuals[i],
        }));
        return createTable(rows, { units: { volume: "Å^3", pressure: "GPa", fit: "GPa", residual: "GPa" } });
      }
      const rows = points.map(({ volume, energy }, i) => ({
        volume,
        energy,
        fit: fit.energyAt(volume),
        residual: residuals[i],
        pressure: fit.pressureAt(volume),
        enthalpy: enthalpyOf(volume),
      }));
      return createTable(rows, {
        units: { volume: "Å^3", energy: "eV", fit: "eV", residual: "eV", pressure: "GPa", enthalpy: "eV" },
      });
    },
    warnings: [],
    energyAt: (volume) =>
      e0 +
      (bulkModulus / GPA_PER_EV_PER_A3) *
        v0 *
        FORMS[form].energy(checkPositive("energyAt", "volume", volume) / v0, bulkModulusDerivative),
    pressureAt: (volume) =>
      bulkModulus * FORMS[form].pressure(checkPositive("pressureAt", "volume", volume) / v0, bulkModulusDerivative),
    volumeAt(pressure) {
      const volume = volumeUnder(fit, checkFinite("volumeAt", "pressure", pressure));
      if (Number.isNaN(volume))
        throw new RangeError(`volumeAt: the ${FORMS[form].title} curve does not reach ${pressure} GPa.`);
      return volume;
    },
    enthalpyAt: (pressure) => enthalpyOf(fit.volumeAt(pressure)),
    compareForms: () => formsTable(points, quantity),
    plot: () => eosChart(fit),
    plotResiduals: () => residualChart(fit),
  };
  fit.warnings.push(...doubtsAbout(fit, points));
  return fit;
}
