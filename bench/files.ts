// Reading files beside ASE, and the memory that a file of 1 GB takes.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bulk, randomAlloy, writeStructure, type Structure } from "../lib/index.ts";
import { Random } from "../lib/numerics/random.ts";
import { median, type Row } from "./measure.ts";

export const PYTHON = process.env.UNITCELL_PYTHON ?? "python3";
const LIBRARY = JSON.stringify(new URL("../lib/index.js", import.meta.url).href);
const random = new Random(1);

/** A warm alloy, with as many digits as simulation programs print. */
function snapshot(cells: number[]): Structure {
  const crystal = randomAlloy(bulk("Cu", { cubic: true }).repeat(cells), { Ni: 0.5 }).sort();
  const noisy = (rows: readonly (readonly number[])[]): number[][] =>
    rows.map((row) => row.map((value) => Number((value + 0.1 * random.normal()).toFixed(8))));
  return crystal.with({
    positions: noisy(crystal.positions),
    columns: { forces: noisy(crystal.positions.map(() => [0, 0, 0])) },
  });
}

/** Ten frames of 100,000 atoms, as LAMMPS writes them: with six digits, and not in the order of their ids. */
function lammpsDump(folder: string): string {
  const script = `units metal
    lattice fcc 5.3
    region box block 0 25 0 25 0 40
    create_box 1 box
    create_atoms 1 box
    mass 1 39.95
    pair_style lj/cut 6
    pair_coeff * * 0.01 3.4
    velocity all create 100 1
    fix 1 all nve
    run 5
    dump 1 all custom 2 a.dump id type x y z vx vy vz
    run 20`;
  execFileSync("lmp", ["-screen", "none"], { cwd: folder, input: script });
  return join(folder, "a.dump");
}

/** What a script prints, in a new process that has loaded the library. */
export const inNode = (code: string, path: string): number =>
  Number(
    execFileSync(process.execPath, [
      "--input-type=module",
      "-e",
      `import * as uc from ${LIBRARY}; const path = process.argv[1]; ${code}`,
      path,
    ]),
  );

/** The first reading of a file by each program, in a new process and without the time that loading the program takes. */
function readingRow(quantity: string, path: string, format: string): Row {
  const theirs = `import ase.io, ase.io.extxyz, ase.io.vasp, ase.io.lammpsrun, sys, time
start = time.perf_counter(); ase.io.read(sys.argv[1], ":", format="${format}"); print(1000 * (time.perf_counter() - start))`;
  const runs = Array.from({ length: 5 }, () => [
    inNode(
      "const start = performance.now(); [...uc.readTrajectory(path)]; console.log(performance.now() - start)",
      path,
    ),
    Number(execFileSync(PYTHON, ["-c", theirs, path])),
  ]);
  const [ours, value] = [0, 1].map((k) => median(runs.map((run) => run[k])));
  return { quantity, ours, peer: { name: "ASE", value }, unit: "ms", target: "3 times ASE", isMet: 3 * ours <= value };
}

function memoryRow(
  quantity: string,
  path: string,
  parts: [head: string, frame: string, tail: string],
  call: string,
): Row {
  appendFileSync(path, parts[0]);
  while (statSync(path).size < 1e9) appendFileSync(path, parts[1]);
  appendFileSync(path, parts[2]);
  const ours = inNode(`${call}; process.stdout.write(String(process.resourceUsage().maxRSS / 1000))`, path);
  rmSync(path);
  return { quantity, ours, unit: "MB", target: "under 300 MB", isMet: ours < 300 };
}

function vasprunParts({ species, cell, fractional }: Structure): [string, string, string] {
  const varray = (name: string, rows: readonly (readonly number[])[]): string =>
    `<varray name="${name}" >\n${rows.map((row) => `   <v> ${row.map((value) => value.toFixed(8).padStart(16)).join(" ")} </v>\n`).join("")}</varray>\n`;
  const atoms = species.map((symbol) => `<rc><c>${symbol}</c><c>1</c></rc>\n`).join("");
  const geometry = `<structure>\n<crystal>\n${varray("basis", cell!)}</crystal>\n${varray("positions", fractional)}</structure>\n`;
  const energy = `<energy>\n<i name="e_fr_energy"> -1.0 </i>\n<i name="e_0_energy"> -1.0 </i>\n</energy>\n`;
  return [
    `<modeling>\n<atominfo>\n<array name="atoms">\n<set>\n${atoms}</set>\n</array>\n</atominfo>\n`,
    `<calculation>\n${geometry}${varray("forces", fractional)}${varray("stress", cell!)}${energy}</calculation>\n`.repeat(
      100,
    ),
    "</modeling>\n",
  ];
}

export async function benchFiles(): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), "unitcell-bench-"));
  const [large, small] = [snapshot([25, 25, 40]), snapshot([4, 4, 4])];
  const written = (name: string, frames: Structure[]): string => (
    writeStructure(frames, join(folder, name)),
    join(folder, name)
  );
  try {
    const [xyz, xdatcar, dump] = [
      written("a.xyz", [large]),
      written("XDATCAR", new Array(4000).fill(small.with({ columns: { forces: null } }))),
      lammpsDump(folder),
    ];
    const repeated = (path: string): [string, string, string] => ["", readFileSync(path, "utf8"), ""];
    return [
      readingRow("extended XYZ, 100,000 atoms", xyz, "extxyz"),
      readingRow("XDATCAR, 4,000 × 256 atoms", xdatcar, "vasp-xdatcar"),
      readingRow("dump, 10 × 100,000 atoms", dump, "lammps-dump-text"),
      memoryRow("1 GB of extended XYZ", join(folder, "big.xyz"), repeated(xyz), "uc.readStructure(path)"),
      memoryRow("1 GB of XDATCAR", join(folder, "XDATCAR-big"), repeated(xdatcar), "uc.readStructure(path)"),
      memoryRow("1 GB of dump", join(folder, "big.dump"), repeated(dump), "uc.readStructure(path)"),
      memoryRow("1 GB of vasprun.xml", join(folder, "vasprun.xml"), vasprunParts(small), "uc.readCalculation(path)"),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
