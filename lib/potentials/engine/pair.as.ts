// AssemblyScript: pair potentials. The parameters have a row of 64 bytes for each ordered pair of types.
import { integerAt, pointerAt } from "../../structure/site-access.as";
import {
  begin,
  block,
  bonds,
  endHome,
  energies,
  firstHome,
  gather,
  scatterCentral,
  squares,
  tensions,
  typeOfHome,
} from "./bonds.as";
import { LEFT_TABLE, PARAMETERS, TYPE_COUNT } from "./engine-slots";

function rowsOf(home: usize): usize {
  return pointerAt(PARAMETERS) + ((typeOfHome(home) * integerAt(TYPE_COUNT)) << 6);
}

function lanes(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_splat(first), 1);
}

function lennardJonesBonds(rows: usize, count: usize, hasOneType: bool, isSmooth: bool): void {
  const one = f64x2.splat(1);
  const firstSquare = squares;
  const firstEnergy = energies;
  const firstTension = tensions;
  for (let k: usize = 0; k < count; k += 2) {
    const a = hasOneType ? rows : rows + (load<usize>(bonds + (k << 5), 24) << 6);
    const b = hasOneType ? rows : rows + (load<usize>(bonds + (k << 5), 56) << 6);
    const squared = v128.load(firstSquare + (k << 3));
    const inverse = f64x2.div(one, squared);
    const sixth = f64x2.mul(f64x2.mul(inverse, inverse), inverse);
    const repulsion = f64x2.mul(f64x2.mul(sixth, sixth), hasOneType ? v128.load64_splat(a) : lanes(a, b));
    const attraction = f64x2.mul(sixth, hasOneType ? v128.load64_splat(a + 8) : lanes(a + 8, b + 8));
    const well = f64x2.sub(repulsion, attraction);
    let energy = f64x2.sub(well, hasOneType ? v128.load64_splat(a + 16) : lanes(a + 16, b + 16));
    let tension = f64x2.mul(f64x2.add(well, repulsion), f64x2.mul(inverse, f64x2.splat(-6)));
    if (isSmooth) {
      const r = f64x2.sqrt(squared);
      const perWidth = lanes(a + 40, b + 40);
      const t = f64x2.pmax(f64x2.mul(f64x2.sub(r, lanes(a + 32, b + 32)), perWidth), f64x2.splat(0));
      const bump = f64x2.mul(t, f64x2.sub(one, t));
      const rise = f64x2.add(f64x2.mul(t, f64x2.sub(f64x2.mul(t, f64x2.splat(6)), f64x2.splat(15))), f64x2.splat(10));
      const taper = f64x2.sub(one, f64x2.mul(f64x2.mul(f64x2.mul(t, t), t), rise));
      const fall = f64x2.mul(
        f64x2.mul(f64x2.mul(bump, bump), f64x2.splat(30)),
        f64x2.mul(perWidth, f64x2.mul(r, inverse)),
      );
      tension = f64x2.sub(f64x2.mul(tension, taper), f64x2.mul(energy, fall));
      energy = f64x2.mul(energy, taper);
    }
    if (!hasOneType) {
      const isInside = f64x2.lt(squared, lanes(a + 24, b + 24));
      energy = v128.and(energy, isInside);
      tension = v128.and(tension, isInside);
    }
    v128.store(firstEnergy + (k << 3), energy);
    v128.store(firstTension + (k << 3), tension);
  }
}

/** A row holds 4εσ¹², 4εσ⁶, the shift, the squared cutoff, and for a taper its start and one over its width. */
export function lennardJones(thread: i32): void {
  begin(thread);
  const isSmooth = load<f64>(pointerAt(PARAMETERS), 40) > 0;
  const isSimple = !isSmooth && integerAt(TYPE_COUNT) === 1;
  for (let home = firstHome; home < endHome; home++) {
    const count = inline.always(gather(home));
    if (isSimple) inline.always(lennardJonesBonds(pointerAt(PARAMETERS), count, true, false));
    else inline.always(lennardJonesBonds(rowsOf(home), count, false, isSmooth));
    inline.always(scatterCentral(home, count));
  }
}

/**
 * A row holds the offset of a table in bytes, its start, one over its spacing, its number of intervals, and the squared
 * cutoff. An interval is a quintic, by six coefficients. Below its start, a table goes on as a straight line.
 */
export function tabulatedPair(thread: i32): void {
  begin(thread);
  const parameters = pointerAt(PARAMETERS);
  for (let home = firstHome; home < endHome; home++) {
    const count = inline.always(gather(home));
    const rows = rowsOf(home);
    for (let k: usize = 0; k < count; k++) {
      const row = rows + (load<usize>(bonds + (k << 5), 24) << 6);
      const squared = load<f64>(squares + (k << 3));
      let energy: f64 = 0;
      let tension: f64 = 0;
      if (squared < load<f64>(row, 32)) {
        const r = sqrt(squared);
        const position = (r - load<f64>(row, 8)) * load<f64>(row, 16);
        if (position < 0) store<i32>(block, 1, LEFT_TABLE);
        const inside = position < 0 ? 0 : position;
        const interval = min(<i32>inside, <i32>load<f64>(row, 24) - 1);
        const t = inside - interval;
        const c = parameters + <usize>(<i32>load<f64>(row) + 48 * interval);
        let slope: f64 = load<f64>(c, 40);
        energy = slope * t + load<f64>(c, 32);
        for (let power: usize = 4; power > 0; power--) {
          slope = slope * t + energy;
          energy = energy * t + load<f64>(c + ((power - 1) << 3));
        }
        energy += slope * (position - inside);
        tension = (slope * load<f64>(row, 16)) / r;
      }
      store<f64>(energies + (k << 3), energy);
      store<f64>(tensions + (k << 3), tension);
    }
    inline.always(scatterCentral(home, count));
  }
}
