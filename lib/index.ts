// The public names. Each is global in a cell, and is kept in every later release.
export { BOHR, BOLTZMANN, HARTREE } from "./core/constants.ts";
export { lastRun } from "./core/interrupt.ts";
export * from "./numerics/index.ts";
export * from "./present/index.ts";
export * from "./parallel/index.ts";
export * from "./structure/index.ts";
export * from "./model/index.ts";
export * from "./io/index.ts";
export * from "./fields/index.ts";
export * from "./potentials/index.ts";
export * from "./external/index.ts";
export * from "./ofdft/index.ts";
export * from "./atomistics/index.ts";
export * from "./properties/index.ts";
export * from "./electronic/index.ts";
export * from "./stochastic/index.ts";
export * from "./coupling/index.ts";
export * from "./storage/index.ts";
