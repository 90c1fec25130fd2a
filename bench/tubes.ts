import { builtinPotential, cauchyBorn, nanotube, relax, shell } from "../lib/index.ts";
import { medianTime, milliseconds, under, type Row } from "./measure.ts";

export async function benchTubes(): Promise<Row[]> {
  const brenner = builtinPotential("brenner-1990-2");
  const [chords, taylor] = ["exponential", "higher-order"].map((rule) => cauchyBorn.material(brenner, { rule }));
  const map = await milliseconds(() => {
    for (let n = 3; n <= 30; n++) for (let m = 0; m <= n; m++) cauchyBorn.tube(n, m, chords);
  });
  const one = await medianTime(9, () => cauchyBorn.tube(9, 6, chords));
  const atoms = await medianTime(3, () => relax(nanotube(9, 6), brenner, { relaxCell: true }));
  async function buckle(buckling: string): Promise<number> {
    const time = await milliseconds(() => {
      const surface = cauchyBorn.meshfreeTube(10, 10, taylor, { cells: 20, periodic: true, nodes: [24, 24] });
      const { converged, bucklingLoad = 0 } = shell.stretch(surface, taylor, { strain: -0.05, steps: 5, buckling });
      if (!converged || Math.abs(bucklingLoad / -0.0435 - 1) > 0.04)
        throw new Error("The tube did not buckle where it should.");
    });
    return time / 1000;
  }
  return [
    { ...under("geometry of the (9, 6) tube", one, 10, "ms"), peer: { name: "228 atoms", value: atoms } },
    under("all 490 tubes up to (30, 30)", map / 1000, 5),
    under("buckling load, 24 × 24 nodes", await buckle("watch"), 30),
    under("the same, and on to 5% after the snap", await buckle("follow"), 30),
  ];
}
