// The ionic steps and the elastic tensor of VASP's OUTCAR.
import type { LineReader } from "../../core/line-reader.ts";
import { outputNumbers, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { checkAtomCount } from "../format.ts";
import { giveUp, type RunFacts, type RunFormat, type Step } from "../run-format.ts";
import { elementOfPotential } from "./cell-header.ts";

/** Where VASP's order xx yy zz xy yz zx has Voigt's components. */
const VOIGT_PLACES = [0, 1, 2, 4, 5, 3];

/** How the lines that matter start. */
const MARK =
  /^\s*(vasp\.\d|POTCAR:|ions\s+per\s+type|NELECT\s|NELM\s|NSW\s|IBRION\s|E-fermi|-+\s*Iteration|-+\s*aborting|in\s+kB|direct\s+lattice|position\s+of\s+ions\s+in\s+cart|POSITION\s|(?:ML\s+)?FREE\s+ENERGIE|(?:SYMMETRIZED\s+|TOTAL\s+)?ELASTIC\s+MODULI\s+\(|reached\s+required|General\s+timing)/;

function readRows(reader: LineReader, count: number, width: number, what: string): number[][] {
  return Array.from({ length: count }, () => outputNumbers(reader, reader.requireFilled(what), width, what));
}

function skipRule(reader: LineReader): void {
  while (!reader.require("a table").includes("---"));
}

/** In GPa and Voigt's order. */
function readModuli(reader: LineReader): number[][] {
  skipRule(reader);
  const rows = VOIGT_PLACES.map(() =>
    outputNumbers(
      reader,
      reader.requireFilled("the elastic moduli").replace(/^\s*[XYZ]{2}/, ""),
      6,
      "an elastic modulus",
    ),
  );
  return VOIGT_PLACES.map((i) => VOIGT_PLACES.map((j) => (rows[i][j] + rows[j][i]) / 20 + 0));
}

function speciesOf(reader: LineReader, line: string, potentials: string[]): readonly string[] {
  const counts = splitFields(line.replace(/.*=/, "")).map((field) =>
    checkAtomCount(reader, requireNumber(reader, field, "the number of ions")),
  );
  checkAtomCount(
    reader,
    counts.reduce((sum, count) => sum + count, 0),
  );
  if (potentials.length < counts.length)
    reader.fail(
      `there are ${counts.length} kinds of ions, but only ${potentials.length} lines that start with "POTCAR:".`,
    );
  return Object.freeze(counts.flatMap((count, kind) => new Array(count).fill(potentials[kind])));
}

/** The two energies under the heading that ends a step. */
function readEnergies(reader: LineReader): Pick<Step, "energy" | "freeEnergy"> {
  skipRule(reader);
  const [freeEnergy, energy] = [/TOTEN\s*=\s*([^\se]+)\s*eV/, /sigma->0\)\s*=\s*(\S+)/].map((pattern) => {
    const [, text] =
      pattern.exec(reader.requireFilled("the energy")) ?? reader.fail("expected the energy of the step.");
    // Only a line with another after it is sure to be whole.
    if (reader.peek() === undefined) reader.require("the end of the energy");
    return outputNumbers(reader, text, 1, "the energy")[0];
  });
  return { energy, freeEnergy };
}

function* readSteps(reader: LineReader, facts: RunFacts): Generator<Step> {
  const [potentials, settings]: [string[], Map<string, number>] = [[], new Map()];
  let [species, cell, positions]: [(readonly string[])?, Float64Array?, Float64Array?] = [];
  let step: Partial<Step> = {};
  let [iteration, isAborted, isRelaxed] = [0, false, false];
  // In training, the force field's prediction for a geometry is followed by the DFT result.
  let predicted: Step | undefined;
  for (let line; (line = reader.next()) !== undefined;) {
    const mark = MARK.exec(line)?.[1]
      .replace(/^-+\s*/, "")
      .split(/\s+/)[0];
    if (mark === undefined) continue;
    const valueOf = (name: string): number =>
      outputNumbers(reader, new RegExp(`${name}\\s*[=:]\\s*([^\\s;]+)`).exec(line!)?.[1] ?? "", 1, name)[0];
    if (mark.startsWith("vasp."))
      [facts.program, facts.isComplete, potentials.length] = [
        `VASP ${/\d[\d.]*\d/.exec(line)?.[0] ?? ""}`.trim(),
        false,
        0,
      ];
    else if (mark === "POTCAR:")
      potentials.push(elementOfPotential(line) ?? reader.fail("this line names no element."));
    else if (mark === "ions") species = speciesOf(reader, line, potentials);
    else if (["NELECT", "NELM", "NSW", "IBRION"].includes(mark) && /^\s*\w+\s*=\s*-?[\d.]+(;|\s|$)/.test(line)) {
      facts.electronCount = settings.set(mark, valueOf(mark)).get("NELECT");
    } else if (mark === "E-fermi") facts.fermiEnergy = valueOf(mark);
    else if (mark === "Iteration") [iteration, isAborted] = [Number(/\(\s*(\d+)\)/.exec(line)?.[1]), false];
    else if (mark === "aborting") isAborted = /not\s+reached/.test(line);
    else if (mark === "in") {
      const kilobars = outputNumbers(reader, line.replace(/.*kB/, ""), 6, "the stress");
      step.stress = VOIGT_PLACES.map((place) => 0 - kilobars[place] / 10);
    } else if (mark === "direct")
      cell = Float64Array.from(readRows(reader, 3, 6, "a cell vector").flatMap((row) => row.slice(0, 3)));
    else if (mark === "position" && species)
      positions = Float64Array.from(readRows(reader, species.length, 3, "a position").flat());
    else if (mark === "POSITION" && species && line.includes("TOTAL-FORCE")) {
      skipRule(reader);
      const rows = readRows(reader, species.length, 6, "a position and force");
      [positions, step.forces] = [0, 3].map((start) =>
        Float64Array.from(rows.flatMap((row) => row.slice(start, start + 3))),
      );
    } else if (line.includes("ENERGIE")) {
      if (!species || !cell || !positions)
        return reader.fail("an energy comes before the ions, the cell or the positions.");
      const most = settings.get("NELM") ?? Infinity;
      const done = {
        ...step,
        ...readEnergies(reader),
        species,
        cell,
        positions,
        isConverged: mark === "ML" || !(isAborted || (iteration >= most && most > 1)),
      };
      if (predicted && (mark === "ML" || predicted.positions.join() !== positions.join())) yield predicted;
      [predicted, step] = [mark === "ML" ? done : undefined, {}];
      if (!predicted) yield done;
    } else if (line.includes("MODULI")) facts[mark === "TOTAL" ? "stiffness" : "clampedStiffness"] = readModuli(reader);
    else if (mark === "reached") isRelaxed = true;
    else if (mark === "General") facts.isComplete = true;
  }
  if (predicted) yield predicted;
  const algorithm = settings.get("IBRION") ?? 0;
  if (facts.isComplete && !isRelaxed && algorithm >= 1 && algorithm <= 3 && (settings.get("NSW") ?? 0) > 1)
    giveUp(facts, "The relaxation stopped before it converged.");
}

export const outcar: RunFormat = {
  fileNames: /OUTCAR/i,
  recognizes: (reader) => reader.sees(/^\s*vasp\.\d/, 10),
  readSteps,
};
