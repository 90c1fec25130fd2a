import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { Random } from "../../lib/numerics/random.ts";
import {
  bulk,
  createStructure,
  lennardJones,
  loadResult,
  meanSquareDisplacement,
  molecularDynamics,
  op,
  radialDistribution,
  randomAlloy,
  readTrajectory,
  saveResult,
  vec,
  velocityAutocorrelation,
  vibrationalDos,
  writeStructure,
} from "../support/library.ts";
import { ase, describeWith, sample, samples, scratchFolder } from "../support/needs.ts";
import { expectNear } from "../support/physics.ts";
import { askPython } from "../support/python.ts";

const folder = scratchFolder();
const column = (result, name) => [...result.table.array(name)];
const cell = [
  [9, 0, 0],
  [-4, 8, 0],
  [2, 3, 7],
];
const framesOf = (count, species, positionsAt) =>
  Array.from({ length: count }, (_, k) => createStructure({ species, positions: positionsAt(k), cell }).wrap());

/** A random walk with D = 0.01 Å²/fs at 2 fs a frame. */
function walk(seed, atomCount, frameCount) {
  const random = new Random(seed);
  let positions = new Array(atomCount).fill([0, 0, 0]);
  const step = () => (positions = positions.map((row) => row.map((x) => x + 0.2 * random.normal())));
  return framesOf(frameCount, new Array(atomCount).fill("Li"), step);
}

test("free flight through a skewed cell has MSD = ⟨v²⟩t², and a VACF of 1", () => {
  const velocities = [
    [0.3, -0.1, 0.2],
    [0, 0.4, 0],
  ];
  const frames = framesOf(77, ["H", "O"], (k) => velocities.map((v) => vec.scale(v, 2 * k)));
  const result = meanSquareDisplacement(frames, { interval: 2 });
  for (const [name, speed] of Object.entries({ msd: 0.15, H: 0.14, O: 0.16, x: 0.045 }))
    expectNear(
      column(result, name),
      column(result, "time").map((t) => speed * t * t),
      1e-9,
    );
  expect(result.warnings[0]).toContain("t^2.00");
  const correlation = velocityAutocorrelation(frames, { interval: 2 });
  expectNear([correlation.meanSquareSpeed, column(correlation, "vacf").at(-1)], [0.15, 1], 1e-12);
  const still = meanSquareDisplacement(
    framesOf(9, ["H"], (k) => [[k, 0, 0]]),
    { interval: 1, removeDrift: true },
  );
  expectNear(still.diffusion, 0, 1e-12);
});

test.each([4, 33, 64, 65, 200])("the FFT and the direct sum agree over %d frames", (count) => {
  const [fast, direct] = ["fft", "direct"].map((method) =>
    meanSquareDisplacement(walk(count, 67, count), { interval: 2, method, maxTime: 1e9 }),
  );
  expect(fast.table.numRows()).toBe(count);
  expectNear(column(fast, "msd"), column(direct, "msd"), 1e-9);
});

test("the error bar of D is its scatter between runs", () => {
  const scores = Array.from({ length: 60 }, (_, seed) => {
    const { diffusion, diffusionError } = meanSquareDisplacement(walk(seed, 50, 80), { interval: 2 });
    return (diffusion - 0.01) / diffusionError;
  });
  // Three standard errors of the mean and of the spread of 60 normal numbers.
  expectNear(scores.reduce((sum, score) => sum + score) / 60, 0, 0.39);
  expectNear(vec.norm(scores) / Math.sqrt(60), 1, 0.28);
});

test("oscillators give peaks at their frequencies, of three states an atom", () => {
  const swing = (terahertz, t) =>
    [0, 1, 2].map((k) => (0.3 / terahertz) * Math.sin(2e-3 * Math.PI * terahertz * t + k));
  const frames = framesOf(2001, ["O", "O"], (k) => [swing(5, k), swing(12, k)]);
  const spectrum = vibrationalDos(frames, { interval: 1, maxTime: 1000 });
  const [frequency, dos] = ["frequency", "dos"].map((name) => column(spectrum, name));
  for (const peak of [5, 12]) {
    const near = dos.map((value, k) => (Math.abs(frequency[k] - peak) < 3 ? value * frequency[1] : 0));
    expectNear([near.reduce((sum, value) => sum + value), vec.dot(near, frequency) / 3], [3, peak], 0.03);
  }
});

test("the shells of fcc hold 12, 18 and 54 atoms, in any cell", () => {
  const skewed = bulk("Cu", { a: 3.6 }).supercell([
    [1, 0, 0],
    [2, 1, 0],
    [-3, 1, 2],
  ]);
  const { coordination } = radialDistribution(skewed, { cutoff: 6, bins: 60 });
  expectNear(
    [29, 39, 51].map((row) => coordination.get("total", row)),
    [12, 18, 54],
    1e-9,
  );
  const salt = radialDistribution(bulk("NaCl"), { cutoff: 3.5, bins: 7 });
  expect(salt.coordination.object(6)).toMatchObject({ "Na-Cl": 6, "Cl-Na": 6, "Na-Na": 0 });
  expectNear(salt.table.get("Na-Cl", 5), (6 * bulk("NaCl").volume) / ((4 * Math.PI * (27 - 2.5 ** 3)) / 3), 1e-9);
});

