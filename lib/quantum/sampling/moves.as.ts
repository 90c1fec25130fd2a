// AssemblyScript: the Metropolis moves. Each is judged first by the near neighbors, which reject most, and then by the others
// (delayed acceptance: Christen and Fox, 2005, J. Comput. Graph. Stat. 14, 795).
import {
  atomBytes,
  atoms,
  cubic,
  cutoffSquare,
  doubleReach,
  firstLanes,
  offDiagonal,
  placeOf,
  ringBytes,
  slices,
  squareOf,
  total,
} from "./lanes.as";
import {
  ANCHOR,
  BEADS,
  COLUMN,
  DIAGONAL,
  ENTRY_BYTES,
  FIRST_FAR,
  FIRST_NEIGHBOR,
  LONGEST_SQUARE,
  MOVE_NUMBERS,
  NEIGHBORS_END,
  OFF_DIAGONAL,
  ROW,
  SPREAD,
  STRIDE,
} from "./path-slots";

let accepted: i32 = 0;
let farthest: f32 = 0;

/** The moves accepted since the last call. */
export function takeAccepted(): i32 {
  const count = accepted;
  accepted = 0;
  return count;
}

/** The squared distance from its anchor of the bead that stopped the latest run of moves. */
export function strayed(): f32 {
  return farthest;
}

function linkTerms(table: usize, r: v128, next: v128, tt: v128): v128 {
  const longest = v128.load32_splat(table, LONGEST_SQUARE);
  const z = f32x4.sub(r, next);
  const place = inline.always(placeOf(f32x4.mul(f32x4.add(r, next), f32x4.splat(0.5))));
  return inline.always(
    offDiagonal(table + OFF_DIAGONAL, place, f32x4.pmin(tt, longest), f32x4.pmin(f32x4.mul(z, z), longest), false),
  );
}

/**
 * How the action of four links changes, lane by lane, when an atom's beads from the byte `at` on become those of `trial`.
 * A neighbor that is beyond the cutoff at the start of all four links is skipped: it could matter only after a step of
 * many spreads, and then at the far end of the off-diagonal terms.
 */
function change(atom: usize, trial: usize, at: usize, from: usize, to: usize): v128 {
  const ring = ringBytes;
  const old = atom + at;
  const made = trial + at;
  const row = load<usize>(atom, ROW);
  const limit = f32x4.splat(cutoffSquare);
  const reach = f32x4.splat(doubleReach);
  const hasLinks = doubleReach > 0;
  let sum = f32x4.splat(0);
  for (let entry = from; entry < to; entry += ENTRY_BYTES) {
    const other = load<usize>(entry, 12);
    const beads = other + at;
    const x = f32x4.add(v128.load32_splat(entry), v128.load(beads));
    const y = f32x4.add(v128.load32_splat(entry, 4), v128.load(beads + ring));
    const z = f32x4.add(v128.load32_splat(entry, 8), v128.load(beads + 2 * ring));
    const ax = f32x4.sub(x, v128.load(old));
    const ay = f32x4.sub(y, v128.load(old + ring));
    const az = f32x4.sub(z, v128.load(old + 2 * ring));
    const bx = f32x4.sub(x, v128.load(made));
    const by = f32x4.sub(y, v128.load(made + ring));
    const bz = f32x4.sub(z, v128.load(made + 2 * ring));
    const aSquare = inline.always(squareOf(ax, ay, az));
    const bSquare = inline.always(squareOf(bx, by, bz));
    if (!v128.any_true(f32x4.lt(f32x4.pmin(aSquare, bSquare), limit))) continue;
    const table = row + load<usize>(other, COLUMN);
    const a = f32x4.sqrt(aSquare);
    const b = f32x4.sqrt(bSquare);
    const before = inline.always(cubic(table + DIAGONAL, inline.always(placeOf(a)), false));
    sum = f32x4.add(sum, f32x4.sub(inline.always(cubic(table + DIAGONAL, inline.always(placeOf(b)), false)), before));
    if (!hasLinks) continue;

    const nextX = f32x4.add(v128.load32_splat(entry), v128.load(beads, 4));
    const nextY = f32x4.add(v128.load32_splat(entry, 4), v128.load(beads + ring, 4));
    const nextZ = f32x4.add(v128.load32_splat(entry, 8), v128.load(beads + 2 * ring, 4));
    const cx = f32x4.sub(nextX, v128.load(old, 4));
    const cy = f32x4.sub(nextY, v128.load(old + ring, 4));
    const cz = f32x4.sub(nextZ, v128.load(old + 2 * ring, 4));
    const dx = f32x4.sub(nextX, v128.load(made, 4));
    const dy = f32x4.sub(nextY, v128.load(made + ring, 4));
    const dz = f32x4.sub(nextZ, v128.load(made + 2 * ring, 4));
    const c = f32x4.sqrt(inline.always(squareOf(cx, cy, cz)));
    const d = f32x4.sqrt(inline.always(squareOf(dx, dy, dz)));
    if (!v128.any_true(f32x4.lt(f32x4.pmin(f32x4.add(a, c), f32x4.add(b, d)), reach))) continue;
    const oldStep = inline.always(squareOf(f32x4.sub(ax, cx), f32x4.sub(ay, cy), f32x4.sub(az, cz)));
    const newStep = inline.always(squareOf(f32x4.sub(bx, dx), f32x4.sub(by, dy), f32x4.sub(bz, dz)));
    sum = f32x4.add(
      sum,
      f32x4.sub(inline.always(linkTerms(table, b, d, newStep)), inline.always(linkTerms(table, a, c, oldStep))),
    );
  }
  return sum;
}

