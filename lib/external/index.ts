// The public names of this folder.
export { aseCalculator, type AseModel } from "./ase-calculator.ts";
export { quantumEspresso, type EspressoModel } from "./espresso/quantum-espresso.ts";
export type { EspressoOptions } from "./espresso/settings.ts";
