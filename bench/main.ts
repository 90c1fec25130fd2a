// `npm run bench`, or `npm run bench -- NAME…` for some groups. Run it on a machine that is otherwise idle.
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { checkChoice } from "../lib/core/options.ts";
import { benchBridging } from "./bridging.ts";
import { benchBeams } from "./beams.ts";
import { benchCrack } from "./crack.ts";
import { benchDynamics, benchSizes } from "./dynamics.ts";
import { benchElastic } from "./elastic.ts";
import { benchElectronic } from "./electronic.ts";
import { benchFiles } from "./files.ts";
import { benchKernel } from "./kernel.ts";
import type { Row } from "./measure.ts";
import { benchOfdft } from "./ofdft.ts";
import { benchQuasicontinuum } from "./quasicontinuum.ts";
import { benchQuantum } from "./quantum.ts";
import { benchReconstruction } from "./reconstruction.ts";
import { benchShells } from "./shells.ts";
import { benchQueue, benchSweeps } from "./sweeps.ts";
import { benchTour } from "./tour.ts";
import { benchTransform } from "./transform.ts";
import { benchTubes } from "./tubes.ts";
import { benchVasp } from "./vasp.ts";

const GROUPS: Record<string, () => Promise<Row[]>> = {
  kernel: benchKernel,
  transform: benchTransform,
  ofdft: benchOfdft,
  tour: benchTour,
  dynamics: benchDynamics,
  sizes: benchSizes,
  files: benchFiles,
  vasp: benchVasp,
  beams: benchBeams,
  shells: benchShells,
  tubes: benchTubes,
  crack: benchCrack,
  quantum: benchQuantum,
  reconstruction: benchReconstruction,
  quasicontinuum: benchQuasicontinuum,
  bridging: benchBridging,
  sweeps: benchSweeps,
  queue: benchQueue,
  elastic: benchElastic,
  electronic: benchElectronic,
};

const WIDTHS = [14, 44, 14, 28, 9, 24];
const printLine = (cells: string[]): void =>
  console.log(`| ${cells.map((cell, k) => cell.padEnd(WIDTHS[k])).join(" | ")} |`);

const names = process.argv.slice(2).map((name) => checkChoice("bench", "a group", name, Object.keys(GROUPS)));
if (!process.env.UNITCELL_BENCH_GROUP) {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
  printLine(["Group", "Job", "Ours", "Peer or baseline", "Ours/peer", "Target"]);
  printLine(WIDTHS.map((width) => "-".repeat(width)));
}
for (const name of names.length > 0 ? names : Object.keys(GROUPS)) {
  // A program inherits its parent's peak of memory, so each group gets a fresh one.
  if (names.length !== 1) {
    const env = { ...process.env, UNITCELL_BENCH_GROUP: name };
    execFileSync(process.execPath, [process.argv[1], name], { stdio: "inherit", env });
    continue;
  }
  for (const { quantity, ours, peer, unit, target, isMet } of await GROUPS[name]()) {
    const amount = (value: number): string => `${Number(value.toPrecision(3))} ${unit}`;
    const [other, ratio] = peer ? [`${peer.name} ${amount(peer.value)}`, (ours / peer.value).toPrecision(2)] : ["", ""];
    printLine([
      name,
      quantity,
      amount(ours),
      other,
      ratio,
      ["any", "reported"].includes(target) ? "" : `${target}: ${isMet ? "met" : "MISSED"}`,
    ]);
  }
}
