// AssemblyScript: the REBO potential for Mo and S. The parameters have a row of 256 bytes for each ordered pair of types;
// those of an atom's own type are in the row i, i.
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
  scatterCentral,
  scatterGradients,
  spare,
  squares,
  tensions,
  triplets,
  typeOfHome,
} from "./bonds.as";
import { BOND_CAPACITY, PARAMETERS, TYPE_COUNT } from "./engine-slots";
import { exponentiate, sineSwitch } from "./functions.as";

// Within a row.
const INNER = 0;
const OUTER = 8;
const Q = 16;
const REPULSION = 24;
const ATTRACTION = 32;
/** −α and −β. */
const DECAYS = 40;
const SQUARED_OUTER = 56;
/** The 12-6 term: its squared end and start, 4εσ¹², 4εσ⁶, and the coefficients of the cubic from INNER to its start. */
const SQUARED_END = 64;
const SQUARED_START = 72;
const TWELFTH = 80;
const SIXTH = 88;
const CUBIC = 96;
/** a0 to a3, and seven coefficients each of g and γ. */
const COORDINATION = 112;
const G = 144;
const GAMMA = 200;

function rowOf(rows: usize, bond: usize): usize {
  return rows + (load<usize>(bond, 24) << 8);
}

function copyBond(from: usize, to: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

/** The value and the slope of a polynomial of degree 6. */
function sextic(coefficients: usize, x: f64): v128 {
  let value = load<f64>(coefficients, 48);
  let slope: f64 = 0;
  for (let at: usize = 48; at > 0; at -= 8) {
    slope = slope * x + value;
    value = value * x + load<f64>(coefficients + at - 8);
  }
  return f64x2(value, slope);
}

/** G(cos θ) and its slope. */
function angular(row: usize, cosine: f64): v128 {
  const wide = inline.always(sextic(row + G, cosine));
  if (cosine < 0.5) return wide;
  const change = f64x2.sub(inline.always(sextic(row + GAMMA, cosine)), wide);
  const fade = sineSwitch(4 * cosine - 3);
  return f64x2.add(
    f64x2.add(wide, f64x2.mul(change, f64x2.splat(1 - f64x2.extract_lane(fade, 0)))),
    f64x2(0, -4 * f64x2.extract_lane(fade, 1) * f64x2.extract_lane(change, 0)),
  );
}

/** The 12-6 term of the first `count` bonds. A bond to an image of the atom itself comes twice. */
function disperse(home: usize, rows: usize, count: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const bond = bonds + (j << 5);
    const row = inline.always(rowOf(rows, bond));
    const squared = load<f64>(squares + (j << 3));
    const inverse = 1 / squared;
    const sixth = inverse * inverse * inverse;
    const repulsion = load<f64>(row, TWELFTH) * sixth * sixth;
    let energy = repulsion - load<f64>(row, SIXTH) * sixth;
    let tension = -6 * (energy + repulsion) * inverse;
    if (squared < load<f64>(row, SQUARED_START)) {
      const r = sqrt(squared);
      const past = max(r - load<f64>(row, INNER), 0);
      energy = past * past * (load<f64>(row, CUBIC) + past * load<f64>(row, CUBIC + 8));
      tension = past * (2 * load<f64>(row, CUBIC) + 3 * past * load<f64>(row, CUBIC + 8)) * r * inverse;
    }
    const share: f64 = load<usize>(bond, 28) === home ? 0.5 : 1;
    store<f64>(energies + (j << 3), share * energy);
    store<f64>(tensions + (j << 3), share * tension);
  }
  inline.always(scatterCentral(home, count));
}

