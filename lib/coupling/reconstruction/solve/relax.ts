// The outer loop, which moves the representative nuclei.
import { checkInteger, checkPositive } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { addScaled } from "../../../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import type { Structure } from "../../../structure/structure.ts";
import { interpolationOf, REFERENCE_OPTIONS, type ReferenceOptions } from "../interpolation.ts";
import type { System } from "../system.ts";
import { balanceForces, descend } from "./nuclear-steps.ts";
import { ShapeFunctions } from "./shape-functions.ts";
import {
  findDensity,
  settingsOf,
  SOLVE_OPTIONS,
  solutionOf,
  type Found,
  type Solution,
  type SolveOptions,
} from "./solve.ts";
import { forceChart } from "./view.ts";

export interface RelaxOptions extends SolveOptions {
  /** The cells whose nuclei are representative, chosen like the reference cells. By default they are those. */
  representative?: ReferenceOptions;
  /**
   * What vanishes at the end. `"own"`: the paper's force on each representative nucleus alone. `"weighted"`: Σ ϕ_K F over all nuclei.
   * `"gradient"`: that and the pull of the moving mesh, which is the exact gradient of a crystal's optimization, and its default.
   * The default is `"weighted"` otherwise.
   */
  forces?: Choice<"gradient" | "weighted" | "own">;
  /** The largest force that may remain, for each nucleus that is carried. Default 2e-3 eV/Å, or 1e-4 hartree/bohr in a chain. */
  forceTolerance?: number;
  /** Default 100. */
  maxSteps?: number;
}

export interface Relaxation {
  readonly converged: boolean;
  readonly energy: number;
  readonly positions: readonly Vector3[];
  /** Of a crystal. */
  readonly structure: Structure | undefined;
  /** The numbers of the representative nuclei. */
  readonly representative: readonly number[];
  /** Those of the option `forces` that remain on them. The other nuclei have zeros. */
  readonly forces: readonly Vector3[];
  /** The electrons at the end. */
  readonly solution: Solution;
  /** A row a step: `step`, `energy`, and the largest `force`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/**
 * Relaxes the representative nuclei by quasi-Newton steps, in a fixed box. The others follow by the weights of their cells, the mesh
 * carries the density along, and the electrons are solved again at each step. It keeps a structure's `fixed` column.
 *
 * @example
 * const row = bulk("Al", { cubic: true }).repeat([4, 1, 1]).remove([1]);
 * reconstruction.relax(reconstruction.crystal(row, ofdft(), { cells: [4, 1, 1] })).structure;
 */
export function relax(system: System, options: RelaxOptions = {}): Relaxation {
  const caller = "reconstruction.relax";
  checkOptions(caller, options, [...SOLVE_OPTIONS, "representative", "forces", "forceTolerance", "maxSteps"]);
  const settings = settingsOf(caller, system, options);
  const { engine } = settings;
  const { nuclei, units } = engine;
  if (options.representative !== undefined)
    checkOptions(`${caller}: representative`, options.representative, REFERENCE_OPTIONS);
  const shapes = new ShapeFunctions(
    engine,
    options.representative ? interpolationOf(caller, system, engine, options.representative) : settings.interpolation,
  );
  const hasGradient = engine.isPeriodic && ["optimization", "direct"].includes(settings.method);
  const kind = checkChoice(caller, "forces", options.forces ?? (hasGradient ? "gradient" : "weighted"), [
    "gradient",
    "weighted",
    "own",
  ]);
  if (kind === "gradient" && !hasGradient)
    throw new RangeError(
      `${caller}: forces: "gradient" is for a crystal by the method "optimization". Use "weighted".`,
    );
  const forceUnit = units.energy / units.length;
  const tolerance = checkPositive(
    caller,
    "forceTolerance",
    options.forceTolerance ?? engine.forceTolerance * forceUnit,
  );
  const maxSteps = checkInteger(caller, "maxSteps", options.maxSteps ?? 100, 0);

  const moves = shapes.start();
  const rows: { step: number; energy: number; force: number }[] = [];
  let [found, forces]: [Found?, Float64Array?] = [];
  withProgress(`Relaxing ${system.name}`, (progress) =>
    (kind === "gradient" ? descend : balanceForces)(moves, {
      maxSteps,
      spacing: nuclei.spacing,
      carried: kind === "own" ? undefined : shapes.carried,
      forcesAt() {
        found = findDensity(settings, shapes.positionsAt(moves), undefined, found?.roots);
        const all = found.state.forces.slice();
        if (kind === "gradient") addScaled(all, 1, found.meshForces!());
        return { energy: found.state.energy, forces: (forces = shapes.forcesOn(all, kind !== "own")) };
      },
      isConverged(step, largest) {
        const force = largest * forceUnit;
        rows[step] = { step, energy: found!.state.energy * units.energy, force };
        progress.update(Math.log(rows[0].force / force) / Math.log(rows[0].force / tolerance) || 0, `step ${step}`);
        return force <= tolerance;
      },
    }),
  );

  const [positions, solution, { step: steps, force }] = [
    shapes.positionsAt(moves),
    solutionOf(settings, found!),
    rows.at(-1)!,
  ];
  const [converged, forceName] = [force <= tolerance, `${units.energyName}/${units.lengthName}`];
  const table = createTable(rows, { units: { energy: units.energyName, force: forceName } });
  const relaxation: Relaxation = {
    ...{ converged, energy: solution.energy, solution, table },
    positions: rowsOf3(positions.map((x) => x * units.length)),
    structure: engine.structureAt?.(positions),
    representative: shapes.representative,
    forces: rowsOf3(forces!.map((own) => own * forceUnit)),
    warnings: [
      ...solution.warnings,
      ...(converged
        ? []
        : [
            `Not converged: a force of ${force.toPrecision(2)} ${forceName} remains after ${steps} steps. ${steps < maxSteps ? "Tighten tolerance, or loosen forceTolerance" : "Raise maxSteps"}.`,
          ]),
    ],
    plot: () => forceChart(system, table),
  };
  return asResult(relaxation, () => ({
    title: `Relaxation of ${system.name}`,
    facts: [
      { label: "converged", value: converged },
      { label: "energy", value: solution.energy.toFixed(6), unit: units.energyName },
      { label: "representative nuclei", value: `${relaxation.representative.length} of ${positions.length / 3}` },
      { label: "steps", value: steps },
    ],
    chart: relaxation.plot(),
  }));
}