test("bad input is named", () => {
  const frames = walk(1, 2, 10);
  expect(() => meanSquareDisplacement(frames)).toThrow("POTIM × NBLOCK");
  expect(() => meanSquareDisplacement(frames, { interval: 1, skip: 10 })).toThrow("has 10 frames");
  expect(() => meanSquareDisplacement(frames, { interval: 1, fit: [3, 50] })).toThrow("from 0 to 9 fs");
  expect(() => meanSquareDisplacement([...frames, bulk("Cu")], { interval: 1 })).toThrow("frame 10 has other atoms");
  const timed = frames.map((frame, k) => frame.with({ info: { time: k % 5 } }));
  expect(() => meanSquareDisplacement(timed)).toThrow("not evenly spaced");
  const jumps = framesOf(9, ["H"], (k) => [[4 * k, 0, 0]]);
  expect(meanSquareDisplacement(jumps, { interval: 1 }).warnings[0]).toContain("in doubt");
});

describe("a liquid of two species", () => {
  let run;
  beforeAll(() => {
    const elements = { Ar: { epsilon: 0.0104, sigma: 3.4 }, Kr: { epsilon: 0.014, sigma: 3.63 } };
    const model = lennardJones({ elements, cutoff: 8 });
    const mixture = randomAlloy(bulk("Ar", { a: 6.1, cubic: true }).repeat(4), { Kr: 0.5 }).sort();
    const melt = molecularDynamics(mixture, model, { steps: 1500, timestep: 10, temperature: 160 });
    run = molecularDynamics(melt.structure, model, { steps: 4002, timestep: 10, frameEvery: 4 });
  });

  test("diffuses alike by Einstein and by Green and Kubo, and has 3N states", () => {
    const result = meanSquareDisplacement(run);
    expect(result.warnings).toEqual([]);
    expectNear(velocityAutocorrelation(run).diffusion / result.diffusion, 1, 0.1);
    const spectrum = vibrationalDos(run, {
      temperature: run.table.rollup({ mean: op.mean("temperature") }).get("mean", 0),
    });
    const dos = column(spectrum, "dos");
    const states =
      (dos.reduce((sum, value) => sum + value) - (dos[0] + dos.at(-1)) / 2) * column(spectrum, "frequency")[1];
    expectNear(states / (3 * 255), 1, 0.01);
    saveResult(result, join(folder.path, "msd.json"));
    expect(loadResult(join(folder.path, "msd.json")).diffusion).toBe(result.diffusion);
  });

  test("gives the same from its XDATCAR", () => {
    const path = join(folder.path, "XDATCAR");
    writeStructure(Array.from(run.trajectory, (frame) => frame.wrap()).slice(0, -1), path);
    const options = { atoms: "Kr", skip: 100, stride: 2 };
    const [own, read] = [
      meanSquareDisplacement(run, options),
      meanSquareDisplacement(path, { ...options, interval: 40 }),
    ];
    expectNear(column(read, "msd"), column(own, "msd"), 1e-6);
    expectNear(
      velocityAutocorrelation(path, { interval: 40 }).diffusion / velocityAutocorrelation(run).diffusion,
      1,
      0.01,
    );
  });
});

describeWith([samples, ase], "real trajectories", () => {
  test("the MSD and g(r) of NaCl are those of NumPy and ASE", () => {
    const path = sample("xdatcar/XDATCAR_NaCl_800K.gz");
    const script = `
import ase.io, numpy as np
from ase.neighborlist import neighbor_list
def answer(path):
    frames = ase.io.read(path, ":", format="vasp-xdatcar")
    r = np.unwrap([frame.get_scaled_positions() for frame in frames], period=1, axis=0) @ frames[0].cell[:]
    counts = 0
    for frame in frames[::10]:
        i, j, d = neighbor_list("ijd", frame, 6)
        counts += np.histogram(d[(frame.numbers[i] == 11) & (frame.numbers[j] == 17)], 30, (0, 6))[0] / 4
    shells = np.diff(4 / 3 * np.pi * np.linspace(0, 6, 31) ** 3)
    return [[((r[m:] - r[: len(r) - m]) ** 2).sum(2).mean() for m in range(20)], counts * frame.get_volume() / 108**2 / shells]`;
    const [[msd, partial]] = askPython(script, [path]);
    const result = meanSquareDisplacement(path, { timestep: 2 });
    expectNear(column(result, "msd"), msd, 1e-9);
    expect([column(result, "time")[1], result.warnings[0]]).toEqual([100, expect.stringContaining("no diffusion")]);
    expectNear(column(radialDistribution(path, { cutoff: 6, bins: 30, stride: 10 }), "Na-Cl"), partial, 1e-9);
    expect(vibrationalDos(path, { timestep: 2 }).warnings[0]).toContain("do not resolve");
  });

  test("an OUTCAR, a vasprun.xml, a dump and a changing cell serve too", () => {
    for (const name of ["outcar/OUTCAR_h2o_md.gz", "vasprun/md.xml.gz", "lammps-dump/rdx_scaled.dump"]) {
      const frames = readTrajectory(sample(name));
      expect(meanSquareDisplacement(frames, { interval: 1 }).table.get("msd", 1), name).toBeGreaterThan(0);
    }
    expect(radialDistribution(sample("xdatcar/XDATCAR_variable_cell")).frameCount).toBe(4);
  });
});
