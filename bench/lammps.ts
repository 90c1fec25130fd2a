// Runs LAMMPS on a structure. The tests use it too.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Structure } from "../lib/index.ts";

/** The cell must be lower triangular. Types are numbered in the order of `elements`. */
function dataFile(structure: Structure, elements: readonly string[], mass: number): string {
  const [[x], [xy, y], [xz, yz, z]] = structure.cell!;
  const velocities = structure.columnNames.includes("velocities") ? structure.column<number[]>("velocities") : [];
  return [
    `atoms\n\n${structure.atomCount} atoms\n${elements.length} atom types`,
    `0 ${x} xlo xhi\n0 ${y} ylo yhi\n0 ${z} zlo zhi${xy || xz || yz ? `\n${xy} ${xz} ${yz} xy xz yz` : ""}`,
    `\nMasses\n\n${elements.map((_, k) => `${k + 1} ${mass}`).join("\n")}\n\nAtoms\n`,
    ...structure.positions.map(
      (position, atom) => `${atom + 1} ${elements.indexOf(structure.species[atom]) + 1} ${position.join(" ")}`,
    ),
    ...(velocities.length > 0 ? ["\nVelocities\n"] : []),
    ...velocities.map((velocity, atom) => `${atom + 1} ${velocity.map((part) => 1000 * part).join(" ")}`),
    "",
  ].join("\n");
}

export interface LammpsJob {
  program: string;
  structure: Structure;
  elements: readonly string[];
  mass?: number;
  /** What follows `read_data`, in metal units. */
  commands: string[];
}

/** Gives the log, and the text of the file `dump` if the commands write one. */
export function runLammps({ program, structure, elements, mass = 1, commands }: LammpsJob): {
  log: string;
  dump: string;
} {
  const cwd = mkdtempSync(join(tmpdir(), "unitcell-lammps-"));
  try {
    writeFileSync(join(cwd, "data"), dataFile(structure, elements, mass));
    writeFileSync(join(cwd, "dump"), "");
    const boundary = structure.pbc.map((isPeriodic) => (isPeriodic ? "p" : "f")).join(" ");
    const input = ["units metal", `boundary ${boundary}`, "read_data data", ...commands, ""].join("\n");
    const log = execFileSync(program, ["-nocite", "-log", "none"], {
      cwd,
      input,
      encoding: "utf8",
      env: { ...process.env, OMP_NUM_THREADS: "1" },
    });
    return { log, dump: readFileSync(join(cwd, "dump"), "utf8") };
  } catch (error) {
    throw new Error(`LAMMPS failed: ${(error as { stdout?: string }).stdout?.slice(-600) ?? error}`, { cause: error });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The rows of numbers under the log's last `Step` heading. */
export const thermoOf = (log: string): number[][] =>
  log
    .split(/^\s*Step .*\n/m)
    .at(-1)!
    .split("\nLoop time")[0]
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((row) => !row.some(Number.isNaN));
