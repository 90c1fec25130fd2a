// AssemblyScript: bond-order potentials of Tersoff's form. The parameters have a row of 128 bytes for each ordered
// triple of types i, j, k; those of the bond ij are in the row i, j, j.
import { integerAt, pointerAt } from "../../structure/site-access.as";
import {
  addScaledVector,
  addTo,
  begin,
  bonds,
  dotOf,
  endHome,
  energies,
  firstHome,
  gather,
  gradients,
  keepBond,
  scatterGradients,
  spare,
  squares,
  tensions,
  triplets,
  typeOfHome,
} from "./bonds.as";
import { BOND_CAPACITY, PARAMETERS, TYPE_COUNT } from "./engine-slots";
import { exponentiate, sineSwitch, takeLogarithms } from "./functions.as";

// Within a row.
const CUBED = 0;
const GAMMA = 8;
const LAMBDA3 = 16;
const C_SQUARED = 24;
const D_SQUARED = 32;
const COSINE = 40;
const POWER = 48;
const BETA = 56;
const LAMBDA2 = 64;
const ATTRACTION = 72;
const RADIUS = 80;
const HALF_WIDTH = 88;
const LAMBDA1 = 96;
const REPULSION = 104;
const DELTA = 112;
const RATIO = 120;

/** LAMMPS limits the exponential in ζ to 1e30. */
const MOST_EXPONENT = 69.0776;

/** f(r) and f′(r). */
function cutoffOf(row: usize, r: f64): v128 {
  const past = r - load<f64>(row, RADIUS);
  const half = load<f64>(row, HALF_WIDTH);
  if (past <= -half) return f64x2(1, 0);
  return past >= half ? f64x2.splat(0) : f64x2.mul(sineSwitch(past / half), f64x2(1, 1 / half));
}

function rowOf(rows: usize, j: usize, k: usize): usize {
  return rows + ((load<usize>(bonds + (j << 5), 24) * integerAt(TYPE_COUNT) + load<usize>(bonds + (k << 5), 24)) << 7);
}

/** Leaves the exponential of each triplet at `factors`, and the derivative of its exponent at the start of its record. */
function exponentialsOf(rows: usize, count: usize, factors: usize): void {
  let triplet: usize = 0;
  let isAnyUsed = false;
  for (let j: usize = 0; j < count; j++) {
    for (let k: usize = 0; k < count; k++) {
      if (k === j) continue;
      const row = inline.always(rowOf(rows, j, k));
      let slope = load<f64>(row, LAMBDA3);
      let exponent = slope * (load<f64>(squares + (j << 3)) - load<f64>(squares + (k << 3)));
      if (slope !== 0) isAnyUsed = true;
      if (load<f64>(row, CUBED) === 1) {
        slope *= 3 * exponent * exponent;
        exponent *= exponent * exponent;
      }
      store<f64>(factors + (triplet << 3), exponent > MOST_EXPONENT ? MOST_EXPONENT : exponent);
      store<f64>(triplets + (triplet++ << 5), exponent > MOST_EXPONENT ? 0 : slope);
    }
  }
  if (isAnyUsed) exponentiate(factors, triplet);
  else for (let k: usize = 0; k < triplet; k++) store<f64>(factors + (k << 3), 1);
}

/** Sums β ζ of each bond. A triplet's record gets the derivatives of its term by r_ij, r_ik and cos θ, and cos θ. */
function sumCoordinations(rows: usize, count: usize, factors: usize, sums: usize): void {
  let triplet: usize = 0;
  for (let j: usize = 0; j < count; j++) {
    let zeta: f64 = 0;
    for (let k: usize = 0; k < count; k++) {
      if (k === j) continue;
      const row = inline.always(rowOf(rows, j, k));
      const record = triplets + (triplet << 5);
      const cosine =
        dotOf(bonds + (j << 5), bonds + (k << 5)) * load<f64>(tensions + (j << 3)) * load<f64>(tensions + (k << 3));
      const offset = cosine - load<f64>(row, COSINE);
      const inverse = 1 / (load<f64>(row, D_SQUARED) + offset * offset);
      const factor = load<f64>(factors + (triplet++ << 3)) * load<f64>(row, GAMMA);
      // 1 + c²/d² − c²/(d² + x²), written so that nothing cancels.
      const angular = factor * (1 + load<f64>(row, RATIO) * offset * offset * inverse);
      const cutoff = inline.always(cutoffOf(row, load<f64>(squares + (k << 3))));
      const term = f64x2.extract_lane(cutoff, 0) * angular;
      const byLength = term * load<f64>(record);
      zeta += term;
      store<f64>(record, byLength);
      store<f64>(record, f64x2.extract_lane(cutoff, 1) * angular - byLength, 8);
      store<f64>(
        record,
        2 * f64x2.extract_lane(cutoff, 0) * factor * load<f64>(row, C_SQUARED) * offset * inverse * inverse,
        16,
      );
      store<f64>(record, cosine, 24);
    }
    store<f64>(sums + (j << 3), zeta * load<f64>(rowOf(rows, j, j), BETA) + 1e-300);
  }
}

