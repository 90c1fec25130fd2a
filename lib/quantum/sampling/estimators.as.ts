// AssemblyScript: the sums over all links from which energy and stress follow.
import {
  atomBytes,
  atoms,
  byQ,
  byT,
  byZ,
  cubic,
  cutoffSquare,
  doubleReach,
  firstLanes,
  indicesOf,
  offDiagonal,
  perLength,
  placeOf,
  ringBytes,
  slices,
  squareOf,
  total,
} from "./lanes.as";
import {
  BEADS,
  CENTROID,
  CENTROID_VIRIAL,
  COLUMN,
  DIAGONAL,
  DIAGONAL_RATE,
  ENTRY_BYTES,
  FIRST_PARTNER,
  INTERVALS,
  LONGEST_SQUARE,
  OFF_DIAGONAL,
  OFF_DIAGONAL_RATE,
  PARTNERS_END,
  RATE,
  ROW,
  SPREAD,
  SPRINGS,
  VIRIAL,
} from "./path-slots";

/** Adds weight · v ⊗ v to six vectors of sums. */
function addSquare(sums: usize, weight: v128, x: v128, y: v128, z: v128): void {
  const wx = f32x4.mul(weight, x);
  const wy = f32x4.mul(weight, y);
  v128.store(sums, f32x4.add(v128.load(sums), f32x4.mul(wx, x)));
  v128.store(sums, f32x4.add(v128.load(sums, 16), f32x4.mul(wy, y)), 16);
  v128.store(sums, f32x4.add(v128.load(sums, 32), f32x4.mul(f32x4.mul(weight, z), z)), 32);
  v128.store(sums, f32x4.add(v128.load(sums, 48), f32x4.mul(wy, z)), 48);
  v128.store(sums, f32x4.add(v128.load(sums, 64), f32x4.mul(wx, z)), 64);
  v128.store(sums, f32x4.add(v128.load(sums, 80), f32x4.mul(wx, y)), 80);
}

function addTo(sums: usize, index: i32, value: f32): void {
  store<f64>(sums + 8 * index, load<f64>(sums + 8 * index) + <f64>value);
}

function flush(lanes: usize, sums: usize, first: i32): void {
  for (let k = 0; k < 6; k++) {
    addTo(sums, first + k, total(v128.load(lanes + 16 * k)));
    v128.store(lanes + 16 * k, f32x4.splat(0));
  }
}

function count(histogram: usize, index: i32): void {
  store<i32>(histogram + 4 * index, load<i32>(histogram + 4 * index) + 1);
}

function addSprings(atom: usize, lanes: usize): void {
  const spread = load<f32>(atom, SPREAD);
  for (let slice = 0; slice < slices; slice += 4) {
    const at = atom + BEADS + 4 * slice;
    addSquare(
      lanes,
      v128.and(f32x4.splat(1 / (spread * spread)), firstLanes(slices - slice)),
      f32x4.sub(v128.load(at, 4), v128.load(at)),
      f32x4.sub(v128.load(at + ringBytes, 4), v128.load(at + ringBytes)),
      f32x4.sub(v128.load(at + 2 * ringBytes, 4), v128.load(at + 2 * ringBytes)),
    );
  }
}

/** The vector along one axis from an atom's four beads to those of the other. */
function between(site: v128, own: usize, other: usize): v128 {
  return f32x4.sub(f32x4.add(site, v128.load(other)), v128.load(own));
}