/** Half of each covalent bond of an atom, with its own bond order p_ij. The bonds wait in `waiting`. */
function bind(home: usize, rows: usize, waiting: usize, count: usize): void {
  const capacity = <usize>integerAt(BOND_CAPACITY);
  const own = rows + (typeOfHome(home) << 8);
  // Two numbers a bond for its exponentials, and for w and w′; then one each for the sum under the root, which becomes
  // the energy's derivative by it, and for the derivative by r. A pair of bonds has G, G′ and cos θ.
  const decays = spare;
  const weights = decays + (capacity << 4);
  const sums = weights + (capacity << 4);
  const radial = sums + (capacity << 3);
  let coordination: f64 = 0;
  for (let j: usize = 0; j < count; j++) {
    const bond = bonds + (j << 5);
    inline.always(copyBond(waiting + (j << 5), bond));
    v128.store(gradients + (j << 5), f64x2.splat(0));
    store<f64>(gradients + (j << 5), 0, 16);
    const row = inline.always(rowOf(rows, bond));
    const r = sqrt(inline.always(dotOf(bond, bond)));
    let weight = f64x2(1, 0);
    if (r > load<f64>(row, INNER)) {
      const perHalfWidth = 2 / (load<f64>(row, OUTER) - load<f64>(row, INNER));
      weight = f64x2.mul(sineSwitch((r - load<f64>(row, INNER)) * perHalfWidth - 1), f64x2(1, perHalfWidth));
    }
    v128.store(weights + (j << 4), weight);
    v128.store(decays + (j << 4), f64x2.mul(v128.load(row, DECAYS), f64x2.splat(r)));
    store<f64>(tensions + (j << 3), 1 / r);
    store<f64>(sums + (j << 3), 1);
    coordination += f64x2.extract_lane(weight, 0);
  }
  v128.store(decays + (count << 4), f64x2.splat(-load<f64>(own, COORDINATION + 16) * coordination));
  exponentiate(decays, (count + 1) << 1);
  const fading = load<f64>(own, COORDINATION + 8) * load<f64>(decays + (count << 4));
  const crowding = load<f64>(own, COORDINATION + 24) - load<f64>(own, COORDINATION) * (coordination - 1) - fading;

  let record = triplets;
  for (let j: usize = 0; j < count; j++) {
    for (let k = j + 1; k < count; k++, record += 24) {
      const cosine =
        inline.always(dotOf(bonds + (j << 5), bonds + (k << 5))) *
        load<f64>(tensions + (j << 3)) *
        load<f64>(tensions + (k << 3));
      const term = inline.always(angular(own, cosine));
      v128.store(record, term);
      store<f64>(record, cosine, 16);
      inline.always(addTo(sums + (j << 3), load<f64>(weights + (k << 4)) * f64x2.extract_lane(term, 0)));
      inline.always(addTo(sums + (k << 3), load<f64>(weights + (j << 4)) * f64x2.extract_lane(term, 0)));
    }
  }
  let byCrowding: f64 = 0;
  for (let j: usize = 0; j < count; j++) {
    const row = inline.always(rowOf(rows, bonds + (j << 5)));
    const inverse = load<f64>(tensions + (j << 3));
    const order = 1 / sqrt(load<f64>(sums + (j << 3)) + crowding);
    const bare = load<f64>(row, REPULSION) * load<f64>(decays + (j << 4));
    const repulsion = (1 + load<f64>(row, Q) * inverse) * bare;
    const attraction = order * load<f64>(row, ATTRACTION) * load<f64>(decays + (j << 4), 8);
    const half = 0.5 * load<f64>(weights + (j << 4));
    const slope =
      load<f64>(row, DECAYS) * repulsion -
      load<f64>(row, Q) * inverse * inverse * bare -
      load<f64>(row, DECAYS + 8) * attraction;
    const bySum = 0.5 * half * attraction * order * order;
    store<f64>(energies + (j << 3), half * (repulsion - attraction));
    store<f64>(radial + (j << 3), half * slope + 0.5 * load<f64>(weights + (j << 4), 8) * (repulsion - attraction));
    store<f64>(sums + (j << 3), bySum);
    byCrowding += bySum;
  }
  const byCoordination = byCrowding * (load<f64>(own, COORDINATION + 16) * fading - load<f64>(own, COORDINATION));
  record = triplets;
  for (let j: usize = 0; j < count; j++) {
    const inverse = load<f64>(tensions + (j << 3));
    const bySum = load<f64>(sums + (j << 3));
    let slope = load<f64>(radial + (j << 3)) + byCoordination * load<f64>(weights + (j << 4), 8);
    for (let k = j + 1; k < count; k++, record += 24) {
      const otherInverse = load<f64>(tensions + (k << 3));
      const otherBySum = load<f64>(sums + (k << 3));
      const byCosine =
        (bySum * load<f64>(weights + (k << 4)) + otherBySum * load<f64>(weights + (j << 4))) * load<f64>(record, 8);
      const bend = byCosine * load<f64>(record, 16);
      slope += otherBySum * load<f64>(weights + (j << 4), 8) * load<f64>(record) - bend * inverse;
      inline.always(
        addTo(radial + (k << 3), bySum * load<f64>(weights + (k << 4), 8) * load<f64>(record) - bend * otherInverse),
      );
      inline.always(addScaledVector(gradients + (j << 5), byCosine * inverse * otherInverse, bonds + (k << 5)));
      inline.always(addScaledVector(gradients + (k << 5), byCosine * inverse * otherInverse, bonds + (j << 5)));
    }
    inline.always(addScaledVector(gradients + (j << 5), slope * inverse, bonds + (j << 5)));
  }
  scatterGradients(home, count);
}

export function reboMos(thread: i32): void {
  begin(thread);
  const capacity = <usize>integerAt(BOND_CAPACITY);
  const waiting = spare + (capacity << 6);
  const firstBond = bonds;
  const firstSquare = squares;
  for (let home = firstHome; home < endHome; home++) {
    const found = inline.always(gather(home));
    const rows = pointerAt(PARAMETERS) + ((typeOfHome(home) * integerAt(TYPE_COUNT)) << 8);
    let covalent: usize = 0;
    let dispersive: usize = 0;
    for (let j: usize = 0; j < found; j++) {
      const bond = firstBond + (j << 5);
      const row = inline.always(rowOf(rows, bond));
      const squared = load<f64>(firstSquare + (j << 3));
      inline.always(copyBond(bond, waiting + (covalent << 5)));
      covalent += <usize>(squared < load<f64>(row, SQUARED_OUTER));
      // The list has each pair from both its atoms. One of them takes the 12-6 term.
      const isKept = (<usize>(squared < load<f64>(row, SQUARED_END))) & (<usize>(load<usize>(bond, 28) >= home));
      inline.always(copyBond(bond, firstBond + (dispersive << 5)));
      store<f64>(firstSquare + (dispersive << 3), squared);
      dispersive += isKept;
    }
    disperse(home, rows, dispersive);
    bind(home, rows, waiting, covalent);
  }
}
