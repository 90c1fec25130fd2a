// The embedded-atom set for 16 metals and their alloys of Zhou, Johnson and Wadley, 2004, Phys. Rev. B 69, 144113.
// The numbers are those of Zhou's database, which comes with LAMMPS.
import type { Recipe } from "../core/recipe.ts";
import { defineModel, type Model } from "../model/model.ts";
import { embeddedAtomForces, embeddedAtomKernel, type EmbeddedAtomTables } from "./embedded-atom.ts";
import { kernelModel } from "./engine/kernel-model.ts";
import type { TabulatedFunction } from "./tabulated-function.ts";

/** r_e, f_e, ρ_e, ρ_s, α, β, A, B, κ, λ; F_n0 to F_n3; F_0, F_2, F_3 (F_1 is zero); η, F_e. */
// prettier-ignore
const METALS: Record<string, number[]> = {
  Cu: [2.556162, 1.554485, 21.175871, 21.175395, 8.12762, 4.334731, 0.39662, 0.548085, 0.308782, 0.756515,
    -2.170269, -0.263788, 1.088878, -0.817603, -2.19, 0.56183, -2.100595, 0.31049, -2.186568],
  Ag: [2.891814, 1.106232, 14.6041, 14.604144, 9.13201, 4.870405, 0.277758, 0.419611, 0.33971, 0.750758,
    -1.729364, -0.255882, 0.91205, -0.561432, -1.75, 0.744561, -1.15065, 0.783924, -1.748423],
  Au: [2.885034, 1.529021, 19.991632, 19.991509, 9.516052, 5.075228, 0.229762, 0.356666, 0.35657, 0.748798,
    -2.937772, -0.500288, 1.601954, -0.83553, -2.98, 1.706587, -1.134778, 1.021095, -2.978815],
  Ni: [2.488746, 2.007018, 27.562015, 27.562031, 8.383453, 4.471175, 0.429046, 0.633531, 0.443599, 0.820658,
    -2.693513, -0.076445, 0.241442, -2.375626, -2.7, 0.26539, -0.152856, 0.44547, -2.7],
  Pd: [2.750897, 1.595417, 21.335246, 21.940073, 8.697397, 4.638612, 0.406763, 0.59888, 0.397263, 0.754799,
    -2.321006, -0.473983, 1.615343, -0.231681, -2.36, 1.481742, -1.675615, 1.13, -2.352753],
  Pt: [2.771916, 2.336509, 33.367564, 35.205357, 7.105782, 3.78975, 0.556398, 0.696037, 0.385255, 0.77051,
    -1.455568, -2.149952, 0.528491, 1.222875, -4.17, 3.010561, -2.420128, 1.45, -4.145597],
  Al: [2.863924, 1.403115, 20.418205, 23.19574, 6.613165, 3.527021, 0.314873, 0.365551, 0.379846, 0.759692,
    -2.807602, -0.301435, 1.258562, -1.247604, -2.83, 0.622245, -2.488244, 0.785902, -2.824528],
  Pb: [3.499723, 0.647872, 8.450154, 8.450063, 9.121799, 5.212457, 0.161219, 0.236884, 0.250805, 0.764955,
    -1.42237, -0.210107, 0.682886, -0.529378, -1.44, 0.702726, -0.538766, 0.93538, -1.439436],
  Fe: [2.481987, 1.885957, 20.041463, 20.041463, 9.81827, 5.236411, 0.392811, 0.646243, 0.170306, 0.340613,
    -2.534992, -0.059605, 0.193065, -2.282322, -2.54, 0.200269, -0.14877, 0.39175, -2.539945],
  Mo: [2.7281, 2.72371, 29.354065, 29.354065, 8.393531, 4.47655, 0.708787, 1.120373, 0.13764, 0.27528,
    -3.692913, -0.178812, 0.38045, -3.13365, -3.71, 0.875874, 0.776222, 0.790879, -3.712093],
  Ta: [2.860082, 3.086341, 33.787168, 33.787168, 8.489528, 4.527748, 0.611679, 1.032101, 0.176977, 0.353954,
    -5.103845, -0.405524, 1.112997, -3.585325, -5.14, 1.640098, 0.221375, 0.848843, -5.141526],
  W: [2.74084, 3.48734, 37.234847, 37.234847, 8.900114, 4.746728, 0.882435, 1.394592, 0.139209, 0.278417,
    -4.946281, -0.148818, 0.365057, -4.432406, -4.96, 0.661935, 0.348147, 0.582714, -4.961306],
  Mg: [3.196291, 0.544323, 7.1326, 7.1326, 10.228708, 5.455311, 0.137518, 0.22593, 0.5, 1,
    -0.896473, -0.044291, 0.162232, -0.68995, -0.9, 0.122838, -0.22601, 0.431425, -0.899702],
  Co: [2.505979, 1.975299, 27.206789, 27.206789, 8.679625, 4.629134, 0.421378, 0.640107, 0.5, 1,
    -2.541799, -0.219415, 0.733381, -1.589003, -2.56, 0.705845, -0.68714, 0.694608, -2.559307],
  Ti: [2.933872, 1.8632, 25.565138, 25.565138, 8.775431, 4.68023, 0.373601, 0.570968, 0.5, 1,
    -3.203773, -0.198262, 0.683779, -2.321732, -3.22, 0.608587, -0.75071, 0.558572, -3.219176],
  Zr: [3.199978, 2.230909, 30.879991, 30.879991, 8.55919, 4.564902, 0.424667, 0.640054, 0.5, 1,
    -4.485793, -0.293129, 0.990148, -3.202516, -4.51, 0.928602, -0.98187, 0.597133, -4.509025],
};

