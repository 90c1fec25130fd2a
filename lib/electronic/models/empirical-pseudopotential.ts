import { checkBoolean, checkNumbers, checkPositive } from "../../core/checks.ts";
import { ELECTRON_KINETIC, HARTREE } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { hermitianEigen } from "../../numerics/hermitian-eigen.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { wavesWithin } from "../../structure/reciprocal/plane-waves.ts";
import { reciprocalOf } from "../../structure/reciprocal/zone.ts";
import type { Structure } from "../../structure/structure.ts";
import { planeWaveStates } from "../states/states.ts";
import { checkPeriodic, electronsOf, entryOf, MOST_BASIS, shownModel, type BandModel } from "./band-model.ts";

/** Points `[q, v]`, with q rising in 1/Å and v in eV. It is linear between them, constant before the first, and zero after the last. */
export type FormFactor = readonly (readonly number[])[];

export interface EmpiricalPseudopotentialOptions {
  /** By element. An empty list gives free electrons. Si, and Ga and As as in GaAs, are built in. */
  formFactors?: Readonly<Record<string, FormFactor>>;
  /** The electrons of each element's atom. */
  valence?: Readonly<Record<string, number>>;
  /** The largest kinetic energy of a plane wave, in eV. Default 150. */
  cutoff?: number;
  /** Uses the waves of Γ at every k-point, as some texts do. Bands then have no steps, but lose their exact symmetry. Default false. */
  fixedBasis?: boolean;
}

/** From values in rydberg at G² = 3, 4, 8 and 11 (2π/a)². */
const onShells = (a: number, values: number[]): FormFactor =>
  [3, 4, 8, 11, 12].map((shell, k) => [((2 * Math.PI) / a) * Math.sqrt(shell), ((values[k] ?? 0) * HARTREE) / 2]);

/** Cohen and Bergstresser's V_S ± V_A. V_S(4) and V_A(8) do not enter the perfect crystal, and are interpolated. */
const FORM_FACTORS = {
  Si: onShells(5.43, [-0.21, -0.15, 0.04, 0.08]),
  Ga: onShells(5.64, [-0.23 + 0.07, -0.17 + 0.05, 0.01 + 0.025, 0.06 + 0.01]),
  As: onShells(5.64, [-0.23 - 0.07, -0.17 - 0.05, 0.01 - 0.025, 0.06 - 0.01]),
};
const VALENCE = { Si: 4, Ga: 3, As: 5 };
const CALLER = "empiricalPseudopotential";

function checkFormFactor(symbol: string, points: FormFactor): FormFactor {
  if (!Array.isArray(points))
    throw new TypeError(`${CALLER}: the form factor of ${symbol} must be a list of points [q, v].`);
  const copy = points.map((point) =>
    Array.from(checkNumbers(CALLER, `a point of the form factor of ${symbol}`, point, 2)),
  );
  if (copy.some(([q], k) => k > 0 && q <= copy[k - 1][0]))
    throw new RangeError(`${CALLER}: q must rise in the form factor of ${symbol}.`);
  return copy;
}

function valueAt(points: FormFactor, q: number): number {
  const next = points.findIndex(([own]) => q <= own * (1 + 1e-9));
  if (next <= 0) return next < 0 ? 0 : points[0][1];
  const [[q0, v0], [q1, v1]] = [points[next - 1], points[next]];
  return v0 + ((v1 - v0) * (q - q0)) / (q1 - q0);
}

/**
 * Plane waves in a fixed local potential: H = ħ²|k + G|²/2m + V(G − G′), where V(G) is the mean over the atoms of
 * v(|G|) exp(−iG·r), and V(0) = 0 (Cohen and Bergstresser, 1966, Phys. Rev. 141, 789). The built-in form factors are
 * for Si at a = 5.43 Å and GaAs at 5.64 Å; in any other structure they are only interpolated.
 *
 * @example
 * computeBands(empiricalPseudopotential(bulk("Si", { a: 5.43 }))).gap; // 0.82 eV
 */
export function empiricalPseudopotential(
  structure: Structure,
  options: EmpiricalPseudopotentialOptions = {},
): BandModel {
  const cell = checkPeriodic(CALLER, structure);
  checkOptions(CALLER, options, ["formFactors", "valence", "cutoff", "fixedBasis"]);
  const fixedBasis = checkBoolean(CALLER, "fixedBasis", options.fixedBasis ?? false);
  const { species, fractional, volume } = structure;
  const known = { ...FORM_FACTORS, ...options.formFactors };
  const formFactors = Object.fromEntries(
    [...new Set(species)].map((symbol) => [
      symbol,
      checkFormFactor(symbol, entryOf(CALLER, "formFactors", known, symbol)),
    ]),
  );
  const [valence, cutoff] = [
    { ...VALENCE, ...options.valence },
    checkPositive(CALLER, "cutoff", options.cutoff ?? 150),
  ];
  const [electronCount, reach, reciprocal] = [
    electronsOf(CALLER, structure, valence),
    Math.sqrt(cutoff / ELECTRON_KINETIC),
    reciprocalOf(cell),
  ];
  const size = Math.round((volume * reach ** 3) / (6 * Math.PI ** 2));
  if (size > MOST_BASIS)
    throw new RangeError(
      `${CALLER}: ${size} plane waves are more than the limit of ${MOST_BASIS}. Use a lower cutoff or a smaller cell.`,
    );

  const potentials = new Map<number, number[]>([[0, [0, 0]]]);
  const potentialAt = (i: number, j: number, l: number): number[] => {
    const key = i + 1024 * (j + 1024 * l);
    if (potentials.has(key)) return potentials.get(key)!;
    const [q, sum] = [Math.hypot(...multiplyRows([i, j, l], reciprocal)), [0, 0]];
    fractional.forEach(([x, y, z], atom) => {
      const [share, angle] = [
        valueAt(formFactors[species[atom]], q) / species.length,
        -2 * Math.PI * (i * x + j * y + l * z),
      ];
      [sum[0], sum[1]] = [sum[0] + share * Math.cos(angle), sum[1] + share * Math.sin(angle)];
    });
    return potentials.set(key, sum).get(key)!;
  };

  return shownModel({
    ...{ name: "empirical pseudopotentials", structure, electronCount, warnings: [] },
    bandCount: Math.max(4, Math.ceil(electronCount)),
    recipe: { make: CALLER, args: [structure, { formFactors, valence, cutoff, fixedBasis }] },
    solve(k, around = k) {
      const g = wavesWithin(cell, fixedBasis ? [0, 0, 0] : around, reach);
      const [n, q] = [
        g.length / 3,
        multiplyRows(
          Float64Array.from(g, (index, at) => index + k[at % 3]),
          reciprocal,
        ),
      ];
      const matrix = new Float64Array(2 * n * n);
      for (let a = 0; a < 3 * n; a += 3) {
        let at = (2 * n * a) / 3;
        for (let b = 0; b < a; b += 3) {
          const potential = potentialAt(g[a] - g[b], g[a + 1] - g[b + 1], g[a + 2] - g[b + 2]);
          matrix[at++] = potential[0];
          matrix[at++] = potential[1];
        }
        matrix[at] = ELECTRON_KINETIC * (q[a] ** 2 + q[a + 1] ** 2 + q[a + 2] ** 2);
      }
      const { values, vector } = hermitianEigen(matrix, n);
      return {
        energies: values,
        ...planeWaveStates(cell, k, { indices: g, storedCount: n, cutoff, componentCount: 1, coefficients: vector }),
      };
    },
  });
}
