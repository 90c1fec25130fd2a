import { BOHR, bulk, evaluate, ofdft, reconstruction } from "../lib/index.ts";
import { milliseconds, type Row } from "./measure.ts";

/** Rows of aluminum cells with a vacancy and a wave of strain, reconstructed and by the ordinary solver. */
export async function benchReconstruction(): Promise<Row[]> {
  const [model, rows] = [ofdft(), [] as Row[]];
  for (const count of [8, 8, 32, 128]) {
    const sites = bulk("Al", { cubic: true, a: 7.6 * BOHR })
      .repeat([count, 1, 1])
      .remove([1]);
    const wavenumber = (2 * Math.PI) / sites.cell![0][0];
    const strained = sites.with({
      positions: sites.positions.map(([x, y, z]) => [x + (0.02 * Math.sin(wavenumber * x)) / wavenumber, y, z]),
    });
    const ours = await milliseconds(() =>
      reconstruction.solve(reconstruction.crystal(strained, model, { cells: [count, 1, 1], undeformed: sites })),
    );
    const peer = { name: "direct", value: (await milliseconds(() => evaluate(strained, model))) / 1000 };
    rows.push({ quantity: `a row of ${count} cells`, ours: ours / 1000, peer, unit: "s", target: "any", isMet: true });
  }
  // The first one warms the compiler up.
  return rows.slice(1);
}
