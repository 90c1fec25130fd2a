import { checkFinite, checkInteger, checkNumbers } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { hermitianEigen } from "../../numerics/hermitian-eigen.ts";
import { determinant3, invert3, multiplyRows, rowsOf3 } from "../../numerics/matrix3.ts";
import { reciprocalOf } from "../../structure/reciprocal/zone.ts";
import type { Structure } from "../../structure/structure.ts";
import { lengthIn, stepBetween } from "../../structure/symmetry/operations.ts";
import { byBand } from "../states/states.ts";
import { checkPeriodic, electronsOf, entryOf, MOST_BASIS, shownModel, type BandModel } from "./band-model.ts";
import { bondVector, hoppingsOf, type HoppingOption } from "./hoppings.ts";

export interface TightBindingOptions {
  /** By element, each orbital with its energy in eV: `{ C: { pz: 0 } }`. An element may have none. */
  orbitals: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** In eV: one number for all bonds within `cutoff`, a function of the bond that gives a number or a matrix, or a list. */
  hopping: HoppingOption;
  /** In Å. A list of hoppings needs none. */
  cutoff?: number;
  /** The electrons that each element's atom puts into these orbitals. */
  valence: Readonly<Record<string, number>>;
  /** For each atom, what is added to the energies of its orbitals, in eV: a defect or a field. */
  potential?: ArrayLike<number>;
}

/** Atoms of a supercell within this many Å of the same place in the primitive cell are on one site. */
const SITE_RADIUS = 0.5;

/** For each atom, its site in the primitive cell, and the lattice vector from that site to it, in the supercell's fractions. */
function sitesOf({ fractional, data }: Structure, matrix: Float64Array): { site: number; lattice: Float64Array }[] {
  const [inverse, places] = [invert3(matrix), rowsOf3(multiplyRows(fractional.flat(), matrix))];
  const primitive = multiplyRows(inverse, data.cell!);
  return places.map((place) => {
    const site = places.findIndex((other) => lengthIn(primitive, stepBetween(other, place)) < SITE_RADIUS);
    return {
      site,
      lattice: multiplyRows(
        place.map((value, axis) => Math.round(value - places[site][axis])),
        inverse,
      ),
    };
  });
}

/**
 * An orthogonal tight-binding model with real hoppings t: H(k) = ε + Σ t exp(ik·d), where d is the bond.
 *
 * @example
 * tightBinding(monolayer("graphene"), { orbitals: { C: { pz: 0 } }, hopping: -2.7, cutoff: 1.6, valence: { C: 1 } });
 */
