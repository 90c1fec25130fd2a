import { checkBoolean, checkPositive, describeValue } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { kirchhoffLove, SHELL_VARIABLES, shellVariables } from "../shell/element/kirchhoff-love.ts";
import { SurfacePoint, TANGENTS, WIDTH, type Density } from "../shell/element/surface-point.ts";
import { defineMaterial, type Law, type Material } from "../shell/materials/material.ts";
import { cellOf, type Cell } from "./cell.ts";
import { honeycombOf, type Honeycomb } from "./honeycomb.ts";
import { RULES, type Rule } from "./rules.ts";

export interface CauchyBornOptions {
  /**
   * How a flat bond S is deformed. `"exponential"`, the default: into the chord of a geodesic, which is exact on a cylinder.
   * `"higher-order"`: into F S + ½ G:(S ⊗ S). `"standard"`: into F S, which has no stiffness in bending.
   */
  rule?: Choice<Rule>;
  /** Of the honeycomb, such as `["C"]` or `["B", "N"]`. Default: the potential's one or two, or else carbon. */
  elements?: readonly string[];
  /** Whether the two sublattices may slide on each other. Default true. */
  innerShift?: boolean;
  /** In Å. It only turns N/m into GPa. Default 3.34. */
  thickness?: number;
}

/** A material for every function of `shell`, and for those of `cauchyBorn`. */
export interface CauchyBornMaterial extends Material {
  readonly rule: Rule;
  /** Of the flat sheet, in Å and eV. A shell's energies are counted from this one. */
  readonly bond: number;
  readonly flatEnergyPerAtom: number;
  readonly thickness: number;
  /** @internal */
  readonly sheet: Sheet;
}

export interface Sheet extends Honeycomb {
  readonly cell: Cell;
  /** In eV/Å², of the columns of F and then G₁₁, G₂₂ and G₁₂. */
  readonly ofJets: Differentiable;
}

export const JET_COUNT = WIDTH - TANGENTS;

function higherOrderDensity({ energy }: Cell): Density {
  const [jets, slopes, curvatures] = [JET_COUNT, JET_COUNT, JET_COUNT ** 2].map((length) => new Float64Array(length));
  return (point, withTangent) => {
    const { gradient, hessian } = point;
    const count = jets.length;
    const first = gradient.length - count;
    for (let i = 0; i < count; i++) jets[i] = point.jets[first + i];
    const value = energy(jets, slopes, withTangent ? curvatures : undefined);
    for (let i = 0; i < count; i++) gradient[first + i] += slopes[i];
    if (!withTangent) return value;
    for (let i = 0, from = 0; i < count; i++)
      for (let j = 0, to = (first + i) * gradient.length + first; j < count; j++) hessian[to++] += curvatures[from++];
    return value;
  };
}

/** A membrane as a function of C and b. */
function withoutBending(membrane: Differentiable): Differentiable {
  const curvatures = new Float64Array(9);
  return (x, gradient, hessian) => {
    const value = membrane(x, gradient?.fill(0), hessian && curvatures);
    hessian?.fill(0);
    for (let k = 0; hessian && k < 9; k++) hessian[k + 3 * Math.floor(k / 3)] = curvatures[k];
    return value;
  };
}

function ofJetsBy(density: Density): Differentiable {
  const point = new SurfacePoint();
  return (jets, gradient, hessian) => {
    point.jets.set(jets, TANGENTS);
    point.findFrame();
    point.gradient.fill(0);
    point.hessian.fill(0);
    const value = density(point, hessian !== undefined);
    gradient?.set(point.gradient.subarray(TANGENTS));
    for (let i = 0; hessian && i < JET_COUNT; i++)
      hessian.set(point.hessian.subarray((TANGENTS + i) * WIDTH + TANGENTS, (TANGENTS + i + 1) * WIDTH), i * JET_COUNT);
    return value;
  };
}

export function sheetOf(caller: string, given: unknown): Sheet {
  if ((given as CauchyBornMaterial | undefined)?.sheet?.cell) return (given as CauchyBornMaterial).sheet;
  throw new TypeError(
    `${caller}: expected a material from cauchyBorn.material(potential), but got ${describeValue(given)}.`,
  );
}

/**
 * A honeycomb sheet whose energy for each area is that of one atom with its three deformed bonds, at the inner shift that makes it
 * least. The rules are those of Arroyo and Belytschko (2002, J. Mech. Phys. Solids 50, 1941) and of Guo, Wang and Zhang (2006, Int.
 * J. Solids Struct.). Axis 1 is armchair. No bond is ever cut off, and a result warns where the potential would begin to.
 *
 * @example
 * cauchyBorn.material(builtinPotential("tersoff-bn"), { rule: "higher-order" });
 */
export function material(model: Model, options: CauchyBornOptions = {}): CauchyBornMaterial {
  const caller = "cauchyBorn.material";
  if (typeof model?.prepare !== "function")
    throw new TypeError(`${caller}: expected a potential, as from builtinPotential, but got ${describeValue(model)}.`);
  checkOptions(caller, options, ["rule", "elements", "innerShift", "thickness"]);
  const rule = checkChoice(caller, "rule", options.rule ?? "exponential", RULES);
  const hasShift = checkBoolean(caller, "innerShift", options.innerShift ?? true);
  const thickness = checkPositive(caller, "thickness", options.thickness ?? 3.34);
  const honeycomb = honeycombOf(caller, model, options.elements);
  const { elements, bond, areaPerAtom, energyPerAtom, reach } = honeycomb;
  const [cell, membrane] = [cellOf(honeycomb, rule, hasShift), cellOf(honeycomb, "standard", hasShift).energy];
  if (membrane([1, 1, 0]) === Infinity)
    throw new RangeError(`${caller}: the flat honeycomb of ${model.name} is unstable against an inner shift.`);
  const energy = { standard: withoutBending(cell.energy), exponential: cell.energy, "higher-order": undefined }[rule];
  const [variables, { products }] = [new Float64Array(SHELL_VARIABLES.length), cell];
  const law: Law = {
    density: energy ? kirchhoffLove(energy, -Infinity) : higherOrderDensity(cell),
    membraneEnergy: (point) => membrane(shellVariables(point, variables)),
    membrane,
    energy,
    doubt: () =>
      Math.max(products[0], products[3], products[5]) > reach * reach
        ? `a bond is longer than ${Number(reach.toPrecision(4))} Å, where the potential would begin to cut it off, and the rule does not`
        : undefined,
  };
  const sublayers = elements.map((element) => ({ element, offset: 0, density: 0.5 / areaPerAtom }));
  const sheet = { ...honeycomb, cell, ofJets: ofJetsBy(law.density) };
  return defineMaterial(
    `${model.name}, ${rule} rule`,
    { make: caller, args: [model, options] },
    law,
    { areaPerAtom, sublayers },
    { rule, bond, flatEnergyPerAtom: energyPerAtom, thickness, sheet },
  );
}