export const ZHOU_ELEMENTS: readonly string[] = Object.keys(METALS);

const POINTS = 3000;
/** The tables of F reach this multiple of the largest ρ_e. */
const MOST_DENSITY = 5;

/** e^(−rate (x − 1)) / (1 + (x − offset)²⁰). */
const decay = (x: number, rate: number, offset: number): number => Math.exp(-rate * (x - 1)) / (1 + (x - offset) ** 20);

function density(element: string, r: number): number {
  const [re, fe, , , , beta, , , , lambda] = METALS[element];
  return fe * decay(r / re, beta, lambda);
}

function pair(element: string, r: number): number {
  const [re, , , , alpha, beta, a, b, kappa, lambda] = METALS[element];
  return a * decay(r / re, alpha, kappa) - b * decay(r / re, beta, lambda);
}

function embedding(element: string, rho: number): number {
  const [, , rhoE, rhoS, , , , , , , n0, n1, n2, n3, f0, f2, f3, eta, fe] = METALS[element];
  const rhoN = (element === "Pt" ? 0.25 : 0.85) * rhoE;
  const low = (x: number): number => n0 + x * (n1 + x * (n2 + x * n3));
  const middle = (x: number): number => f0 + x * x * (f2 + x * f3);
  const high = (x: number): number => fe * (1 - eta * Math.log(x)) * x ** eta;
  // The rounded parameters leave small steps between the pieces, which would stall a relaxation. They are closed here.
  if (rho >= 1.15 * rhoE) return high(rho / rhoS) + middle(0.15) - high((1.15 * rhoE) / rhoS);
  if (rho >= rhoN) return middle(rho / rhoE - 1);
  return low(rho / rhoN - 1) + (rho / rhoN) * (middle(rhoN / rhoE - 1) - low(0)) - (1 - rho / rhoN) * low(-1);
}

function tabulate(end: number, value: (x: number) => number): TabulatedFunction {
  return {
    spacing: end / POINTS,
    values: Float64Array.from({ length: POINTS + 1 }, (_, k) => value((k * end) / POINTS)),
  };
}

function tablesOf(elements: readonly string[]): EmbeddedAtomTables {
  const [cutoff, densest] = [Math.sqrt(5), MOST_DENSITY].map(
    (factor, k) => factor * Math.max(...elements.map((element) => METALS[element][2 * k])),
  );
  // Johnson's rule for unlike atoms weights each one's φ by the ratio of the densities.
  const mixed = (a: string, b: string, r: number): number =>
    ((pair(a, r) * density(b, r)) / density(a, r) + (pair(b, r) * density(a, r)) / density(b, r)) / 2;
  // What little is left at the cutoff is led to zero over its last twentieth.
  const fade = (r: number): number => Math.sin((Math.PI / 2) * Math.min(1, 20 * (1 - r / cutoff))) ** 2;
  return {
    cutoff,
    embedding: Object.fromEntries(elements.map((a) => [a, tabulate(densest, (rho) => embedding(a, rho))])),
    density: Object.fromEntries(elements.map((a) => [a, tabulate(cutoff, (r) => fade(r) * density(a, r))])),
    pair: Object.fromEntries(
      elements.flatMap((a, k) =>
        elements.slice(k).map((b) => [`${a}-${b}`, tabulate(cutoff, (r) => fade(r) * mixed(a, b, r))]),
      ),
    ),
  };
}

export function zhou(recipe: Recipe): Model {
  const name = "Zhou-Johnson-Wadley";
  return defineModel({
    ...kernelModel(name, recipe, ZHOU_ELEMENTS, (elements) => embeddedAtomKernel(tablesOf(elements))),
    centralForces(element) {
      if (!ZHOU_ELEMENTS.includes(element))
        throw new RangeError(`${name} has no ${element}; it covers ${ZHOU_ELEMENTS.join(", ")}.`);
      return embeddedAtomForces(tablesOf([element]), element);
    },
  });
}
