// A CHGCAR beside pymatgen, the time and memory of a large one, and the MSD of a long XDATCAR.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bulk, writeStructure, type Structure } from "../lib/index.ts";
import { gridField } from "../lib/io/vasp/grid-file.ts";
import { Random } from "../lib/numerics/random.ts";
import { inNode, PYTHON } from "./files.ts";
import { median, under, type Row } from "./measure.ts";

const random = new Random(1);

/** Its values span eight decades and both signs, as those of a slab with vacuum do. */
function chgcar(path: string, size: number, gridCount: number): string {
  const field = (): string => gridField(random.normal() * 10 ** (3 - 8 * random.uniform()));
  const plane = Array.from({ length: size ** 2 / 5 }, () => `${Array.from({ length: 5 }, field).join("")}\n`).join("");
  writeStructure(bulk("Si"), path, { format: "poscar" });
  appendFileSync(path, "\n");
  for (let grid = 0; grid < gridCount; grid++) {
    appendFileSync(path, ` ${size} ${size} ${size}\n`);
    for (let k = 0; k < size; k++) appendFileSync(path, plane);
    for (const atom of [1, 2]) appendFileSync(path, `augmentation occupancies   ${atom}   2\n  0.1E+00  0.2E+00\n`);
  }
  return path;
}

/** In seconds, for the first call in a new process. */
const timeOf = (call: string, path: string, before: string = ""): number =>
  inNode(
    `${before}; const start = performance.now(); ${call}; process.stdout.write(String((performance.now() - start) / 1000))`,
    path,
  );

function besidePymatgen(path: string): Row {
  const theirs = `from pymatgen.io.vasp import Chgcar; import sys, time
start = time.perf_counter(); Chgcar.from_file(sys.argv[1]); print(time.perf_counter() - start)`;
  const runs = Array.from({ length: 5 }, () => [
    timeOf("uc.readGrid(path)", path),
    Number(execFileSync(PYTHON, ["-c", theirs, path])),
  ]);
  const [ours, value] = [0, 1].map((k) => median(runs.map((run) => run[k])));
  const [quantity, peer] = ["CHGCAR, 160³ with spin", { name: "pymatgen", value }];
  return { quantity, ours, peer, unit: "s", target: "3 times pymatgen", isMet: 3 * ours <= value };
}

function* randomWalk(frameCount: number): Generator<Structure> {
  const start = bulk("Cu", { cubic: true }).repeat(5);
  const positions = Float64Array.from(start.positions.flat());
  for (let frame = 0; frame < frameCount; frame++) {
    for (let k = 0; k < positions.length; k++) positions[k] += 0.05 * random.normal();
    yield start.with({ positions }).wrap();
  }
}

export async function benchVasp(): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), "unitcell-bench-"));
  const medianOfThree = (measure: () => number): number => median([measure(), measure(), measure()]);
  try {
    const [large, xdatcar] = [chgcar(join(folder, "CHGCAR-large"), 300, 1), join(folder, "XDATCAR")];
    writeStructure(randomWalk(10_000), xdatcar);
    const memory = inNode(
      "uc.readGrid(path); process.stdout.write(String(process.resourceUsage().maxRSS / 1000))",
      large,
    );
    const msd = (source: string, before?: string): number =>
      medianOfThree(() => timeOf(`uc.meanSquareDisplacement(${source}, { interval: 1 })`, xdatcar, before));
    return [
      besidePymatgen(chgcar(join(folder, "CHGCAR"), 160, 2)),
      under(
        "CHGCAR, 300³",
        medianOfThree(() => timeOf("uc.readGrid(path)", large)),
        10,
        "s",
      ),
      under("CHGCAR, 300³, peak memory", memory, 1000, "MB"),
      under("MSD, 10,000 × 500 atoms in memory", msd("frames", "const frames = [...uc.readTrajectory(path)]"), 3, "s"),
      under("MSD, the same with reading XDATCAR", msd("path"), 3, "s"),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
