import { execFileSync } from "node:child_process";
import { ase } from "./needs.ts";

/** Runs a script that defines `answer(question)`, and gives the answer to each question. Both are JSON. */
export function askPython(script: string, questions: unknown[], python = ase): any[] {
  const main = `${script}\nimport json, sys\nprint(json.dumps([answer(q) for q in json.load(sys.stdin)], default=lambda x: x.tolist()))`;
  const options = { input: JSON.stringify(questions), encoding: "utf8", maxBuffer: 1 << 28 } as const;
  return JSON.parse(execFileSync(python.path!, ["-W", "ignore", "-c", main], options));
}

/** A structure as spglib takes it. */
export const spglibCell = (structure) => [
  structure.cell,
  structure.fractional,
  structure.species.map((symbol) => structure.species.indexOf(symbol) + 1),
];
