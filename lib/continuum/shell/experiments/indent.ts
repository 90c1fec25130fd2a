import { checkFinite, checkPositive } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { adhesion, indenter, RESTING_DISTANCE } from "../actions/contacts.ts";
import { cavity } from "../actions/rigid-bodies.ts";
import { clamp, symmetry } from "../actions/supports.ts";
import { areaModulusOf, lawOf, type Material } from "../materials/material.ts";
import type { ShellRun } from "../results/run.ts";
import type { ShellState } from "../results/state.ts";
import { lastLoad, loadsOf, runShell, SOLVER_OPTIONS, type SolverOptions } from "../solve.ts";
import { graded, MESH_OPTIONS, type MeshOptions } from "../surface/mesh-options.ts";
import { disk } from "../surface/patches.ts";

export interface IndentOptions extends SolverOptions, MeshOptions {
  /** Of the sheet, which is clamped there, in Å. */
  radius: number;
  /** Of the rigid sphere, in Å. */
  tipRadius: number;
  /** How far the tip goes below the sheet's relaxed center, in Å. */
  depth?: number;
  /** A number of equal steps (default 10), or the depths themselves. `[0]` gives the relaxed sheet alone. */
  steps?: number | readonly number[];
  /** Γ in N/m between the sheet and the cavity under it. Default 0, with which the cavity is not felt at all. */
  adhesion?: number;
  /** The radius of the cavity's rounded rim, which begins at `radius`, in Å. Default: a tenth of `radius`. */
  fillet?: number;
  /** The part that is solved, in degrees: 90 (default), 30 for a honeycomb, or 360. A sector's cuts must be mirrors of the lattice. */
  angle?: number;
  /** Divides the sizes of the graded elements, unless `elements` are given. Default 1. */
  refinement?: number;
}

/** In Å: the size of the elements where the sheet lifts off the rim. */
const RIM_ELEMENT = 5;

/**
 * A round sheet over a cavity, pulled into it by adhesion and then pushed by a sphere (Ghaffari, Duong and Sauer, 2017). The
 * mesh is cubic, and graded toward the tip and the rim. A peak of stress where the sheet lifts off vanishes with `refinement`.
 * The table's `force` is that on the whole disk, with the `centerZ` and the
 * `centerTension`; energies and reactions are those of the sector.
 *
 * @example
 * shell.indent(shell.graphene(), { radius: 5000, tipRadius: 165, depth: 500, angle: 30 });
 */
export function indent(material: Material, options: IndentOptions): ShellRun {
  const caller = "shell.indent";
  checkOptions(caller, options, [
    "radius",
    "tipRadius",
    "depth",
    "steps",
    "adhesion",
    "fillet",
    "angle",
    "refinement",
    ...MESH_OPTIONS,
    ...SOLVER_OPTIONS,
  ]);
  const [radius, tipRadius] = (["radius", "tipRadius"] as const).map((name) =>
    checkPositive(caller, name, options[name]),
  );
  const [fillet, refinement] = [
    checkPositive(caller, "fillet", options.fillet ?? radius / 10),
    checkPositive(caller, "refinement", options.refinement ?? 1),
  ];
  const steps = loadsOf(caller, options.steps, lastLoad(caller, "depth", options.depth, options.steps), 10);
  if (steps.some((depth) => depth < 0)) throw new RangeError(`${caller}: depths are positive, below the sheet.`);
  const energy =
    options.adhesion === 0 || options.adhesion === undefined ? 0 : checkPositive(caller, "adhesion", options.adhesion);
  const [angle, latticeAngle] = [
    checkPositive(caller, "angle", options.angle ?? 90),
    checkFinite(caller, "latticeAngle", options.latticeAngle ?? 0),
  ];
  if (angle < 360 && (latticeAngle % 30 !== 0 || angle % 30 !== 0))
    throw new RangeError(
      `${caller}: a sector's cuts must be mirrors of the lattice, so angle and latticeAngle must be multiples of 30. Or give angle: 360.`,
    );
  // The sheet leaves the fillet at the angle θ at which its tension, K · fillet · θ³/(3 radius), peels it: 2Γ/θ².
  const wrapped =
    ((6 * energy * radius) / (N_PER_M_PER_EV_PER_A2 * areaModulusOf(lawOf(caller, material)) * fillet)) ** 0.2;
  const fine = [
    { from: 0, to: 0.3 * tipRadius, size: tipRadius / 8 / refinement },
    {
      from: radius,
      to: radius - 1.2 * wrapped * fillet,
      size: (energy > 0 ? Math.min(fillet / 20, RIM_ELEMENT) : radius / 100) / refinement,
    },
  ];
  const radial = graded(radius, { fine, largest: radius / 10 / refinement, growth: 1 + 0.3 / refinement });
  const { elements = [radial, Math.ceil((refinement * angle) / 15)], degree = 3, gaussPoints } = options;
  const sheet = disk({ radius, angle, height: RESTING_DISTANCE, elements, degree, gaussPoints, latticeAngle });
  const supports = [clamp("rim"), ...(angle < 360 ? [symmetry("start"), symmetry("end")] : [])];
  const contacts = energy > 0 ? [adhesion(cavity({ radius, fillet }), { energy })] : [];
  const title = `Indentation of ${material.name}`;
  const solver = { tolerance: options.tolerance, maxIterations: options.maxIterations, pseudoTime: options.pseudoTime };
  const relaxed = runShell(
    caller,
    sheet,
    material,
    { ...solver, supports, contacts, steps: [0], buckling: "ignore" },
    { title, load: "load", curve: "" },
  ).final;
  const tip = indenter({
    radius: tipRadius,
    center: [0, 0, relaxed.at([0, 0]).z + tipRadius],
    displacement: [0, 0, -1],
  });
  function columns(state: ShellState): Record<string, number> {
    const { z, tension } = state.at([0, 0]);
    return { force: (-state.forces.indenter.force[2] * 360) / angle + 0, centerZ: z, centerTension: tension };
  }
  const all = {
    ...options,
    supports,
    contacts: [...contacts, tip],
    steps: steps[0] === 0 ? steps : [0, ...steps],
    start: relaxed,
  };
  return runShell(caller, sheet, material, all, {
    title,
    load: "depth",
    curve: "force",
    columns,
    units: { depth: "Å", force: "eV/Å", centerZ: "Å", centerTension: "N/m" },
    facts: ({ final }) => [
      { label: "force", value: columns(final).force, unit: "eV/Å" },
      { label: "sag by adhesion", value: -relaxed.at([0, 0]).uz + 0, unit: "Å" },
    ],
  });
}
