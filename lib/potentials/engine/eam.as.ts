// AssemblyScript: the embedded-atom method, in three passes.
//
// The parameters start with a number that is 1 if the pair tables hold r φ. Then come whole numbers, the offsets of
// tables: F for each type, and for each ordered pair of types, the density at the first, that at the second, and φ.
// A table is its start, one over its spacing, its number of intervals and a blank, and then a cubic for each interval.
import { blockOf, integerAt, pointerAt } from "../../structure/site-access.as";
import { THREAD_COUNT } from "../../structure/site-slots";
import {
  addTo,
  begin,
  block,
  bonds,
  endHome,
  energies,
  enter,
  firstHome,
  gather,
  ownForces,
  scatterCentral,
  squares,
  tensions,
  typeOfHome,
} from "./bonds.as";
import {
  DETAIL,
  ENERGY,
  HOME_DETAILS,
  HOME_VALUES,
  LEFT_TABLE,
  OWN_FORCES,
  PARAMETERS,
  TYPE_COUNT,
} from "./engine-slots";

/** The value and the slope. Beyond its ends, a table goes on as a straight line. */
function lookUp(table: usize, x: f64): v128 {
  const position = (x - load<f64>(table)) * load<f64>(table, 8);
  let whole = floor(position);
  let t = position - whole;
  let beyond: f64 = 0;
  if (!(position >= 0 && position < load<f64>(table, 16))) {
    whole = position > 0 ? load<f64>(table, 16) - 1 : 0;
    t = position > 0 ? 1 : 0;
    beyond = position - whole - t;
  }
  // Adding 2⁵² leaves the whole number in the low bits, at less cost than a checked conversion.
  const c = table + ((<usize>reinterpret<i64>(whole + 4503599627370496.0)) << 5);
  const cubic = load<f64>(c, 56) * t;
  const second = cubic + load<f64>(c, 48);
  const first = second * t + load<f64>(c, 40);
  const slope = first + t * (second + cubic);
  return f64x2(first * t + load<f64>(c, 32) + slope * beyond, slope * load<f64>(table, 8));
}

function rowsOf(home: usize): usize {
  const typeCount = <usize>integerAt(TYPE_COUNT);
  return pointerAt(PARAMETERS) + 8 + (typeCount << 2) + 12 * typeCount * typeOfHome(home);
}

/** Turns the squared lengths into lengths, and leaves their inverses in `tensions`. */
function takeRoots(count: usize): void {
  for (let k: usize = 0; k < count; k += 2) {
    const r = f64x2.sqrt(v128.load(squares + (k << 3)));
    v128.store(squares + (k << 3), r);
    v128.store(tensions + (k << 3), f64x2.div(f64x2.splat(1), r));
  }
}

export function sumDensities(thread: i32): void {
  begin(thread);
  const parameters = pointerAt(PARAMETERS);
  for (let home = firstHome; home < endHome; home++) {
    const count = inline.always(gather(home));
    const rows = rowsOf(home);
    let own: f64 = 0;
    for (let k: usize = 0; k < count; k++) {
      const row = rows + 12 * load<usize>(bonds + (k << 5), 24);
      const r = sqrt(load<f64>(squares + (k << 3)));
      let density = f64x2.extract_lane(inline.always(lookUp(parameters + load<usize>(row), r)), 0);
      own += density;
      if (load<usize>(row, 4) !== load<usize>(row))
        density = f64x2.extract_lane(inline.always(lookUp(parameters + load<usize>(row, 4), r)), 0);
      addTo(ownForces + (load<usize>(bonds + (k << 5), 28) << 5) + 24, density);
    }
    addTo(ownForces + (home << 5) + 24, own);
  }
}

/** Adds F(ρ) to the energy, and keeps F′(ρ) of each home. */
export function embed(thread: i32): void {
  enter(thread);
  const parameters = pointerAt(PARAMETERS);
  for (let home = firstHome; home < endHome; home++) {
    let density: f64 = 0;
    for (let other = 0; other < integerAt(THREAD_COUNT); other++) {
      density += load<f64>(load<usize>(blockOf(other), OWN_FORCES) + (home << 5), 24);
    }
    const table = parameters + load<usize>(parameters + (typeOfHome(home) << 2), 8);
    if ((density - load<f64>(table)) * load<f64>(table, 8) > load<f64>(table, 16)) store<i32>(block, 1, LEFT_TABLE);
    const embedding = lookUp(table, density);
    addTo(block + ENERGY, f64x2.extract_lane(embedding, 0));
    if (integerAt(DETAIL) >= 2) addTo(pointerAt(HOME_DETAILS) + (home << 6), f64x2.extract_lane(embedding, 0));
    store<f64>(pointerAt(HOME_VALUES) + (home << 3), f64x2.extract_lane(embedding, 1));
  }
}

export function embeddedAtomForces(thread: i32): void {
  enter(thread);
  const parameters = pointerAt(PARAMETERS);
  const embeddingSlopes = pointerAt(HOME_VALUES);
  const isTimesDistance = load<f64>(parameters) === 1;
  for (let home = firstHome; home < endHome; home++) {
    const count = inline.always(gather(home));
    const rows = rowsOf(home);
    const ownSlope = load<f64>(embeddingSlopes + (home << 3));
    takeRoots(count);
    for (let k: usize = 0; k < count; k++) {
      const row = rows + 12 * load<usize>(bonds + (k << 5), 24);
      const r = load<f64>(squares + (k << 3));
      const inverse = load<f64>(tensions + (k << 3));
      const atOwn = f64x2.extract_lane(inline.always(lookUp(parameters + load<usize>(row), r)), 1);
      const isSame = load<usize>(row, 4) === load<usize>(row);
      const atOther = isSame
        ? atOwn
        : f64x2.extract_lane(inline.always(lookUp(parameters + load<usize>(row, 4), r)), 1);
      const pair = inline.always(lookUp(parameters + load<usize>(row, 8), r));
      let energy = f64x2.extract_lane(pair, 0);
      let slope = f64x2.extract_lane(pair, 1);
      if (isTimesDistance) {
        energy *= inverse;
        slope = (slope - energy) * inverse;
      }
      const otherSlope = load<f64>(embeddingSlopes + (load<usize>(bonds + (k << 5), 28) << 3));
      store<f64>(energies + (k << 3), energy);
      store<f64>(tensions + (k << 3), (slope + ownSlope * atOwn + otherSlope * atOther) * inverse);
    }
    inline.always(scatterCentral(home, count));
  }
}