function addPair(atom: usize, entry: usize, lanes: usize, sums: usize, histogram: usize): void {
  const ring = ringBytes;
  const other = load<usize>(entry, 12);
  const table = load<usize>(atom, ROW) + load<usize>(other, COLUMN);
  const siteX = v128.load32_splat(entry);
  const siteY = v128.load32_splat(entry, 4);
  const siteZ = v128.load32_splat(entry, 8);
  const limit = f32x4.splat(cutoffSquare);
  const scale = f32x4.splat(perLength);
  const tiny = f32x4.splat(1e-6);
  let forceX = f32x4.splat(0);
  let forceY = forceX;
  let forceZ = forceX;
  let rate = forceX;
  let isInReach = false;
  for (let slice = 0; slice < slices; slice += 4) {
    const own = atom + BEADS + 4 * slice;
    const beads = other + BEADS + 4 * slice;
    const x = inline.always(between(siteX, own, beads));
    const y = inline.always(between(siteY, own + ring, beads + ring));
    const z = inline.always(between(siteZ, own + 2 * ring, beads + 2 * ring));
    const square = inline.always(squareOf(x, y, z));
    if (!v128.any_true(f32x4.lt(square, limit))) continue;
    isInReach = true;
    const isReal = inline.always(firstLanes(slices - slice));
    const r = f32x4.pmax(f32x4.sqrt(square), tiny);
    const beyond = f32x4.splat(<f32>INTERVALS);
    const place = v128.bitselect(inline.always(placeOf(r)), beyond, isReal);
    const bins = inline.always(indicesOf(f32x4.floor(place)));
    inline.always(count(histogram, i32x4.extract_lane(bins, 0)));
    inline.always(count(histogram, i32x4.extract_lane(bins, 1)));
    inline.always(count(histogram, i32x4.extract_lane(bins, 2)));
    inline.always(count(histogram, i32x4.extract_lane(bins, 3)));
    rate = f32x4.add(rate, inline.always(cubic(table + DIAGONAL_RATE, place, false)));
    let slope = f32x4.mul(inline.always(cubic(table + DIAGONAL, place, true)), scale);

    const nextX = inline.always(between(siteX, own + 4, beads + 4));
    const nextY = inline.always(between(siteY, own + ring + 4, beads + ring + 4));
    const nextZ = inline.always(between(siteZ, own + 2 * ring + 4, beads + 2 * ring + 4));
    const next = f32x4.pmax(f32x4.sqrt(inline.always(squareOf(nextX, nextY, nextZ))), tiny);
    const both = f32x4.add(r, next);
    if (v128.any_true(f32x4.lt(both, f32x4.splat(doubleReach)))) {
      const half = f32x4.splat(0.5);
      const middle = v128.bitselect(inline.always(placeOf(f32x4.mul(both, half))), beyond, isReal);
      const longest = v128.load32_splat(table, LONGEST_SQUARE);
      const stepX = f32x4.sub(x, nextX);
      const stepY = f32x4.sub(y, nextY);
      const stepZ = f32x4.sub(z, nextZ);
      const closing = f32x4.sub(r, next);
      const tt = f32x4.pmin(inline.always(squareOf(stepX, stepY, stepZ)), longest);
      const zz = f32x4.pmin(f32x4.mul(closing, closing), longest);
      rate = f32x4.add(rate, inline.always(offDiagonal(table + OFF_DIAGONAL_RATE, middle, tt, zz, false)));
      inline.always(offDiagonal(table + OFF_DIAGONAL, middle, tt, zz, true));
      const shared = f32x4.mul(byQ, f32x4.mul(scale, half));
      const opposed = v128.and(f32x4.mul(f32x4.add(byZ, byZ), closing), f32x4.lt(zz, longest));
      const nextWeight = f32x4.div(f32x4.sub(shared, opposed), next);
      slope = f32x4.add(slope, f32x4.add(shared, opposed));
      inline.always(addSquare(lanes, v128.and(f32x4.add(byT, byT), f32x4.lt(tt, longest)), stepX, stepY, stepZ));
      inline.always(addSquare(lanes, nextWeight, nextX, nextY, nextZ));
      forceX = f32x4.add(forceX, f32x4.mul(nextWeight, nextX));
      forceY = f32x4.add(forceY, f32x4.mul(nextWeight, nextY));
      forceZ = f32x4.add(forceZ, f32x4.mul(nextWeight, nextZ));
    }
    const weight = f32x4.div(slope, r);
    inline.always(addSquare(lanes, weight, x, y, z));
    forceX = f32x4.add(forceX, f32x4.mul(weight, x));
    forceY = f32x4.add(forceY, f32x4.mul(weight, y));
    forceZ = f32x4.add(forceZ, f32x4.mul(weight, z));
  }
  if (!isInReach) return;
  const apartX = load<f32>(entry) + load<f32>(other, CENTROID) - load<f32>(atom, CENTROID);
  const apartY = load<f32>(entry, 4) + load<f32>(other, CENTROID + 4) - load<f32>(atom, CENTROID + 4);
  const apartZ = load<f32>(entry, 8) + load<f32>(other, CENTROID + 8) - load<f32>(atom, CENTROID + 8);
  const pullX = total(forceX);
  const pullY = total(forceY);
  const pullZ = total(forceZ);
  addTo(sums, CENTROID_VIRIAL, pullX * apartX);
  addTo(sums, CENTROID_VIRIAL + 1, pullY * apartY);
  addTo(sums, CENTROID_VIRIAL + 2, pullZ * apartZ);
  addTo(sums, CENTROID_VIRIAL + 3, (pullY * apartZ + pullZ * apartY) / 2);
  addTo(sums, CENTROID_VIRIAL + 4, (pullX * apartZ + pullZ * apartX) / 2);
  addTo(sums, CENTROID_VIRIAL + 5, (pullX * apartY + pullY * apartX) / 2);
  addTo(sums, RATE, total(rate));
}

/** Adds to `sums`, and to the counts of distances in `histogram`. `lanes` is six vectors of zeros. The centroids must be fresh. */
export function measure(atomCount: i32, lanes: usize, sums: usize, histogram: usize): void {
  for (let index = 0; index < atomCount; index++) {
    const atom = atoms + <usize>index * atomBytes;
    addSprings(atom, lanes);
    flush(lanes, sums, SPRINGS);
    for (let entry = load<usize>(atom, FIRST_PARTNER); entry < load<usize>(atom, PARTNERS_END); entry += ENTRY_BYTES)
      addPair(atom, entry, lanes, sums, histogram);
    flush(lanes, sums, VIRIAL);
  }
}
