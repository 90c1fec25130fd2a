import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { packageFile } from "../lib/core/package-files.ts";
import {
  BOLTZMANN,
  builtinPotential,
  bulk,
  evaluate,
  lennardJones,
  molecularDynamics,
  readPotential,
  type Model,
  type Structure,
} from "../lib/index.ts";
import { runLammps } from "./lammps.ts";
import { median, medianTime, milliseconds, type Row } from "./measure.ts";

const potentialFile = (name: string): string =>
  join(process.env.LAMMPS_POTENTIALS ?? "/usr/share/lammps/potentials", name);
const ROUNDS = 3;

interface Case {
  name: string;
  structure: Structure;
  model: Model;
  /** LAMMPS's commands. The skins and the rebuilds are those of its own benchmarks. */
  commands: string[];
  mass: number;
  temperature: number;
  timestep: number;
  steps: number;
}

const CHECKED = "neigh_modify every 1 delay 5 check yes";

/** LAMMPS's benchmarks, with 32,000 atoms. The melt is its reduced one, in the units of argon. */
function cases(): Case[] {
  const [epsilon, sigma] = [0.0104, 3.4];
  const silicon = {
    structure: bulk("Si", { a: 5.431, cubic: true }).repeat([20, 20, 10]),
    mass: 28.085,
    temperature: 1000,
    timestep: 1,
    steps: 200,
  };
  return [
    {
      name: "Lennard-Jones melt",
      structure: bulk("Ar", { a: sigma * Math.cbrt(4 / 0.8442), cubic: true }).repeat(20),
      model: lennardJones({ epsilon, sigma, cutoff: 2.5 * sigma, truncation: "plain" }),
      commands: [
        `pair_style lj/cut ${2.5 * sigma}`,
        `pair_coeff 1 1 ${epsilon} ${sigma}`,
        `neighbor ${0.3 * sigma} bin`,
        "neigh_modify every 20 delay 0 check no",
      ],
      ...{ mass: 39.948, temperature: (1.44 * epsilon) / BOLTZMANN, timestep: 10.73, steps: 200 },
    },
    {
      name: "EAM Cu",
      structure: bulk("Cu", { a: 3.615, cubic: true }).repeat(20),
      model: readPotential(potentialFile("Cu_u3.eam")),
      commands: ["pair_style eam", `pair_coeff 1 1 ${potentialFile("Cu_u3.eam")}`, "neighbor 1.0 bin", CHECKED],
      ...{ mass: 63.546, temperature: 1600, timestep: 5, steps: 200 },
    },
    ...[
      ["Tersoff Si", "tersoff"],
      ["Stillinger-Weber Si", "sw"],
    ].map(([name, style]) => ({
      name,
      model: readPotential(potentialFile(`Si.${style}`)),
      commands: [
        `pair_style ${style}`,
        `pair_coeff * * ${potentialFile(`Si.${style}`)} Si`,
        "neighbor 1.0 bin",
        CHECKED,
      ],
      ...silicon,
    })),
    {
      name: "AIREBO diamond",
      structure: bulk("C", { a: 3.56, cubic: true }).repeat([20, 20, 10]),
      model: builtinPotential("airebo"),
      commands: [
        "pair_style airebo 3.0 1 1",
        `pair_coeff * * ${potentialFile("CH.airebo")} C`,
        "neighbor 0.5 bin",
        CHECKED,
      ],
      ...{ mass: 12.011, temperature: 600, timestep: 0.5, steps: 10 },
    },
  ];
}

/** Million atom-steps a second: ours on one thread and on two, for the whole call, and LAMMPS's for its loop alone. */
async function speedsOf(
  { structure: cold, model, commands, mass, temperature, timestep, steps }: Case,
  threadCounts: number[],
): Promise<number[]> {
  const { structure } = molecularDynamics(cold, model, { steps: 2, timestep, initialTemperature: temperature });
  const times: number[][] = [[], ...threadCounts.map(() => [])];
  for (let round = 0; round < ROUNDS; round++) {
    const run = [...commands, "fix 1 all nve", `timestep ${timestep / 1000}`, `run ${steps}`];
    const { log } = runLammps({ program: "lmp", structure, elements: [structure.species[0]], mass, commands: run });
    times[0].push(1000 * Number(/Loop time of (\S+)/.exec(log)![1]));
    for (const [k, threads] of threadCounts.entries())
      times[k + 1].push(await milliseconds(() => molecularDynamics(structure, model, { steps, timestep, threads })));
  }
  return times.map((list) => (structure.atomCount * steps) / (1000 * median(list)));
}

export async function benchDynamics(): Promise<Row[]> {
  const unit = "M/s";
  const rows: Row[] = [];
  let product = 1;
  for (const job of cases()) {
    const isAirebo = job.name.startsWith("AIREBO");
    const [peer, one, two] = await speedsOf(job, isAirebo ? [1] : [1, 2]);
    rows.push({
      quantity: `${job.name}, atom-steps`,
      ours: one,
      peer: { name: "LAMMPS", value: peer },
      unit,
      target: "0.75 times",
      isMet: one >= 0.75 * peer,
    });
    if (isAirebo) continue;
    rows.push({
      quantity: "  on two threads",
      ours: two,
      peer: { name: "one", value: one },
      unit,
      target: "1.6 times",
      isMet: two >= 1.6 * one,
    });
    product *= one / peer;
  }
  return [
    ...rows,
    { quantity: "geometric mean over LAMMPS", ours: product ** 0.25, unit: "", target: "1.0", isMet: product >= 1 },
  ];
}

/** In a process of its own, so that the peak of its memory is that of this run. */
function runCopper(cells: number[], steps: number): { nanoseconds: number; gigabytes: number } {
  const script = `import { bulk, molecularDynamics, readPotential } from "unitcell";
    const [structure, model] = [bulk("Cu", { a: 3.615, cubic: true }).repeat([${cells}]), readPotential(process.argv[1])];
    const start = performance.now();
    molecularDynamics(structure, model, { steps: ${steps}, timestep: 5, initialTemperature: 1600 });
    const nanoseconds = (1e6 * (performance.now() - start)) / (${steps} * structure.atomCount);
    console.log(JSON.stringify({ nanoseconds, gigabytes: process.resourceUsage().maxRSS * 1024e-9 }));`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", script, potentialFile("Cu_u3.eam")], {
      cwd: packageFile("."),
      encoding: "utf8",
    }),
  );
}

export async function benchSizes(): Promise<Row[]> {
  const [small, large] = [runCopper([30, 30, 28], 40), runCopper([63, 63, 63], 40)];
  const [cell, model] = [bulk("Cu", { cubic: true }), readPotential(potentialFile("Cu_u3.eam"))];
  const microseconds = await medianTime(21, () => {
    for (let call = 0; call < 1000; call++) evaluate(cell, model);
  });
  return [
    {
      quantity: "a million EAM atoms, an atom-step",
      ours: large.nanoseconds,
      peer: { name: "100,000", value: small.nanoseconds },
      unit: "ns",
      target: "at most 1.3 times",
      isMet: large.nanoseconds <= 1.3 * small.nanoseconds,
    },
    { quantity: "  peak memory", ours: large.gigabytes, unit: "GB", target: "under 1.5", isMet: large.gigabytes < 1.5 },
    { quantity: "evaluate, 4 EAM atoms", ours: microseconds, unit: "µs", target: "under 50", isMet: microseconds < 50 },
  ];
}
