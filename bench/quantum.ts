import { builtinPotential, bulk, quantum, type Structure } from "../lib/index.ts";
import { milliseconds, under, type Row } from "./measure.ts";

const BAR = 1e-4;

export async function benchQuantum(): Promise<Row[]> {
  const [model, a] = [builtinPotential("aziz-1995"), Math.cbrt(Math.SQRT2 * 1.660539 * 20)];
  const crystal = bulk("He", { lattice: "hcp", a, c: a * Math.sqrt(8 / 3) }).supercell([
    [5, 0, 0],
    [3, 6, 0],
    [0, 0, 3],
  ]);
  /** In ms, with a measurement every second sweep. The difference of two runs leaves out the tables and the start. */
  async function sweepTime(structure: Structure, slices: number, sweeps: number): Promise<number> {
    const options = { temperature: 40 / slices, slices, cutoff: 8, equilibration: 100 };
    const time = (count: number): Promise<number> =>
      milliseconds(() => quantum.pathIntegral(structure, model, { ...options, sweeps: count }));
    await time(4);
    return ((await time(4 + sweeps)) - (await time(4))) / sweeps;
  }
  const full = await sweepTime(crystal, 40, 1000);
  const [larger, longer] = [await sweepTime(crystal.repeat([2, 2, 1]), 40, 300), await sweepTime(crystal, 160, 300)];
  const started = performance.now();
  const { constantErrors } = await quantum.elasticConstants(crystal, model, {
    temperature: 1,
    cutoff: 8,
    sweeps: 4000,
  });
  return [
    under("a sweep, 180 atoms × 40 slices", full, 30, "ms"),
    under("its power of the atoms", Math.log(larger / full) / Math.log(4), 1.15, ""),
    under("its power of the slices", Math.log(longer / full) / Math.log(4), 1.15, ""),
    under("five constants of hcp helium", (performance.now() - started) / 1000, 360),
    under("the error of C11", constantErrors.C11 / BAR, 15, "bar"),
    under("the error of C44", constantErrors.C44 / BAR, 4, "bar"),
  ];
}