export function tersoff(thread: i32): void {
  begin(thread);
  const capacity = <usize>integerAt(BOND_CAPACITY);
  const typeCount = <usize>integerAt(TYPE_COUNT);
  const factors = triplets + ((capacity * capacity) << 5);
  // Two numbers a bond for its exponentials; then one each for βζ, (βζ)ⁿ, b, and the multiple of its own vector in its gradient.
  const decays = spare;
  const sums = decays + (capacity << 4);
  const powers = sums + (capacity << 3);
  const orders = powers + (capacity << 3);
  const radial = orders + (capacity << 3);
  for (let home = firstHome; home < endHome; home++) {
    const count = inline.always(gather(home));
    const rows = pointerAt(PARAMETERS) + ((typeOfHome(home) * typeCount * typeCount) << 7);
    for (let j: usize = 0; j < count; j++) {
      const row = inline.always(rowOf(rows, j, j));
      const r = sqrt(load<f64>(squares + (j << 3)));
      inline.always(keepBond(j, j));
      store<f64>(squares + (j << 3), r);
      store<f64>(tensions + (j << 3), 1 / r);
      store<f64>(radial + (j << 3), 0);
      v128.store(decays + (j << 4), f64x2(-r * load<f64>(row, LAMBDA1), -r * load<f64>(row, LAMBDA2)));
    }
    exponentiate(decays, count << 1);
    exponentialsOf(rows, count, factors);
    sumCoordinations(rows, count, factors, sums);
    // b = (1 + (βζ)ⁿ)^(−δ), for all bonds at once.
    for (let j: usize = 0; j < count; j++) store<f64>(powers + (j << 3), load<f64>(sums + (j << 3)));
    store<f64>(powers + (count << 3), 1);
    takeLogarithms(powers, count);
    for (let j: usize = 0; j < count; j++)
      store<f64>(powers + (j << 3), load<f64>(powers + (j << 3)) * load<f64>(rowOf(rows, j, j), POWER));
    exponentiate(powers, count);
    for (let j: usize = 0; j <= count; j++) store<f64>(orders + (j << 3), 1 + load<f64>(powers + (j << 3)));
    takeLogarithms(orders, count);
    for (let j: usize = 0; j < count; j++)
      store<f64>(orders + (j << 3), -load<f64>(orders + (j << 3)) * load<f64>(rowOf(rows, j, j), DELTA));
    exponentiate(orders, count);

    let record = triplets;
    for (let j: usize = 0; j < count; j++) {
      const row = inline.always(rowOf(rows, j, j));
      const inverse = load<f64>(tensions + (j << 3));
      const cutoff = inline.always(cutoffOf(row, load<f64>(squares + (j << 3))));
      const half = 0.5 * f64x2.extract_lane(cutoff, 0);
      const repulsion = load<f64>(row, REPULSION) * load<f64>(decays + (j << 4));
      const attraction = load<f64>(row, ATTRACTION) * load<f64>(decays + (j << 4), 8) * load<f64>(orders + (j << 3));
      const power = load<f64>(powers + (j << 3));
      const sum = load<f64>(sums + (j << 3));
      const byZeta =
        sum < 1e-290
          ? 0
          : (half * attraction * load<f64>(row, DELTA) * load<f64>(row, POWER) * load<f64>(row, BETA) * power) /
            (sum * (1 + power));
      const slope =
        0.5 * f64x2.extract_lane(cutoff, 1) * (repulsion - attraction) +
        half * (load<f64>(row, LAMBDA2) * attraction - load<f64>(row, LAMBDA1) * repulsion);
      store<f64>(energies + (j << 3), half * (repulsion - attraction));
      let own = slope * inverse;
      for (let k: usize = 0; k < count; k++) {
        if (k === j) continue;
        const otherInverse = load<f64>(tensions + (k << 3));
        const byCosine = byZeta * load<f64>(record, 16);
        const bend = byCosine * load<f64>(record, 24);
        own += (byZeta * load<f64>(record) - bend * inverse) * inverse;
        addTo(radial + (k << 3), (byZeta * load<f64>(record, 8) - bend * otherInverse) * otherInverse);
        inline.always(addScaledVector(gradients + (j << 5), byCosine * inverse * otherInverse, bonds + (k << 5)));
        inline.always(addScaledVector(gradients + (k << 5), byCosine * inverse * otherInverse, bonds + (j << 5)));
        record += 32;
      }
      addTo(radial + (j << 3), own);
    }
    for (let j: usize = 0; j < count; j++)
      inline.always(addScaledVector(gradients + (j << 5), load<f64>(radial + (j << 3)), bonds + (j << 5)));
    scatterGradients(home, count);
  }
}