export function tightBinding(structure: Structure, options: TightBindingOptions): BandModel {
  const caller = "tightBinding";
  const reciprocal = reciprocalOf(checkPeriodic(caller, structure));
  checkOptions(caller, options, ["orbitals", "hopping", "cutoff", "valence", "potential"]);
  const { species, atomCount, fractional } = structure;
  const potential = Array.from(
    checkNumbers(caller, "potential", options.potential ?? new Float64Array(atomCount), atomCount),
  );
  const own = species.map((symbol) => Object.entries(entryOf(caller, "orbitals", options.orbitals, symbol)));
  const basis = own.flatMap((entries, atom) =>
    entries.map(([name, energy]) => ({
      atom,
      name,
      energy: potential[atom] + checkFinite(caller, `the energy of ${name}`, energy),
    })),
  );
  const n = checkInteger(caller, "the number of orbitals", basis.length, 1, MOST_BASIS);
  const [orbitals, firsts] = [
    [...new Set(basis.map(({ name }) => name))],
    own.map((_, atom) => basis.findIndex((each) => each.atom === atom)),
  ];
  const hopping = hoppingsOf(
    structure,
    own.map((entries) => entries.length),
    options.hopping,
    options.cutoff,
  );
  const terms = hopping.flatMap((bond) => {
    const d = bondVector(structure, bond);
    return bond.matrix.flatMap((row, a) =>
      row.flatMap((t, b) => {
        const [from, to] = [firsts[bond.i] + a, firsts[bond.j] + b];
        return t === 0
          ? []
          : [
              { from, to, t, d },
              { from: to, to: from, t, d: [-d[0], -d[1], -d[2]] as const },
            ];
      }),
    );
  });
  const electronCount = electronsOf(caller, structure, options.valence);
  if (electronCount > 2 * n) throw new RangeError(`${caller}: ${n} orbitals cannot hold ${electronCount} electrons.`);
  const sites = new WeakMap<Float64Array, ReturnType<typeof sitesOf>>();

  return shownModel({
    ...{ name: "tight binding", structure, electronCount, orbitals, bandCount: n, warnings: [] },
    recipe: {
      make: caller,
      args: [
        structure,
        { orbitals: structuredClone(options.orbitals), hopping, valence: { ...options.valence }, potential },
      ],
    },
    solve(k) {
      const [[x, y, z], matrix] = [multiplyRows(k, reciprocal), new Float64Array(2 * n * n)];
      const angles = terms.map(({ d }) => x * d[0] + y * d[1] + z * d[2]);
      basis.forEach(({ energy }, a) => (matrix[2 * a * (n + 1)] = energy));
      terms.forEach(({ from, to, t }, term) => {
        matrix[2 * (from * n + to)] += t * Math.cos(angles[term]);
        matrix[2 * (from * n + to) + 1] += t * Math.sin(angles[term]);
      });
      const eigen = hermitianEigen(matrix, n);
      const vector = byBand(eigen.vector);
      return {
        energies: eigen.values,
        projections(band) {
          const [u, shares] = [vector(band), new Float64Array(atomCount * orbitals.length)];
          basis.forEach(
            ({ atom, name }, a) =>
              (shares[atom * orbitals.length + orbitals.indexOf(name)] = u[2 * a] ** 2 + u[2 * a + 1] ** 2),
          );
          return shares;
        },
        coupling(start, end) {
          const [u, w, sums] = [vector(start), vector(end), new Float64Array(6)];
          terms.forEach(({ from, to, t, d }, term) => {
            const [cos, sin] = [t * Math.cos(angles[term]), t * Math.sin(angles[term])];
            const real = w[2 * from] * u[2 * to] + w[2 * from + 1] * u[2 * to + 1];
            const imaginary = w[2 * from] * u[2 * to + 1] - w[2 * from + 1] * u[2 * to];
            for (let axis = 0; axis < 3; axis++) {
              sums[2 * axis] -= d[axis] * (real * sin + imaginary * cos);
              sums[2 * axis + 1] += d[axis] * (real * cos - imaginary * sin);
            }
          });
          return sums;
        },
        // Σ over sites and orbitals of |Σ over cells of c exp(−ik·R)|² / N, where c has its Bloch phase.
        unfold(band, supercell, remainder) {
          if (!sites.has(supercell)) sites.set(supercell, sitesOf(structure, supercell));
          const [u, sums] = [vector(band), new Float64Array(2 * atomCount * orbitals.length)];
          basis.forEach(({ atom, name }, a) => {
            const { site, lattice } = sites.get(supercell)![atom];
            const angle =
              2 *
              Math.PI *
              lattice.reduce(
                (sum, step, axis) => sum + k[axis] * fractional[atom][axis] - (k[axis] + remainder[axis]) * step,
                0,
              );
            const at = 2 * (site * orbitals.length + orbitals.indexOf(name));
            sums[at] += u[2 * a] * Math.cos(angle) - u[2 * a + 1] * Math.sin(angle);
            sums[at + 1] += u[2 * a] * Math.sin(angle) + u[2 * a + 1] * Math.cos(angle);
          });
          return sums.reduce((sum, part) => sum + part * part, 0) / Math.abs(determinant3(supercell));
        },
      };
    },
  });
}
