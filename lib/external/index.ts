// The public names of this folder.
export { aseCalculator, type AseModel } from "./ase-calculator.ts";
