// The outer loop, which moves the representative nuclei.
import { checkInteger, checkPositive } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { andersonMixer } from "../../../numerics/anderson.ts";
import { addScaled, dot, maxAbs, meanOf, scaleInPlace } from "../../../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import type { Structure } from "../../../structure/structure.ts";
import { interpolationOf, REFERENCE_OPTIONS, type Interpolation, type ReferenceOptions } from "../interpolation.ts";
import type { Nuclei, System } from "../system.ts";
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
  /** `"weighted"` (default): Σ ϕ_K F over all nuclei, the gradient of the constrained energy. `"own"`: the paper's, on each alone. */
  forces?: Choice<"weighted" | "own">;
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
  /** The electrons at the end. */
  readonly solution: Solution;
  /** A row a step: `step`, `energy`, and the largest `force`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** As shares of the distance between nuclei: the step that probes the stiffness, and the longest. */
const [PROBE, LONGEST] = [0.003, 0.05];
const MEMORY = 30;

/** The shape functions: each nucleus of an interpolated cell follows the nuclei on its site in the sources. */
function followersOf(
  { onSites }: Nuclei,
  { shares, slots, references }: Interpolation,
): { follower: number; leader: number; weight: number }[] {
  return onSites.flatMap((own, cell) =>
    (slots[cell] < 0 ? shares[cell] : []).flatMap(({ slot, weight }) =>
      Array.from(own, (follower, site) => ({ follower, leader: onSites[references[slot]][site], weight })),
    ),
  );
}

/**
 * Relaxes the representative nuclei by quasi-Newton steps, in a fixed box. The others follow by the weights of their cells, the mesh
 * carries the density along, and the electrons are solved again at each step. It keeps a structure's `fixed` column.
 *
 * @example
 * const row = bulk("Al", { cubic: true }).repeat([12, 1, 1]).remove([1]);
 * reconstruction.relax(reconstruction.crystal(row, ofdft(), { cells: [12, 1, 1] })).structure;
 */
export function relax(system: System, options: RelaxOptions = {}): Relaxation {
  const caller = "reconstruction.relax";
  checkOptions(caller, options, [...SOLVE_OPTIONS, "representative", "forces", "forceTolerance", "maxSteps"]);
  const settings = settingsOf(caller, system, options);
  const { engine } = settings;
  const [{ nuclei, units }, { positions: given, undeformed, fixed }] = [engine, engine.nuclei];
  if (options.representative !== undefined)
    checkOptions(`${caller}: representative`, options.representative, REFERENCE_OPTIONS);
  const links = followersOf(
    nuclei,
    options.representative ? interpolationOf(caller, system, engine, options.representative) : settings.interpolation,
  );
  const isWeighted = checkChoice(caller, "forces", options.forces ?? "weighted", ["weighted", "own"]) === "weighted";
  const forceUnit = units.energy / units.length;
  const tolerance = checkPositive(
    caller,
    "forceTolerance",
    options.forceTolerance ?? engine.forceTolerance * forceUnit,
  );
  const maxSteps = checkInteger(caller, "maxSteps", options.maxSteps ?? 100, 0);
  const followers = new Set(links.map(({ follower }) => follower));
  const isFollower = (k: number): boolean => followers.has(Math.floor(k / 3));

  const positionsAt = (moves: Float64Array): Float64Array => {
    const positions = undeformed.map((x, k) => x + moves[k]);
    for (const { follower, leader, weight } of links)
      for (let a = 0; a < 3; a++) positions[3 * follower + a] += weight * moves[3 * leader + a];
    return positions.map((x, k) => (fixed[k] ? given[k] : x));
  };
  /** For each nucleus that a representative one carries, so that all have about one stiffness. */
  const forcesOn = (all: Float64Array): Float64Array => {
    const [forces, carried] = [all.slice(), all.map(() => 1)];
    for (const { follower, leader, weight } of isWeighted ? links : [])
      for (let a = 0; a < 3; a++) {
        if (fixed[3 * follower + a]) continue;
        forces[3 * leader + a] += weight * all[3 * follower + a];
        carried[3 * leader + a] += Math.abs(weight);
      }
    const shares = forces.map((force, k) => force / carried[k]);
    // Where nothing holds a crystal, a force that is common to all could only shift it.
    const drifts = [0, 1, 2].map((a) =>
      engine.isPeriodic && !fixed.some((isHeld, k) => isHeld && k % 3 === a)
        ? meanOf(shares.filter((_, k) => k % 3 === a && !isFollower(k)))
        : 0,
    );
    return shares.map((share, k) => (fixed[k] || isFollower(k) ? 0 : share - drifts[k % 3]));
  };

  const moves = given.map((x, k) => (isFollower(k) ? 0 : x - undeformed[k]));
  const rows: { step: number; energy: number; force: number }[] = [];
  const found = withProgress(`Relaxing ${system.name}`, (progress) => {
    let [latest, probe, mix]: [
      Found?,
      { moves: Float64Array; forces: Float64Array }?,
      ReturnType<typeof andersonMixer>?,
    ] = [];
    for (let step = 0; ; step++) {
      latest = findDensity(settings, positionsAt(moves), undefined, latest?.roots);
      const forces = forcesOn(latest.state.forces);
      const force = maxAbs(forces) * forceUnit;
      rows.push({ step, energy: latest.state.energy * units.energy, force });
      if (force <= tolerance || step === maxSteps) return latest;
      progress.update(Math.log(rows[0].force / force) / Math.log(rows[0].force / tolerance), `step ${step}`);
      if (!probe) {
        probe = { moves: moves.slice(), forces };
        addScaled(moves, (PROBE * nuclei.spacing) / maxAbs(forces), forces);
        continue;
      }
      if (!mix) {
        const softening = Math.abs(1 - dot(forces, probe.forces) / dot(probe.forces, probe.forces));
        mix = andersonMixer((PROBE * nuclei.spacing) / maxAbs(probe.forces) / softening, MEMORY);
        mix(probe.moves, probe.forces);
      }
      const change = mix(moves, forces);
      scaleInPlace(change, Math.min(1, (LONGEST * nuclei.spacing) / maxAbs(change)));
      addScaled(moves, 1, change);
    }
  });

  const [positions, solution, { force }] = [positionsAt(moves), solutionOf(settings, found), rows.at(-1)!];
  const [converged, forceName] = [force <= tolerance, `${units.energyName}/${units.lengthName}`];
  const table = createTable(rows, { units: { energy: units.energyName, force: forceName } });
  const relaxation: Relaxation = {
    ...{ converged, energy: solution.energy, solution, table },
    positions: rowsOf3(positions.map((x) => x * units.length)),
    structure: engine.structureAt?.(positions),
    representative: solution.forces.map((_, nucleus) => nucleus).filter((nucleus) => !followers.has(nucleus)),
    warnings: [
      ...solution.warnings,
      ...(converged
        ? []
        : [
            `Not converged: a force of ${force.toPrecision(2)} ${forceName} remains after ${maxSteps} steps. Raise maxSteps.`,
          ]),
    ],
    plot: () => forceChart(system, table),
  };
  return asResult(relaxation, () => ({
    title: `Relaxation of ${system.name}`,
    facts: [
      { label: "converged", value: converged },
      { label: "energy", value: solution.energy.toFixed(6), unit: units.energyName },
      { label: "representative nuclei", value: `${relaxation.representative.length} of ${given.length / 3}` },
      { label: "steps", value: rows.length - 1 },
    ],
    chart: relaxation.plot(),
  }));
}
