// AssemblyScript: the Stillinger-Weber potential. The parameters have a row of 128 bytes for each ordered triple of types
// i, j, k; those of the bond ij are in the row i, j, j.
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
  typeOfHome,
} from "./bonds.as";
import { BOND_CAPACITY, PARAMETERS, TYPE_COUNT } from "./engine-slots";
import { exponentiate, sineSwitch, takeLogarithms } from "./functions.as";

// Within a row.
const SQUARED_REACH = 0;
const RANGE = 8;
const SIGMA = 16;
const GAMMA_SIGMA = 24;
/** ε A B σᵖ, and ε A σ^q. */
const TWO_BODY = 32;
const P = 48;
const Q = 56;
/** λ ε. */
const STRENGTH = 64;
const COSINE = 72;
/** The window of `sw/mod`, in |cos θ − cos θ₀|. */
const WINDOW_START = 80;
const WINDOW_END = 88;

/** r^−p and r^−q. `room` is two numbers of scratch. */
function inversePowers(row: usize, inverse: f64, room: usize): v128 {
  const square = inverse * inverse;
  if (load<f64>(row, P) === 4 && load<f64>(row, Q) === 0) return f64x2(square * square, 1);
  v128.store(room, f64x2.splat(inverse));
  takeLogarithms(room, 2);
  v128.store(room, f64x2.mul(v128.load(room), v128.load(row, P)));
  exponentiate(room, 2);
  return v128.load(room);
}

export function stillingerWeber(thread: i32): void {
  begin(thread);
  const capacity = <usize>integerAt(BOND_CAPACITY);
  const typeCount = <usize>integerAt(TYPE_COUNT);
  // Two numbers a bond for its exponentials; then one each for 1/(r − aσ), and the multiple of its own vector in its gradient.
  const decays = spare;
  const poles = decays + (capacity << 4);
  const radial = poles + (capacity << 3);
  const room = radial + (capacity << 3);
  for (let home = firstHome; home < endHome; home++) {
    const found = inline.always(gather(home));
    const rows = pointerAt(PARAMETERS) + ((typeOfHome(home) * typeCount * typeCount) << 7);
    let count: usize = 0;
    for (let j: usize = 0; j < found; j++) {
      const row = rows + ((load<usize>(bonds + (j << 5), 24) * (typeCount + 1)) << 7);
      const squared = load<f64>(squares + (j << 3));
      if (squared >= load<f64>(row, SQUARED_REACH)) continue;
      const r = sqrt(squared);
      const inverses = f64x2.div(f64x2.splat(1), f64x2(r, r - load<f64>(row, RANGE) - 1e-100));
      inline.always(keepBond(j, count));
      store<f64>(tensions + (count << 3), f64x2.extract_lane(inverses, 0));
      store<f64>(poles + (count << 3), f64x2.extract_lane(inverses, 1));
      v128.store(
        decays + (count++ << 4),
        f64x2.mul(v128.load(row, SIGMA), f64x2.splat(f64x2.extract_lane(inverses, 1))),
      );
    }
    exponentiate(decays, count << 1);
    for (let j: usize = 0; j < count; j++) {
      const row = rows + ((load<usize>(bonds + (j << 5), 24) * (typeCount + 1)) << 7);
      const inverse = load<f64>(tensions + (j << 3));
      const pole = load<f64>(poles + (j << 3));
      const terms = f64x2.mul(
        f64x2.mul(inline.always(inversePowers(row, inverse, room)), v128.load(row, TWO_BODY)),
        f64x2.splat(0.5 * load<f64>(decays + (j << 4))),
      );
      const energy = f64x2.extract_lane(terms, 0) - f64x2.extract_lane(terms, 1);
      const slope =
        (load<f64>(row, Q) * f64x2.extract_lane(terms, 1) - load<f64>(row, P) * f64x2.extract_lane(terms, 0)) *
          inverse -
        energy * load<f64>(row, SIGMA) * pole * pole;
      store<f64>(energies + (j << 3), energy);
      store<f64>(radial + (j << 3), slope * inverse);
      // From here on: the logarithmic derivative of the bond's three-body factor.
      store<f64>(poles + (j << 3), -load<f64>(row, GAMMA_SIGMA) * pole * pole);
    }
    for (let j: usize = 0; j < count; j++) {
      const inverse = load<f64>(tensions + (j << 3));
      for (let k = j + 1; k < count; k++) {
        const row = rows + ((load<usize>(bonds + (j << 5), 24) * typeCount + load<usize>(bonds + (k << 5), 24)) << 7);
        const otherInverse = load<f64>(tensions + (k << 3));
        const cosine = dotOf(bonds + (j << 5), bonds + (k << 5)) * inverse * otherInverse;
        let offset = cosine - load<f64>(row, COSINE);
        let offsetSlope: f64 = 1;
        if (abs(offset) > load<f64>(row, WINDOW_START)) {
          if (abs(offset) >= load<f64>(row, WINDOW_END)) continue;
          const perHalfWidth = 2 / (load<f64>(row, WINDOW_END) - load<f64>(row, WINDOW_START));
          const window = sineSwitch((abs(offset) - load<f64>(row, WINDOW_START)) * perHalfWidth - 1);
          offsetSlope = f64x2.extract_lane(window, 0) + abs(offset) * f64x2.extract_lane(window, 1) * perHalfWidth;
          offset *= f64x2.extract_lane(window, 0);
        }
        const scaled =
          load<f64>(row, STRENGTH) * load<f64>(decays + (j << 4), 8) * load<f64>(decays + (k << 4), 8) * offset;
        const energy = scaled * offset;
        const byCosine = 2 * scaled * offsetSlope;
        addTo(energies + (j << 3), energy);
        addTo(radial + (j << 3), (energy * load<f64>(poles + (j << 3)) - byCosine * cosine * inverse) * inverse);
        addTo(
          radial + (k << 3),
          (energy * load<f64>(poles + (k << 3)) - byCosine * cosine * otherInverse) * otherInverse,
        );
        inline.always(addScaledVector(gradients + (j << 5), byCosine * inverse * otherInverse, bonds + (k << 5)));
        inline.always(addScaledVector(gradients + (k << 5), byCosine * inverse * otherInverse, bonds + (j << 5)));
      }
      inline.always(addScaledVector(gradients + (j << 5), load<f64>(radial + (j << 3)), bonds + (j << 5)));
    }
    scatterGradients(home, count);
  }
}
