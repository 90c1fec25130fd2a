// What Quantum ESPRESSO's pw.x prints.
import { BOHR, GPA_PER_EV_PER_A3, HARTREE } from "../../core/constants.ts";
import { CutOffError, type LineReader } from "../../core/line-reader.ts";
import { outputNumbers, splitFields } from "../../core/parse-numbers.ts";
import { VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { checkAtomCount } from "../format.ts";
import { giveUp, type RunFacts, type RunFormat, type Step } from "../run-format.ts";
import { atomsOfCard, cellOfCard, type Atoms } from "./geometry.ts";
import { FORCE_UNIT, namedAtoms } from "./input.ts";
import type { Card } from "./syntax.ts";

const RYDBERG = HARTREE / 2;
const STRESS_UNIT = (RYDBERG / BOHR ** 3) * GPA_PER_EV_PER_A3;

function readCard(reader: LineReader, heading: string, count: number): Card {
  const card = {
    text: heading.trim(),
    line: reader.lineNumber,
    option: heading.replace(/^\s*\w+|[\s(){}]/g, "").toLowerCase(),
  };
  return {
    ...card,
    rows: Array.from({ length: count }, () => ({
      text: reader.requireFilled(`the end of ${card.text}`),
      line: reader.lineNumber,
    })),
  };
}

/** The three numbers after the last `=` of each of the next lines that have one. */
function readVectors(
  reader: LineReader,
  count: number,
  unit: number,
  what: string,
  onLine?: (line: string) => void,
): Float64Array {
  const vectors = new Float64Array(3 * count);
  for (let row = 0; row < count; row++) {
    const line = reader.requireFilled(what);
    onLine?.(line);
    vectors.set(
      outputNumbers(reader, line.replace(/.*=|[()]/g, " "), 3, what).map((value) => value * unit),
      3 * row,
    );
  }
  return vectors;
}

function readStress(reader: LineReader): number[] {
  const rows = [0, 1, 2].flatMap(() =>
    outputNumbers(
      reader,
      /^(\s*(-?\d*\.\d+|\*+|NaN)){0,3}/.exec(reader.requireFilled("the stress"))![0],
      3,
      "the stress",
    ),
  );
  return VOIGT_PAIRS.map(([a, b]) => 0 - STRESS_UNIT * rows[3 * a + b]);
}

function* readSteps(reader: LineReader, facts: RunFacts): Generator<Step> {
  let [alat, count, threshold, isRelaxing, isFresh, isDynamic] = [NaN, 0, 0, false, false, false];
  let [cell, step, previous]: [Float64Array?, Step?, Step?] = [];
  let atoms = undefined as Atoms | undefined;
  const numberIn = (text: string | undefined, what: string): number => outputNumbers(reader, text ?? "", 1, what)[0];
  const afterEquals = (line: string, what: string): number => numberIn(/=\s*(\S+)/.exec(line)?.[1], what);
  try {
    for (let line; (line = reader.next()) !== undefined;) {
      const text = line.trim().replace(/\s+/g, " ");
      // A step ends where the next geometry is given.
      if (step && /^(CELL_PARAMETERS|ATOMIC_POSITIONS|Program PWSCF|bravais-lattice index)/.test(text)) {
        [previous, step] = [step, undefined];
        yield previous;
      }
      if (text.startsWith("Program PWSCF"))
        [facts.program, facts.isComplete] = [`pw.x ${/v\.(\S+)/.exec(text)?.[1] ?? ""}`.trim(), false];
      else if (text.startsWith("lattice parameter (") || text.startsWith("celldm(1)="))
        alat = BOHR * afterEquals(text, "alat");
      else if (text.startsWith("number of atoms/cell"))
        count = checkAtomCount(reader, afterEquals(text, "the number of atoms"));
      else if (text.startsWith("number of electrons"))
        facts.electronCount = afterEquals(text, "the number of electrons");
      else if (text.startsWith("crystal axes:")) cell = readVectors(reader, 3, alat, "a cell vector");
      else if (/^site n\. atom positions \((alat|a_0) units/.test(text)) {
        const labels: string[] = [];
        const positions = readVectors(reader, count, alat, "a position", (row) =>
          labels.push(splitFields(row)[1] ?? "X"),
        );
        atoms = { labels, positions, fixed: atoms?.labels.length === count ? atoms.fixed : [] };
      } else if (text.startsWith("CELL_PARAMETERS")) cell = cellOfCard(reader, readCard(reader, text, 3), alat);
      else if (text.startsWith("ATOMIC_POSITIONS") && cell && !text.includes(":"))
        atoms = atomsOfCard(reader, readCard(reader, text, count), count, cell, alat);
      else if (/^!+ ?total energy/.test(text)) {
        if (!cell || !atoms) return reader.fail("an energy comes before the cell and the positions.");
        const energy = RYDBERG * afterEquals(text, "the energy");
        isFresh = true;
        // A hybrid functional prints several energies of one geometry.
        step = {
          ...namedAtoms(atoms),
          positions: atoms.positions,
          cell,
          energy,
          freeEnergy: energy,
          isConverged: true,
        };
      } else if (/^((scf )?convergence threshold|new conv_thr) =/.test(text))
        threshold = Math.max(threshold, afterEquals(text, "the threshold"));
      else if (step && isFresh && text.startsWith("estimated scf accuracy")) {
        // With scf_must_converge off, pw.x prints an energy that has not converged like any other.
        isFresh = false;
        if (threshold > 0 && Number(/< ?(\S+)/.exec(text)?.[1]) > 1.1 * threshold + 1e-8) step.isConverged = false;
      } else if (step && text.startsWith("Forces acting on atoms")) {
        while (!/^\s*atom\s/.test(reader.peek() ?? "atom ")) reader.next();
        step.forces = readVectors(reader, count, FORCE_UNIT, "a force");
      } else if (step && text.startsWith("total stress")) step.stress = readStress(reader);
      else if (/^(the Fermi energy is|highest occupied)/.test(text))
        facts.fermiEnergy = numberIn(/(?:is|:) ?(-?[\d.*]+)/.exec(text)?.[1], "the Fermi energy");
      else if (text.startsWith("convergence NOT achieved"))
        giveUp(facts, `Line ${reader.lineNumber}: the electrons did not converge.`);
      else if (/^(The maximum number of steps has been reached|bfgs failed)/.test(text) && isRelaxing)
        giveUp(facts, "The relaxation stopped before it converged.");
      else if (/^(BFGS Geometry Optimization|Damped Dynamics)/.test(text)) isRelaxing = true;
      else if (/^(nstep|force convergence threshold) =/.test(text)) isDynamic = true;
      else if (text.startsWith("JOB DONE")) facts.isComplete = true;
    }
  } catch (error) {
    if (!(error instanceof CutOffError) && (reader.hasMore() || /gzip/.test(String(error)))) throw error;
    // The step that was being printed is not complete.
    return;
  }
  const isWhole =
    facts.isComplete ||
    (previous ? !previous.forces === !step?.forces && !previous.stress === !step?.stress : !isDynamic || step?.forces);
  if (step && isWhole) yield step;
}

export const espressoOutput: RunFormat = {
  fileNames: /\.pwo$/i,
  recognizes: (reader) => reader.sees(/Program\s+PWSCF/, 500),
  readSteps,
};
