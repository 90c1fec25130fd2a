import { checkBoolean } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import { nanotube } from "../../structure/build/nanotube.ts";
import type { Structure } from "../../structure/structure.ts";
import { bondsOf } from "./cell.ts";
import type { CauchyBornMaterial } from "./material.ts";
import { bondChart, bondTable, describeTube } from "./tube-view.ts";
import { AXIAL, HOOP, SHEAR, stretchesOf, UniformTube } from "./uniform-tube.ts";

export interface TubeAtomsOptions {
  /** The number of periods. Default 1. */
  cells?: number;
  /** Default true. A chiral tube relaxes with a slight twist, which a periodic one is denied; false gives a piece that has it. */
  periodic?: boolean;
}

/** An endless tube at rest. Lengths are in Å, angles in degrees and energies in eV. */
export interface Tube {
  readonly radius: number;
  readonly diameter: number;
  /** The length of the unit cell. */
  readonly period: number;
  readonly energyPerAtom: number;
  /** The same, above the flat sheet. */
  readonly rollingEnergy: number;
  /** From an atom A to its neighbors B, C and D, and the angles BAC, BAD and CAD. AC lies nearest to the hoop. */
  readonly bonds: number[];
  readonly angles: number[];
  /** λ₁, λ₂ and θ: the stretches of the flat sheet along and around the tube, and the shear between those lines. */
  readonly axialStretch: number;
  readonly hoopStretch: number;
  readonly shearAngle: number;
  /** η, on the flat sheet's axes. */
  readonly shift: number[];
  /**
   * In GPa, for the material's thickness t, from the Hessian K of the energy for each flat volume by λ₁, λ₂ and θ:
   * K₁₁ − K₁₂²/K₂₂, K₂₂ − K₁₂²/K₁₁, that times t/R, and K_θθ.
   */
  readonly axialModulus: number;
  readonly hoopModulus: number;
  readonly radialModulus: number;
  readonly shearModulus: number;
  /** The contraction under an axial load, K₁₂/K₂₂, and under one around the tube, K₁₂/K₁₁. */
  readonly poissonRatio: number;
  readonly hoopPoissonRatio: number;
  /** The bonds and angles. */
  readonly table: Table;
  readonly warnings: string[];
  /** All atoms, placed as by `nanotube`. */
  structure(options?: TubeAtomsOptions): Structure;
  /** An atom and its neighbors. */
  plot(): Chart;
}

/** Moves the atoms of the rolled flat sheet. */
function atomsOf(uniform: UniformTube, n: number, m: number, options: TubeAtomsOptions): Structure {
  const caller = "structure";
  checkOptions(caller, options, ["cells", "periodic"]);
  const isPeriodic = checkBoolean(caller, "periodic", options.periodic ?? true);
  const [{ flatRadius, axes, sheet }, [axial, hoop, shear]] = [uniform, uniform.atRest(caller, !isPeriodic)];
  // Two elements tell the sublattices apart.
  const rolled = nanotube(n, m, { sheet: "BN", bond: sheet.bond, cells: options.cells });
  const [middle, length] = [rolled.cell![0][0] / 2, rolled.cell![2][2]];
  const flat = rolled.positions.map(([x, y, z]) => [flatRadius * Math.atan2(y - middle, x - middle), z]);
  // Along axis 1, a bond leads from one sublattice to the other, and the rows of each are 1.5 bonds apart.
  const [from, to] = ["B", "N"].map((name) => flat[rolled.species.indexOf(name)]);
  const rows = ((to[0] - from[0]) * axes[0][0] + (to[1] - from[1]) * axes[0][1]) / (1.5 * sheet.bond);
  const shifted = rows - Math.floor(rows) > 0.5 ? "N" : "B";
  const shift = [0, 1].map((c) => sheet.cell.shift[0] * axes[0][c] + sheet.cell.shift[1] * axes[1][c]);
  const positions = flat.map((place, atom) => {
    const [around, along] = place.map((value, c) => value + (rolled.species[atom] === shifted ? shift[c] : 0));
    const [angle, radius] = [(around + shear * along) / flatRadius, hoop * flatRadius];
    return [middle + radius * Math.cos(angle), middle + radius * Math.sin(angle), axial * along];
  });
  return rolled.with({
    species: rolled.species.map((name) => sheet.elements[Number(name === shifted)]),
    positions,
    cell: [rolled.cell![0], rolled.cell![1], [0, 0, axial * length]],
    pbc: [false, false, isPeriodic],
    info: { radius: hoop * flatRadius },
  });
}

/**
 * The relaxed (n, m) tube and its moduli, from one atom: Newton's method on two stretches, a shear and the inner shift. With the
 * exponential rule it is the tube that the atoms would give (Walchshofer, 2007, diploma thesis, TU Graz).
 *
 * @example
 * cauchyBorn.tube(9, 6, cauchyBorn.material(builtinPotential("brenner-1990-2"))).diameter;
 */
export function tube(n: number, m: number, material: CauchyBornMaterial): Tube {
  const caller = "cauchyBorn.tube";
  const uniform = new UniformTube(caller, n, m, material);
  const [x, K, { cell, areaPerAtom, energyPerAtom }] = [uniform.atRest(caller), new Float64Array(9), uniform.sheet];
  const rollingEnergy = areaPerAtom * uniform.energy(x, new Float64Array(3), K);
  const [stretches, geometry, doubt] = [stretchesOf(x), bondsOf(cell), material.law.doubt!()];
  // The derivatives of the unknowns by λ₁, λ₂ and θ. At rest, those alone transform the Hessian.
  const [{ axialStretch }, radius] = [stretches, x[HOOP] * uniform.flatRadius];
  const turns = [
    [x[AXIAL] / axialStretch, 0, x[SHEAR] / axialStretch],
    [0, 1, -x[SHEAR] / x[HOOP]],
    [-x[HOOP] * x[SHEAR], 0, x[AXIAL] / x[HOOP]],
  ];
  const stiffness = (i: number, j: number): number =>
    (GPA_PER_EV_PER_A3 / material.thickness) *
    K.reduce((sum, value, k) => sum + value * turns[i][Math.floor(k / 3)] * turns[j][k % 3], 0);
  const [K11, K22, K12] = [stiffness(0, 0), stiffness(1, 1), stiffness(0, 1)];
  const [hoopModulus, title] = [K22 - (K12 * K12) / K11, `The ${uniform.name} of ${material.name}`];
  const result: Tube = {
    radius,
    diameter: 2 * radius,
    period: x[AXIAL] * uniform.flatPeriod,
    energyPerAtom: energyPerAtom + rollingEnergy,
    rollingEnergy,
    ...geometry,
    ...stretches,
    shift: [...cell.shift],
    axialModulus: K11 - (K12 * K12) / K22,
    hoopModulus,
    radialModulus: (hoopModulus * material.thickness) / radius,
    shearModulus: stiffness(2, 2),
    poissonRatio: K12 / K22,
    hoopPoissonRatio: K12 / K11,
    table: bondTable(geometry),
    warnings: [
      ...uniform.sheet.tubeWarnings,
      ...(doubt ? [`Here ${doubt}.`] : []),
      ...(radius < uniform.sheet.reach
        ? ["The tube is so narrow that atoms may bond across it, which the rule leaves out."]
        : []),
    ],
    structure: (options = {}) => atomsOf(uniform, n, m, options),
    plot: () => bondChart(result, uniform.axes, title),
  };
  return asResult(result, () => describeTube(result, title));
}
