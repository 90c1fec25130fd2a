import { execFileSync } from "node:child_process";
import { packageFile } from "../lib/core/package-files.ts";
import { medianTime, type Row } from "./measure.ts";

export async function benchTour(): Promise<Row[]> {
  const args = [packageFile("dist/kernel/cli.js"), "run", packageFile("notebooks/tutorials/tour.ipynb")];
  const seconds = (await medianTime(3, () => execFileSync(process.execPath, args))) / 1000;
  return [{ quantity: "the tour", ours: seconds, unit: "s", target: "under 30", isMet: seconds < 30 }];
}
