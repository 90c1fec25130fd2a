// The REBO potential for Mo and S (Liang, Phillpot and Sinnott, 2009, Phys. Rev. B 79, 245110), with the 12-6 term of
// Stewart and Spearot (2013, Modelling Simul. Mater. Sci. Eng. 21, 045003), and the reader of its LAMMPS file.
import { checkFinite, checkNumbers, checkPositive, checkText } from "../core/checks.ts";
import type { LineReader } from "../core/line-reader.ts";
import { checkOptions } from "../core/options.ts";
import { fieldsBeforeComment, parseNumber, requireNumber } from "../core/parse-numbers.ts";
import { defineModel, type Model } from "../model/model.ts";
import { pass } from "./engine/engine.ts";
import { kernelModel } from "./engine/kernel-model.ts";

/** A bond has w(r)[(1 + Q/r) A e^(−αr) − p B e^(−βr)], where w falls from 1 at `r1` to 0 at `r2`. In eV and Å. */
export interface ReboMosBond {
  r1: number;
  r2: number;
  Q: number;
  alpha: number;
  A: number;
  B: number;
  beta: number;
}

export interface ReboMosAtom {
  element: string;
  /** Seven coefficients each, the constant first, of the angular function for wide and for narrow angles. */
  g: readonly number[];
  gamma: readonly number[];
  /** a0 to a3 of the coordination term, −a0 (N − 1) − a1 e^(−a2 N) + a3. */
  a: readonly number[];
  /** Of the 12-6 term, in eV and Å. */
  epsilon: number;
  sigma: number;
}

export interface ReboMosParameters {
  name?: string;
  /** The metal and the chalcogen. */
  atoms: readonly ReboMosAtom[];
  /** Metal-metal, metal-chalcogen and chalcogen-chalcogen. */
  bonds: readonly ReboMosBond[];
}

const CALLER = "reboMos";
const BOND_NAMES = ["r1", "r2", "Q", "alpha", "A", "B", "beta"] as const;
/** The 12-6 term holds between these multiples of σ. It is not shifted. */
const [START, END] = [0.95, 2.5];

// prettier-ignore
export const LIANG_MOS2: ReboMosParameters = {
  atoms: [
    {
      element: "Mo", epsilon: 0.00058595, sigma: 4.2,
      g: [0.132684255066327, -0.007642788338017, 0.034139577505937, 0.252305097138087, 0.122728737222567, -0.361387798398897, -0.282577591351457],
      gamma: [0.12019430103528, 0.04523828735819, 0.06792280724403, -0.03672511378682, 0.10751647751386, 0.00496471198494, -0.12997598358652],
      a: [0.138040769883614, 0.803625443023934, 0.292412960851064, 0.640588078946224],
    },
    {
      element: "S", epsilon: 0.01386, sigma: 3.13,
      g: [0.00684876159675, -0.02389964401024, 0.13745735331117, 0.03301646749774, -0.3106429154485, -0.08550273135791, 0.14925279030688],
      gamma: [-0.2850852, 1.6710248, -3.5678516, 3.4505499, -1.2186289, 0, 0],
      a: [0.062978539843324, 2.47861761987825, 0.036666243238154, 2.38643137248671],
    },
  ],
  bonds: [
    { r1: 3.5, r2: 3.8, Q: 3.41912939000591, alpha: 1.0750071299934, A: 179.008013654688, B: 706.247903589221, beta: 1.16100322369589 },
    { r1: 2.75, r2: 3.05, Q: 1.50553783915379, alpha: 1.1926790221882, A: 575.509677721866, B: 1344.46820036159, beta: 1.2697375220429 },
    { r1: 2.3, r2: 3, Q: 0.254959104053671, alpha: 1.10775022439715, A: 1228.43233679426, B: 1498.64815404145, beta: 1.1267362361032 },
  ],
};

/** The kernel's 32 numbers for a bond from `own` to `other`. */
function rowOf(own: ReboMosAtom, other: ReboMosAtom, { r1, r2, Q, alpha, A, B, beta }: ReboMosBond): number[] {
  const [epsilon, sigma] = [Math.sqrt(own.epsilon * other.epsilon), (own.sigma + other.sigma) / 2];
  const [start, twelfth, sixth] = [START * sigma, 4 * epsilon * sigma ** 12, 4 * epsilon * sigma ** 6];
  // The cubic has no value and no slope at r1, and those of the 12-6 term at its start.
  const width = start - r1;
  const value = twelfth / start ** 12 - sixth / start ** 6;
  const rise = width * ((6 * sixth) / start ** 7 - (12 * twelfth) / start ** 13);
  return [
    ...[r1, r2, Q, A, B, -alpha, -beta, r2 ** 2, (END * sigma) ** 2, start ** 2, twelfth, sixth],
    ...[(3 * value - rise) / width ** 2, (rise - 2 * value) / width ** 3, ...own.a, ...own.g, ...own.gamma],
  ];
}

