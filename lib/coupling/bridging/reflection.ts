import { checkNumbers, checkPositive, describeValue } from "../../core/checks.ts";
import { ACCELERATION_UNIT, N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { addScaled } from "../../numerics/arrays.ts";
import { plot, type Chart } from "../../present/plot.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Definition } from "./model/definition.ts";
import { densityOf } from "./model/lattice.ts";
import { layoutOf } from "./model/layout.ts";
import { SheetForces } from "./model/sheet-forces.ts";
import { Motion, type Forces } from "./motion/motion.ts";
import { checkProblem, type Problem } from "./problem.ts";
import { checkTimestep, COUPLING_OPTIONS, couplingOf, USUAL_TIMESTEP, type CouplingOptions } from "./runs/settings.ts";

const COUPLED_MODES = ["three-layer", "conventional"] as const;
type CoupledMode = (typeof COUPLED_MODES)[number];

export interface ReflectionOptions extends CouplingOptions {
  /** In Å, from 5 to 1000 bonds. The cost grows with the square. */
  wavelengths: ArrayLike<number>;
  /** Default: `"three-layer"` and `"conventional"`. */
  modes?: readonly Choice<CoupledMode>[];
  /** In fs. Default 0.25. */
  timestep?: number;
}

export interface Reflection {
  /** `wavelength`, `mode`, and the share of the energy that is `reflected`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

const CALLER = "bridging.reflection";
/** In Å/fs; small enough for a linear wave. */
const AMPLITUDE = 1e-5;
/** In bonds: the spacing of the chain whose dispersion stands for the sheet's, in timing the echo. */
const SPACING = 1.3;

/** A strip that is periodic along y: a clamped end, atoms over `length`, and the problem's overlap and elements. */
function stripOf(definition: Definition, element: number, length: number): Definition {
  const { lattice, overlap } = definition;
  const count = Math.ceil(length / element);
  return {
    ...definition,
    xs: Array.from({ length: 2 * count + 2 * overlap + 2 }, (_, k) => k * element),
    ys: [0, lattice.cell[1] * Math.ceil((2.5 * lattice.bond) / lattice.cell[1])],
    isPeriodic: true,
    patches: [[0, count, 0, 1]],
    removed: [],
    supports: { left: "clamped" },
  };
}

function reflected(problem: Problem, wavelength: number, mode: CoupledMode, options: ReflectionOptions): number {
  const { lattice, xs, patches, overlap, constants } = problem.definition;
  const beside = Math.min(patches[0][1], xs.length - 2);
  const element = xs[beside + 1] - xs[beside];
  const strip = stripOf(problem.definition, element, 3 * wavelength + overlap * element);
  const timestep = checkPositive(CALLER, "timestep", options.timestep ?? USUAL_TIMESTEP);
  const layout = layoutOf(CALLER, strip, mode, 2);
  const sheet = new SheetForces(CALLER, strip, layout, problem.model);
  // The small forces at rest are taken away, since they would launch waves of their own.
  const atRest = [layout.mobility.length, 3 * layout.overlapCount].map((size) => new Float64Array(size));
  sheet.compute(new Float64Array(layout.mobility.length), atRest[0], atRest[1]);
  const forces: Forces = (displacements, weighted, plain) => {
    const energy = sheet.compute(displacements, weighted, plain);
    [weighted, plain].forEach((own, k) => addScaled(own, -1, atRest[k]));
    return energy;
  };
  const bath = { thermostat: "none", temperature: 0, thermostatTime: Infinity } as const;
  const motion = new Motion(layout, forces, {
    ...bath,
    ...couplingOf(CALLER, strip, mode, Math.min(1, timestep), options),
  });
  checkTimestep(CALLER, timestep, motion.stableTimestep());

  // The packet is odd about the clamp, so all of it leaves, and its echo stands there again.
  const inner = Array.from({ length: layout.innerCount }, (_, k) => layout.overlapCount + k);
  const wavenumber = (2 * Math.PI) / wavelength;
  for (const atom of inner) {
    const { x } = layout.sites[atom];
    motion.velocities[3 * atom] = AMPLITUDE * Math.sin(wavenumber * x) * Math.exp(-((x / wavelength) ** 2));
  }
  const kinetic = (): number =>
    inner.reduce((sum, atom) => sum + layout.masses[atom] * motion.velocities[3 * atom] ** 2, 0);
  const given = kinetic();
  const sound = Math.sqrt(((constants[0] / N_PER_M_PER_EV_PER_A2) * ACCELERATION_UNIT) / densityOf(lattice));
  const phase = (wavenumber * SPACING * lattice.bond) / 2;
  const period = ((wavelength / sound) * phase) / Math.sin(phase);
  const echo = (2 * strip.xs[strip.patches[0][1]] + overlap * element) / (sound * Math.cos(phase));
  const [before, during] = [echo - period, 2 * period].map((time) => Math.round(time / timestep));
  motion.begin(timestep);
  let sum = 0;
  for (let step = 0; step < before + during; step++) {
    motion.advance(timestep);
    if (step >= before) sum += kinetic();
  }
  return (2 * sum) / during / given;
}

/**
 * The share of a wave packet's energy that the problem's overlap sends back, at 0 K. The packet, sin(2πx/λ) exp(−x²/λ²), is
 * longitudinal, and runs along x in a strip of the sheet with the elements that lie to the right of the patch.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.reflection(sheet, { wavelengths: [10, 15] });
 */
export function reflection(problem: Problem, options: ReflectionOptions): Reflection {
  checkProblem(CALLER, problem);
  checkOptions(CALLER, options, ["wavelengths", "modes", "timestep", ...COUPLING_OPTIONS]);
  const wavelengths = Array.from(checkNumbers(CALLER, "wavelengths", options.wavelengths));
  const [least, most] = [5, 1000].map((bonds) => Math.round(bonds * problem.definition.lattice.bond));
  if (wavelengths.length === 0 || wavelengths.some((wavelength) => wavelength < least || wavelength > most))
    throw new RangeError(
      `${CALLER}: wavelengths must be from ${least} to ${most} Å, but got ${describeValue(wavelengths)}.`,
    );
  const modes = [options.modes ?? COUPLED_MODES]
    .flat()
    .map((mode) => checkChoice(CALLER, "each mode", mode, COUPLED_MODES));
  if (modes.length === 0) throw new RangeError(`${CALLER}: modes is empty.`);
  const cases = modes.flatMap((mode) => wavelengths.map((wavelength) => ({ wavelength, mode })));
  const rows = withProgress("Wave packets", (progress) =>
    cases.map(({ wavelength, mode }, k) => {
      progress.update(k / cases.length, `${mode}, ${wavelength} Å`);
      return { wavelength, mode, reflected: reflected(problem, wavelength, mode, options) };
    }),
  );
  const table = createTable(rows, { units: { wavelength: "Å" } });
  const chart = (): Chart =>
    plot(table, {
      x: "wavelength",
      y: "reflected",
      color: "mode",
      mark: "line",
      logX: true,
      logY: true,
      yTitle: "share of the energy",
      title: "Reflection at the overlap",
    });
  return asResult({ table, warnings: [], plot: chart }, () => ({
    title: `Energy that the overlap reflects, with ${problem.model.name}`,
    facts: [],
    chart: chart(),
  }));
}