/** Whether `links` links from the slice `first` on may become those of `trial`. `limits` has two exponential numbers. */
function isAccepted(atom: usize, trial: usize, first: i32, links: i32, limits: usize): bool {
  for (let stage: usize = 0; stage < 2; stage++) {
    const from = load<usize>(atom + (stage ? FIRST_FAR : FIRST_NEIGHBOR));
    const to = load<usize>(atom + (stage ? NEIGHBORS_END : FIRST_FAR));
    let sum: f32 = 0;
    for (let link = 0; link < links; link += 4)
      sum += total(v128.and(change(atom, trial, BEADS + 4 * (first + link), from, to), firstLanes(links - link)));
    if (!(<f64>sum < load<f64>(limits + 8 * stage))) return false;
  }
  accepted++;
  return true;
}

/** Whether the trial's beads are within the distance from the atom's anchor for which the list holds. */
function isListed(atom: usize, trial: usize, first: i32, count: i32, slack: f32): bool {
  farthest = 0;
  for (let bead = first; bead < first + count; bead++) {
    let square: f32 = 0;
    for (let axis: usize = 0; axis < 3; axis++) {
      const away = load<f32>(trial + axis * ringBytes + 4 * bead, BEADS) - load<f32>(atom + 4 * axis, ANCHOR);
      square += away * away;
    }
    farthest = max(farthest, square);
  }
  return farthest <= slack * slack;
}

function keep(atom: usize, trial: usize, first: i32, count: i32): void {
  for (let axis: usize = 0; axis < 3; axis++) {
    for (let bead = first; bead < first + count; bead++) {
      const value = load<f32>(trial + axis * ringBytes + 4 * bead, BEADS);
      for (let copy = bead % slices; copy < slices + 4; copy += slices)
        store<f32>(atom + axis * ringBytes + 4 * copy, value, BEADS);
    }
  }
}

/**
 * Draws up to three beads in a row anew from the bridge of a free particle, in windows that tile each path from the slice
 * that `starts` gives. Returns the move at which the list must be made anew, or `to`.
 */
export function bridgeMoves(from: i32, to: i32, numbers: usize, starts: usize, trial: usize, slack: f32): i32 {
  const windows = (slices + 3) >> 2;
  const count = min(3, slices - 1);
  for (let move = from; move < to; move++) {
    const index = move / windows;
    const atom = atoms + <usize>index * atomBytes;
    const first = (load<i32>(starts + 4 * index) + 4 * (move % windows)) % slices;
    const own = numbers + 8 * MOVE_NUMBERS * move;
    const spread = load<f32>(atom, SPREAD);
    for (let axis: usize = 0; axis < 3; axis++) {
      const at: usize = axis * ringBytes + BEADS + 4 * first;
      v128.store(trial + at + 4, v128.load(atom + at + 4));
      const end = load<f32>(atom + at + 4 * (count + 1));
      let value = load<f32>(atom + at);
      store<f32>(trial + at, value);
      for (let bead = 1; bead <= count; bead++) {
        const share: f32 = 1 / <f32>(count + 2 - bead);
        value +=
          share * (end - value) + spread * sqrt<f32>(1 - share) * <f32>load<f64>(own + 24 * axis + 8 * (bead - 1));
        store<f32>(trial + at + 4 * bead, value);
      }
    }
    if (!isListed(atom, trial, first + 1, count, slack)) return move;
    if (isAccepted(atom, trial, first, count + 1, own + 72)) keep(atom, trial, first + 1, count);
  }
  return to;
}

/** The same for a shift of each whole path. */
export function shiftMoves(from: i32, to: i32, numbers: usize, _: usize, trial: usize, slack: f32): i32 {
  for (let move = from; move < to; move++) {
    const atom = atoms + <usize>move * atomBytes;
    const own = numbers + 8 * MOVE_NUMBERS * move;
    for (let axis: usize = 0; axis < 3; axis++) {
      const shift = f32x4.splat(load<f32>(atom, STRIDE) * <f32>load<f64>(own + 8 * axis));
      for (let at: usize = axis * ringBytes + BEADS, end = at + ringBytes; at < end; at += 16)
        v128.store(trial + at, f32x4.add(v128.load(atom + at), shift));
    }
    if (!isListed(atom, trial, 0, slices, slack)) return move;
    if (isAccepted(atom, trial, 0, slices, own + 72)) keep(atom, trial, 0, slices);
  }
  return to;
}
