import { Wavecar } from "../../io/vasp/wavecar.ts";
import type { BandsData } from "../bands.ts";
import { planeWaveStates, type States } from "./states.ts";

/** A function that gives the states of a spin and a k-point: solved again by the model, or read from the WAVECAR. */
export function statesOf(caller: string, bands: BandsData): (spin: number, k: number) => States {
  const { model, wavecar, kpoints, energies } = bands;
  if (model) return (_, k) => model.solve(kpoints[k]);
  if (!wavecar)
    throw new RangeError(
      `${caller}: these bands have no wave functions. Read them with their WAVECAR, as by readBands(folder).`,
    );
  const file = new Wavecar(wavecar.path);
  return (spin, k) => {
    const header = file.headerAt(spin, k);
    if (!energies[spin][k].every((energy, band) => Math.abs(header[4 + 3 * band] - energy) < 2e-3))
      throw new Error(`${caller}: ${file.path} has changed since it was read. Read it again.`);
    return planeWaveStates(file.cell, kpoints[k], file.blockAt(spin, k, wavecar.halfAxis));
  };
}
