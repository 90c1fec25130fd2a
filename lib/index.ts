// The public names. Each is global in a cell, and is kept in every later release.
export * from "./present/index.ts";
export { BOHR, BOLTZMANN, HARTREE } from "./core/constants.ts";
export { lastRun } from "./core/interrupt.ts";
