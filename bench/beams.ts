import { beam, builtinPotential, bulk, nanowire, type Structure } from "../lib/index.ts";
import { median, under, type Row } from "./measure.ts";

const LATTICE = 5.431;
const WALL = { normal: [0, 0.3, -Math.sqrt(0.91)], epsilon: 3.745e-4, sigma: 3.5, displacement: 25, steps: 20 };

const wireOf = (radius: number): Structure =>
  nanowire(bulk("Si", { a: LATTICE }), { direction: [0, 0, 1], radius: radius * LATTICE });

/** The silicon wires of Schmidt, Ismail and Sauer (2015). The beam's first curve includes compiling its code. */
export async function benchBeams(): Promise<Row[]> {
  const model = builtinPotential("stillinger-weber");
  const radii = [2.5, 3.5, 4.5];
  const calibrations = radii.map((radius) => beam.calibrate(wireOf(radius), model));
  const atoms = beam.pushWallAtoms(wireOf(2.5), model, { length: 50 * LATTICE, ...WALL });
  const [run, ...later] = [0, 1, 2, 3].map(() => beam.pushWall(calibrations[0], { length: atoms.length, ...WALL }));
  if (beam.compareWall(run, atoms).forceMisfit > 0.05 || [run, atoms, ...calibrations].some((own) => !own.converged))
    throw new Error("A run of the benchmark failed.");
  return [
    ...calibrations.map(({ seconds, reference }, k) =>
      under(`calibration, ${radii[k]}a, ${reference.structure.atomCount} atoms`, seconds, 20),
    ),
    ...[run.seconds, median(later.map(({ seconds }) => seconds))].map((ours, k) => ({
      quantity: k === 0 ? "first contact curve, 2.5a × 50a" : "later ones",
      ours,
      peer: { name: `${atoms.structures[0].atomCount} atoms`, value: atoms.seconds },
      unit: "s",
      target: "100 times as fast",
      isMet: 100 * ours < atoms.seconds,
    })),
  ];
}
