import { crackTrapping, lennardJones } from "../lib/index.ts";
import { medianTime, type Row } from "./measure.ts";

export async function benchCrack(): Promise<Row[]> {
  const potential = lennardJones({ epsilon: 2, sigma: 2 ** (-1 / 6) });
  async function solve(radiusInSpacings: number, rangeInSpacings: number, count: number): Promise<number[]> {
    let atoms = 0;
    const work = (): number => (atoms = crackTrapping(potential, { radiusInSpacings, rangeInSpacings }).atomCount);
    return [(await medianTime(count, work)) / 1000, atoms];
  }
  const [[seconds, atoms], [longer]] = [await solve(32, 1, 5), await solve(32, 2, 5)];
  const [large, manyAtoms] = await solve(128, 1, 1);
  const power = Math.log(large / seconds) / Math.log(manyAtoms / atoms);
  return [
    { quantity: `crack, R = 32, ${atoms} atoms`, ours: seconds, unit: "s", target: "under 2", isMet: seconds < 2 },
    { quantity: "crack, R = 32, R* = 2", ours: longer, unit: "s", target: "under 2", isMet: longer < 2 },
    { quantity: `crack, R = 128, ${manyAtoms} atoms`, ours: large, unit: "s", target: "any", isMet: true },
    { quantity: "crack, power of the atoms", ours: power, unit: "", target: "at most 1.5", isMet: power <= 1.5 },
  ];
}