function checkParameters(parameters: ReboMosParameters): Omit<ReboMosParameters, "name"> {
  checkOptions(CALLER, parameters, ["atoms", "bonds", "name"]);
  if (parameters.atoms?.length !== 2 || parameters.bonds?.length !== 3)
    throw new TypeError(`${CALLER}: give two atoms, the metal first, and three bonds.`);
  const atoms = parameters.atoms.map((atom, k) => {
    checkOptions(CALLER, atom, ["element", "g", "gamma", "a", "epsilon", "sigma"]);
    const list = (name: "g" | "gamma" | "a", length: number): number[] =>
      Array.from(checkNumbers(CALLER, `atoms[${k}].${name}`, atom[name], length));
    if (checkFinite(CALLER, `atoms[${k}].epsilon`, atom.epsilon) < 0)
      throw new RangeError(`${CALLER}: atoms[${k}].epsilon must not be negative.`);
    checkText(CALLER, `atoms[${k}].element`, atom.element);
    checkPositive(CALLER, `atoms[${k}].sigma`, atom.sigma);
    return { ...atom, g: list("g", 7), gamma: list("gamma", 7), a: list("a", 4) };
  });
  const bonds = parameters.bonds.map((bond, k) => {
    checkOptions(CALLER, bond, BOND_NAMES);
    for (const name of BOND_NAMES) checkFinite(CALLER, `bonds[${k}].${name}`, bond[name]);
    const start = (START * (atoms[k >> 1].sigma + atoms[(k + 1) >> 1].sigma)) / 2;
    if (!(bond.r1 > 0 && bond.r1 < bond.r2 && bond.r1 < start))
      throw new RangeError(`${CALLER}: bonds[${k}].r1 must be positive, and below both r2 and ${START} σ.`);
    return { ...bond };
  });
  return { atoms, bonds };
}

/**
 * The REBO potential of the form for Mo and S (Liang, Phillpot and Sinnott, 2009, Phys. Rev. B 79, 245110), LAMMPS's
 * `rebomos`, with your own parameters. The published ones are `builtinPotential("rebo-mos2")`.
 *
 * @example
 * const { readFileSync } = await import("node:fs");
 * reboMos(JSON.parse(readFileSync("mos2.json", "utf8")));
 */
export function reboMos(parameters: ReboMosParameters): Model {
  const { atoms, bonds } = checkParameters(parameters);
  const covered = atoms.map(({ element }) => element);
  const name = checkText(CALLER, "name", parameters.name ?? `REBO (${covered.join(", ")})`);
  return defineModel(
    kernelModel(name, { make: CALLER, args: [{ name, atoms, bonds }] }, covered, (elements) => {
      const types = elements.map((element) => covered.indexOf(element));
      const bondReach = Math.max(...types.flatMap((i) => types.map((j) => bonds[i + j].r2)));
      const cutoff = Math.max(bondReach, ...types.map((i) => END * atoms[i].sigma));
      return {
        passes: [pass("reboMos")],
        cutoff,
        range: Math.max(cutoff, 2 * bondReach),
        typeCount: types.length,
        isThreeBody: true,
        parameters: Float64Array.from(
          types.flatMap((i) => types.flatMap((j) => rowOf(atoms[i], atoms[j], bonds[i + j]))),
        ),
      };
    }),
  );
}

const FILE_NUMBERS = 61;

const firstField = (line: string): string | undefined => fieldsBeforeComment(line)[0];

/** Whether the file starts with lines of one number and a name, the first of which is `rcmin`. */
export function looksLikeReboMos(reader: LineReader): boolean {
  for (let ahead = 0, line; ahead < 200 && (line = reader.peek(ahead)) !== undefined; ahead++) {
    const field = firstField(line);
    if (field) return Number.isFinite(parseNumber(field)) && /rcmin_MM/i.test(line);
  }
  return false;
}

/** LAMMPS's file has a number at the start of each line, in a fixed order. */
export function readReboMos(reader: LineReader, elements: readonly string[] = ["Mo", "S"]): ReboMosParameters {
  const numbers: number[] = [];
  if (elements.length !== 2)
    reader.fail(`the file has two elements, but the elements option names ${elements.length}.`);
  for (let line = reader.next(); line !== undefined; line = reader.next()) {
    const field = firstField(line);
    if (!field) continue;
    if (numbers.length === FILE_NUMBERS) reader.fail(`a rebomos file has ${FILE_NUMBERS} numbers, but this has more.`);
    numbers.push(requireNumber(reader, field, `parameter ${numbers.length + 1} of ${FILE_NUMBERS}`));
  }
  if (numbers.length < FILE_NUMBERS)
    reader.fail(`the file ends after ${numbers.length} of ${FILE_NUMBERS} numbers. Was it cut off?`);
  const run = (start: number, count: number): number[] => numbers.slice(start, start + count);
  return {
    atoms: elements.map((element, k) => ({
      element,
      g: run(21 + 14 * k, 7),
      gamma: run(28 + 14 * k, 7),
      a: run(49 + 4 * k, 4),
      epsilon: numbers[57 + k],
      sigma: numbers[59 + k],
    })),
    bonds: [0, 1, 2].map((k) => {
      const [r1, r2, Q, alpha, A, B, beta] = BOND_NAMES.map((_, n) => numbers[3 * n + k]);
      return { r1, r2, Q, alpha, A, B, beta };
    }),
  };
}
