// A vacancy in Lennard-Jones fcc, by the consistent rule. Each job is the first of a new process, with its meshing.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { bulk, lennardJones, qc, relax } from "../lib/index.ts";
import { milliseconds, type Row } from "./measure.ts";

const CRYSTAL = bulk("Cu", { cubic: true, a: Math.SQRT2 });
const POTENTIAL = lennardJones({ epsilon: 1, sigma: 2 ** (-1 / 6), cutoff: 1.85, truncation: "plain" });
const [BORDER_CELLS, TOLERANCE] = [2, 1e-4];

interface Run {
  seconds: number;
  gigabytes: number;
  energy: number;
}

function coarse(cells: number, resolvedCells: number, growth: number): number {
  const options = { cells: [cells, cells, cells], border: BORDER_CELLS * Math.SQRT2, vacancies: [[0, 0, 0]] };
  const mesh = qc.gradedMesh(qc.problem(CRYSTAL, POTENTIAL, options), {
    halfWidth: resolvedCells * Math.SQRT2,
    growth,
  });
  return qc.solve(mesh, qc.consistent(), { forceTolerance: TOLERANCE }).relaxationEnergy;
}

/** Gives the work, so that building the atoms is not timed. */
function full(cells: number): () => number {
  const block = CRYSTAL.repeat(cells);
  const inCells = block.positions.map((position) => position.map((x) => Math.round(x * Math.SQRT2) / 2));
  const fixed = inCells.map((at) => at.some((x) => x <= BORDER_CELLS || x >= cells - BORDER_CELLS));
  const structure = block
    .with({ columns: { fixed } })
    .remove([inCells.findIndex((at) => at.every((x) => x === cells >> 1))]);
  return () => {
    const { table } = relax(structure, POTENTIAL, { forceTolerance: TOLERANCE });
    return table.array("energy").at(-1) - table.get("energy", 0);
  };
}

const JOBS: Record<string, () => () => number> = {
  billion: () => () => coarse(630, 3, 2),
  converged: () => () => coarse(630, 8, 0.7),
  million: () => () => coarse(63, 3, 2),
  atoms: () => full(63),
};

const runOf = (name: string): Run =>
  JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name], { encoding: "utf8" }));

export async function benchQuasicontinuum(): Promise<Row[]> {
  const [billion, converged, million, atoms] = Object.keys(JOBS).map(runOf);
  const errorRow = (quantity: string, ours: Run, name: string, { energy }: Run): Row => ({
    ...{ quantity, ours: 1000 * ours.energy, unit: "meV", peer: { name, value: 1000 * energy } },
    target: `within 1%, and is ${(100 * Math.abs(ours.energy / energy - 1)).toFixed(2)}%`,
    isMet: Math.abs(ours.energy / energy - 1) < 0.01,
  });
  const ratio = atoms.seconds / million.seconds;
  return [
    { quantity: "a billion atoms", ours: billion.seconds, unit: "s", target: "under 60", isMet: billion.seconds < 60 },
    {
      quantity: "a billion atoms",
      ours: billion.gigabytes,
      unit: "GB",
      target: "under 2",
      isMet: billion.gigabytes < 2,
    },
    errorRow("their relaxation energy", billion, "fine mesh", converged),
    {
      ...{
        quantity: "a million atoms",
        ours: million.seconds,
        unit: "s",
        peer: { name: "relax", value: atoms.seconds },
      },
      ...{ target: `20 times as fast, and is ${ratio.toFixed(1)}`, isMet: ratio >= 20 },
    },
    errorRow("their relaxation energy", million, "relax", atoms),
  ];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const work = JOBS[process.argv[2]]();
  let energy = NaN;
  const seconds = (await milliseconds(() => (energy = work()))) / 1000;
  console.log(JSON.stringify({ seconds, gigabytes: process.resourceUsage().maxRSS / 1e6, energy }));
}
