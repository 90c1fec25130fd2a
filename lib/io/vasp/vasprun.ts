// The ionic steps of VASP's vasprun.xml.
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { outputNumbers, parseLogical, splitFields } from "../../core/parse-numbers.ts";
import { determinant3, multiplyRows, VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { giveUp, type RunFacts, type RunFormat, type Step } from "../run-format.ts";
import { XmlScanner } from "../xml-scanner.ts";
import { fixedAlongAxes, symbolOf } from "./cell-header.ts";

/** What has been read of the run, and of the step at hand. */
interface State {
  species: readonly string[];
  settings: Map<string, number>;
  fixed?: boolean[];
  step: Partial<Step>;
  iterations: number;
  /** E(σ → 0) less the free energy, in the last electronic iteration. */
  smearing?: number;
}

const SETTINGS = ["NELM", "NELECT", "PSTRESS", "NSW", "IBRION", "EDIFF"];
/** The elements that may be in a step, or for a machine-learned force field stand for one. */
const STEP_PARTS = ["scstep", "structure", "varray", "energy", "dos"];

function readRows(xml: XmlScanner, count: number, what: string): Float64Array {
  const rows = new Float64Array(3 * count);
  let row = 0;
  for (const name of xml.children())
    if (name === "v" && row++ < count) rows.set(outputNumbers(xml.reader, xml.content(), 3, what), 3 * row - 3);
  return row === count ? rows : xml.reader.fail(`expected ${count} rows for ${what}, but there are ${row}.`);
}

/** The first value of each of some names, anywhere within the present element. */
function readNamed(
  xml: XmlScanner,
  names: readonly string[],
  found: Map<string, number> = new Map(),
): Map<string, number> {
  for (const child of xml.children()) {
    const name = xml.attribute("name") ?? "";
    if (child === "separator") readNamed(xml, names, found);
    else if (child === "i" && names.includes(name) && !found.has(name))
      found.set(name, outputNumbers(xml.reader, xml.content(), 1, name)[0]);
  }
  return found;
}

export function readSpecies(xml: XmlScanner): readonly string[] {
  const species: string[] = [];
  const childrenNamed = function* (wanted: string): Generator<void> {
    for (const name of xml.children()) if (name === wanted) yield;
  };
  const readSet = (): void => {
    for (const row = childrenNamed("rc"); !row.next().done;) {
      const [symbol] = Array.from(childrenNamed("c"), () => symbolOf(xml.content().trim()));
      // Some versions cut xenon's and zirconium's symbols short.
      species.push({ X: "Xe", r: "Zr" }[symbol] ?? symbol);
    }
  };
  for (const name of xml.children())
    if (name === "array" && xml.attribute("name") === "atoms")
      for (const part of xml.children()) if (part === "set") readSet();
  return Object.freeze(species);
}

export function readGeometry(xml: XmlScanner, state: Pick<State, "species" | "step" | "fixed">): void {
  let cell: Float64Array | undefined;
  for (const child of xml.children()) {
    const name = xml.attribute("name");
    if (child === "crystal") {
      for (const part of xml.children())
        if (part === "varray" && xml.attribute("name") === "basis") cell = readRows(xml, 3, "a cell vector");
    } else if (name === "positions" && cell) {
      state.step = { cell, positions: multiplyRows(readRows(xml, state.species.length, "a position"), cell) };
    } else if (name === "selective") {
      const flags = Array.from(xml.children(), () => splitFields(xml.content()).map(parseLogical)).flat();
      if (flags.length !== 3 * state.species.length || flags.includes(undefined))
        xml.reader.fail("selective dynamics needs T or F three times for each atom.");
      if (cell)
        state.fixed = fixedAlongAxes(
          xml.reader,
          flags.map((isFree) => !isFree),
          cell,
        );
    }
  }
}

function finishStep(xml: XmlScanner, state: State): Step {
  const energies = readNamed(xml, ["e_fr_energy", "e_0_energy"]);
  const { species, settings, fixed, step, iterations, smearing } = state;
  if (!step.cell || !step.positions || energies.size < 2)
    return xml.reader.fail("the step that ends here lacks its structure or its energy.");
  // Here the free energy includes the P V of PSTRESS, and before VASP 6.1 the entry for E(σ → 0) holds something else.
  const work = ((settings.get("PSTRESS") ?? 0) / 10 / GPA_PER_EV_PER_A3) * Math.abs(determinant3(step.cell));
  const freeEnergy = energies.get("e_fr_energy")! - work;
  Object.assign(state, { step: {}, iterations: 0, smearing: undefined });
  const most = settings.get("NELM") ?? Infinity;
  return {
    ...step,
    cell: step.cell,
    positions: step.positions,
    species,
    columns: { fixed: fixed && { width: 3, values: fixed } },
    energy: freeEnergy + (smearing ?? 0),
    freeEnergy,
    isConverged: iterations < most || most === 1 || settings.get("EDIFF") === 0,
  };
}

/** Reads the present element if it is part of a step, and gives the step that it completes. */
function readPart(xml: XmlScanner, state: State, facts: RunFacts): Step | undefined {
  const [part, name] = [xml.name, xml.attribute("name")];
  if (part === "energy") return finishStep(xml, state);
  if (part === "structure" && name !== "primitive_cell") readGeometry(xml, state);
  else if (part === "dos" && xml.attribute("comment") !== "kpoints_opt")
    facts.fermiEnergy = readNamed(xml, ["efermi"]).get("efermi");
  else if (part === "varray" && name === "forces") state.step.forces = readRows(xml, state.species.length, "a force");
  else if (part === "varray" && name === "stress") {
    const kilobars = readRows(xml, 3, "the stress");
    state.step.stress = VOIGT_PAIRS.map(([a, b]) => 0 - kilobars[3 * a + b] / 10);
  } else if (part === "scstep") {
    state.iterations++;
    for (const child of xml.children()) {
      if (child !== "energy") continue;
      // The first iterations may overflow without harm.
      const [warnings, energies] = [xml.reader.warnings.length, readNamed(xml, ["e_fr_energy", "e_0_energy"])];
      xml.reader.warnings.length = warnings;
      state.smearing = energies.get("e_0_energy")! - energies.get("e_fr_energy")!;
    }
  }
  return undefined;
}

function* readSteps(reader: LineReader, facts: RunFacts): Generator<Step> {
  const [xml, state]: [XmlScanner, State] = [
    new XmlScanner(reader),
    { species: [], settings: new Map(), step: {}, iterations: 0 },
  ];
  let count = 0;
  facts.program = "VASP";
  xml.advance();
  for (const child of xml.children()) {
    if (child === "generator")
      for (const entry of xml.children())
        facts.program += entry === "i" && xml.attribute("name") === "version" ? ` ${xml.content().trim()}` : "";
    else if (child === "parameters") facts.electronCount = readNamed(xml, SETTINGS, state.settings).get("NELECT");
    else if (child === "atominfo") state.species = readSpecies(xml);
    for (const part of child === "calculation" ? xml.children() : [child]) {
      const step = STEP_PARTS.includes(part) ? readPart(xml, state, facts) : undefined;
      if (!step) continue;
      if (Number.isNaN(step.energy) && !Number.isNaN(step.freeEnergy))
        reader.warn("the last electronic iteration has no usable energy, so E(σ → 0) is NaN.");
      count++;
      yield step;
    }
  }
  facts.isComplete = true;
  const [most, algorithm] = [state.settings.get("NSW") ?? 0, state.settings.get("IBRION") ?? 0];
  if (most > 1 && count >= most && algorithm >= 1 && algorithm <= 3)
    giveUp(facts, `The relaxation used all its NSW = ${most} steps, and may not have converged.`);
}

export const vasprun: RunFormat = {
  fileNames: /vasprun.*\.xml$/i,
  recognizes: (reader) => reader.sees(/<modeling>/, 10),
  readSteps,
};
