import { withSubscripts } from "../../present/chart/scripts.ts";
import { plot, type Chart } from "../../present/plot.ts";
import type { Description, Fact } from "../../present/result.ts";
import type { Thermochemistry } from "./thermochemistry.ts";

/** One eV a molecule, in J/mol. */
const JOULES_PER_MOLE = 96485.33212;

export const thermochemistryChart = ({ table }: Thermochemistry, formula: string): Chart =>
  plot(table.rename({ gibbsEnergy: "Gibbs energy" }), {
    x: "temperature",
    y: ["enthalpy", "Gibbs energy"],
    yTitle: "correction",
    title: `Thermal corrections of ${withSubscripts(formula)}`,
  });

export function describeThermochemistry(result: Thermochemistry, formula: string): Description {
  const { temperature, pressure, symmetryNumber, spinMultiplicity, totalGibbsEnergy } = result;
  const energy = (label: string, value: number): Fact => ({ label, value, unit: "eV" });
  return {
    title: `Thermal corrections of ${formula} at ${temperature} K, ${pressure ? `as a gas at ${Number((1e4 * pressure).toPrecision(6))} bar` : "as an adsorbate"}`,
    facts: [
      energy("zero-point energy", result.zeroPointEnergy),
      energy("internal energy, U", result.internalEnergy),
      energy("enthalpy, H", result.enthalpy),
      { label: "entropy, S", value: JOULES_PER_MOLE * result.entropy, unit: "J/(mol K)" },
      energy("Gibbs energy, G", result.gibbsEnergy),
      ...(totalGibbsEnergy === undefined ? [] : [energy("G with the electronic energy", totalGibbsEnergy)]),
      ...(pressure
        ? [{ label: "symmetry number, and 2S + 1", value: `${symmetryNumber}, and ${spinMultiplicity}` }]
        : []),
    ],
    chart: result.plot(),
  };
}
