import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { onInterrupt } from "../../core/interrupt.ts";
import type { Calculation } from "../../io/calculation.ts";
import { withProgress } from "../../present/progress.ts";
import { LineProcess } from "../line-process.ts";
import { finishedRun } from "./run-cache.ts";

function causeOfFailure(program: string, output: string, ending: string): string {
  if (ending.includes("ENOENT"))
    return `there is no program ${program}. Install Quantum ESPRESSO, or give the path of pw.x as the command option`;
  const complaint = /%{20,}\n([^]*?)\n *%{20,}/.exec(output)?.[1];
  if (complaint) return `pw.x stopped: ${complaint.trim().replace(/\s+/g, " ")}`;
  if (output.includes("JOB DONE"))
    return "the electrons did not converge. Try electrons: { mixing_beta: 0.3, electron_maxstep: 200 }, or a wider smearing";
  return `${program} did not finish: ${ending}`;
}

/** Runs pw.x in a scratch folder. If it fails, the folder stays, and the error names it. */
export function runPw(
  command: readonly string[],
  input: string,
  pseudopotentials: readonly string[],
): { run: Calculation; output: string } {
  const folder = mkdtempSync(join(tmpdir(), "unitcell-pw-"));
  const discard = (): void => rmSync(folder, { recursive: true, force: true });
  const withdraw = onInterrupt(discard);
  for (const path of pseudopotentials) copyFileSync(path, join(folder, basename(path)));
  writeFileSync(join(folder, "run.pwi"), input);
  const program = basename(command[0]) === command[0] ? command[0] : resolve(command[0]);
  const child = new LineProcess(program, [...command.slice(1), "-in", "run.pwi"], folder);
  const spare = onInterrupt(() => child.stop());
  let [output, note] = ["", "starting"];
  const ending = withProgress("pw.x", (progress) => {
    for (;;) {
      const reply = child.listen(() => progress.update(NaN, note));
      if ("ending" in reply) return reply.ending;
      output += `${reply.line}\n`;
      if (reply.line.includes("estimated scf accuracy")) note = reply.line.trim().replace(/\s+/g, " ");
    }
  });
  spare();
  withdraw();
  const path = join(folder, "run.pwo");
  writeFileSync(path, output);
  const run = finishedRun(path);
  if (!run)
    throw new Error(
      `quantumEspresso: ${causeOfFailure(command[0], output, ending).replace(/\.$/, "")}. The input and the output are in ${folder}.`,
    );
  discard();
  return { run, output };
}
