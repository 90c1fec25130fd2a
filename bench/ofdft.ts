// Ground states with forces at the default accuracy, each the first in a new process.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { BOHR, bulk, groundState, ofdft, type OfdftOptions, type Structure } from "../lib/index.ts";
import { Random } from "../lib/numerics/random.ts";
import { median, milliseconds, type Row } from "./measure.ts";

interface Job {
  name: string;
  structure(): Structure;
  options: OfdftOptions;
  seconds: number;
  gigabytes?: number;
}

const PAPER = { lambda: 1 / 6, xc: "gavini-2007" };
const WANG_TETER = { kinetic: "wang-teter" };
/** For the same job, the cluster of 14 atoms needs this share of the iterations or more. */
const LEAST_SHARE = 0.6;

function cube(cells: number, a: number): Structure {
  return bulk("Al", { cubic: true, a: a * BOHR })
    .repeat(cells + 1)
    .select(({ position }) => Math.max(...position) < cells * a * BOHR + 0.1)
    .with({ cell: null });
}

function displaced(structure: Structure): Structure {
  const random = new Random(1);
  return structure.with({ positions: structure.positions.map((row) => row.map((x) => x + 0.05 * random.normal())) });
}

const crystal = (cells: number): Structure => bulk("Al", { cubic: true }).repeat(cells);

const JOBS: Job[] = [
  { name: "periodic Al108, Wang-Teter", structure: () => displaced(crystal(3)), options: WANG_TETER, seconds: 1.5 },
  { name: "Al172, no symmetry", structure: () => displaced(cube(3, 7.978)), options: PAPER, seconds: 15, gigabytes: 1 },
  { name: "Al3430, mirror planes", structure: () => cube(9, 8.04), options: PAPER, seconds: 20, gigabytes: 2 },
  {
    name: "periodic Al3999, Wang-Teter",
    structure: () => displaced(crystal(10).remove([0])),
    options: WANG_TETER,
    seconds: 90,
    gigabytes: 4,
  },
];

interface Run {
  seconds: number;
  gigabytes: number;
  iterations: number;
}

async function run({ structure, options }: Job): Promise<Run> {
  const atoms = structure();
  let iterations = 0;
  const time = await milliseconds(() => ({ iterations } = groundState(atoms, ofdft(options))));
  return { seconds: time / 1000, gigabytes: process.resourceUsage().maxRSS / 1e6, iterations };
}

const self = fileURLToPath(import.meta.url);
if (process.argv[1] === self) console.log(JSON.stringify(await run(JOBS[Number(process.argv[2])])));

export async function benchOfdft(): Promise<Row[]> {
  const runs = JOBS.map(({ seconds }, index): Run[] =>
    Array.from({ length: seconds > 60 ? 1 : 3 }, () =>
      JSON.parse(execFileSync(process.execPath, [self, String(index)], { encoding: "utf8" })),
    ),
  );
  const rows = JOBS.flatMap((job, index) =>
    (["seconds", "gigabytes"] as const).flatMap((measure) => {
      const [ours, most, unit] = [
        median(runs[index].map((own) => own[measure])),
        job[measure],
        measure === "seconds" ? "s" : "GB",
      ];
      return most ? [{ quantity: job.name, ours, unit, target: `${most} ${unit}`, isMet: ours <= most }] : [];
    }),
  );
  const [ours, value] = [runs[2][0].iterations, groundState(cube(1, 8.04), ofdft(PAPER)).iterations];
  const isMet = value >= LEAST_SHARE * ours;
  return [
    ...rows,
    { quantity: "iterations of Al3430", ours, peer: { name: "Al14", value }, unit: "", target: "alike", isMet },
  ];
}
