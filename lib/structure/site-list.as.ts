// AssemblyScript: the loops of site-list.ts.
import { blockOf, integerAt, numberAt, pointerAt, shareStart } from "./site-access.as";
import {
  ANCHORS,
  ATOM_COUNT,
  BIN_COUNTS,
  BIN_STARTS,
  BINS_PER_REACH,
  CELL,
  FRACTIONAL_REACH,
  HIGH,
  IS_FULL,
  LARGEST_MOVE,
  WRAPPED_AXES,
  LOW,
  MOST_PARTNERS,
  PARTNER_RANGES,
  PARTNERS_BYTES,
  PARTNERS_START,
  PERIODIC,
  POSITIONS,
  RANKS,
  RAW_SOURCES,
  REACH,
  REDUCTION,
  SITE_COUNT,
  SITES,
  SOURCES,
  STRAIN_MAP,
  TO_FRACTIONS,
  TYPES,
} from "./site-slots";

/** Component `axis` of (x, y, z) times the matrix at `matrix`. */
function times(x: f64, y: f64, z: f64, matrix: usize, axis: usize): f64 {
  const column = matrix + (axis << 3);
  return x * load<f64>(column) + y * load<f64>(column, 24) + z * load<f64>(column, 48);
}

/** One coordinate of the site that `source` describes. */
function coordinateOf(source: usize, axis: usize): f64 {
  const atom = pointerAt(POSITIONS) + 24 * load<usize>(source);
  const shift = inline.always(times(load<i32>(source, 4), load<i32>(source, 8), load<i32>(source, 12), CELL, axis));
  return load<f64>(atom + (axis << 3)) + shift;
}

function addSource(index: usize, atom: i32, a: f64, b: f64, c: f64): void {
  const source = pointerAt(RAW_SOURCES) + (index << 4);
  store<i32>(source, atom);
  for (let axis: usize = 0; axis < 3; axis++)
    store<i32>(source + (axis << 2), <i32>inline.always(times(a, b, c, REDUCTION, axis)), 4);
  for (let axis: usize = 0; axis < 3; axis++) {
    const coordinate = inline.always(coordinateOf(source, axis));
    if (coordinate < load<f64>(axis << 3, LOW)) store<f64>(axis << 3, coordinate, LOW);
    if (coordinate > load<f64>(axis << 3, HIGH)) store<f64>(axis << 3, coordinate, HIGH);
  }
}

/**
 * Lists the homes, and the ghosts within reach of the cell; for a half list only those on the forward side, so that each
 * pair has one entry. It returns the number of sites, of which at most `capacity` were written, or −1 − atom for an atom
 * that is nowhere.
 */
export function listSources(capacity: i32): i32 {
  const atomCount = integerAt(ATOM_COUNT);
  const isFull = integerAt(IS_FULL) !== 0;
  const reachA = numberAt(FRACTIONAL_REACH);
  const reachB = numberAt(FRACTIONAL_REACH + 8);
  const reachC = numberAt(FRACTIONAL_REACH + 16);
  let count = atomCount;
  for (let atom = 0; atom < atomCount; atom++) {
    const position = pointerAt(POSITIONS) + 24 * <usize>atom;
    const x = load<f64>(position);
    const y = load<f64>(position, 8);
    const z = load<f64>(position, 16);
    const u = integerAt(PERIODIC) ? inline.always(times(x, y, z, TO_FRACTIONS, 0)) : 0.5;
    const v = integerAt(PERIODIC + 4) ? inline.always(times(x, y, z, TO_FRACTIONS, 1)) : 0.5;
    const w = integerAt(PERIODIC + 8) ? inline.always(times(x, y, z, TO_FRACTIONS, 2)) : 0.5;
    if (!(abs(u) + abs(v) + abs(w) < 1e8 && abs(x) + abs(y) + abs(z) < 1e15)) return -1 - atom;
    const homeA = -floor(u);
    const homeB = -floor(v);
    const homeC = -floor(w);
    addSource(atom, atom, homeA, homeB, homeC);
    for (let a = isFull ? ceil(-reachA - u) : homeA; a <= 1 + reachA - u; a++) {
      for (let b = isFull || a > homeA ? ceil(-reachB - v) : homeB; b <= 1 + reachB - v; b++) {
        for (let c = isFull || a > homeA || b > homeB ? ceil(-reachC - w) : homeC; c <= 1 + reachC - w; c++) {
          if (a === homeA && b === homeB && c === homeC) continue;
          if (count < capacity) addSource(count, atom, a, b, c);
          count++;
        }
      }
    }
  }
  return count;
}

/** Where empty space would need too many bins, they wrap around. Sites far apart then share one, which costs only a test. */
function wrap(bin: f64, count: i32): i32 {
  return <i32>(bin < count ? bin : bin - count * floor(bin / count));
}

/** Sorts the sites into their bins, by counting. */
export function sortSites(): void {
  const atomCount = <usize>integerAt(ATOM_COUNT);
  const siteCount = <usize>integerAt(SITE_COUNT);
  const nx = integerAt(BIN_COUNTS);
  const ny = integerAt(BIN_COUNTS + 4);
  const nz = integerAt(BIN_COUNTS + 8);
  const binCount = <usize>(nx * ny * nz);
  const starts = pointerAt(BIN_STARTS);
  const ranks = pointerAt(RANKS);
  const perLength = 1 / numberAt(REACH);
  memory.fill(starts, 0, (2 * binCount + 1) << 2);
  for (let site: usize = 0; site < siteCount; site++) {
    const source = pointerAt(RAW_SOURCES) + (site << 4);
    const x = inline.always(
      wrap(floor((inline.always(coordinateOf(source, 0)) - numberAt(LOW)) * perLength * BINS_PER_REACH), nx),
    );
    const y = inline.always(wrap(floor((inline.always(coordinateOf(source, 1)) - numberAt(LOW + 8)) * perLength), ny));
    const z = inline.always(wrap(floor((inline.always(coordinateOf(source, 2)) - numberAt(LOW + 16)) * perLength), nz));
    const bin = starts + ((<usize>((z * ny + y) * nx + x) + (site < atomCount ? 0 : binCount)) << 2);
    store<usize>(ranks + (site << 2), bin);
    store<i32>(bin, load<i32>(bin) + 1);
  }
  for (let bin = starts; bin < starts + (binCount << 3); bin += 4)
    store<i32>(bin, load<i32>(bin) + load<i32>(bin, 4), 4);
  for (let site = siteCount; site > 0; site--) {
    const bin = load<usize>(ranks + ((site - 1) << 2));
    store<i32>(bin, load<i32>(bin) - 1);
    store<i32>(ranks + ((site - 1) << 2), load<i32>(bin));
  }
  for (let site: usize = 0; site < siteCount; site++) {
    const source = pointerAt(RAW_SOURCES) + (site << 4);
    const atom = load<usize>(source);
    const rank = load<usize>(ranks + (site << 2));
    v128.store(pointerAt(SOURCES) + (rank << 4), v128.load(source));
    store<i32>(pointerAt(SITES) + (rank << 5), load<i32>(pointerAt(TYPES) + (atom << 2)), 24);
    store<i32>(pointerAt(SITES) + (rank << 5), load<i32>(ranks + (atom << 2)), 28);
  }
}

function place(start: usize, end: usize): void {
  const sources = pointerAt(SOURCES);
  const sites = pointerAt(SITES);
  for (let index = start; index < end; index++) {
    const source = sources + (index << 4);
    const site = sites + (index << 5);
    store<f64>(site, inline.always(coordinateOf(source, 0)));
    store<f64>(site, inline.always(coordinateOf(source, 1)), 8);
    store<f64>(site, inline.always(coordinateOf(source, 2)), 16);
  }
}

/** Moves the sites to the present positions and cell, and measures how far the homes are from their strained anchors. */
export function placeSites(thread: i32): void {
  const atomCount = integerAt(ATOM_COUNT);
  const ghostCount = integerAt(SITE_COUNT) - atomCount;
  const end = shareStart(thread + 1, atomCount);
  place(shareStart(thread, atomCount), end);
  place(<usize>atomCount + shareStart(thread, ghostCount), <usize>atomCount + shareStart(thread + 1, ghostCount));
  let largest: f64 = 0;
  for (let home = shareStart(thread, atomCount); home < end; home++) {
    const site = pointerAt(SITES) + (home << 5);
    const anchor = pointerAt(ANCHORS) + 24 * home;
    const x = load<f64>(anchor);
    const y = load<f64>(anchor, 8);
    const z = load<f64>(anchor, 16);
    const dx = load<f64>(site) - inline.always(times(x, y, z, STRAIN_MAP, 0));
    const dy = load<f64>(site, 8) - inline.always(times(x, y, z, STRAIN_MAP, 1));
    const dz = load<f64>(site, 16) - inline.always(times(x, y, z, STRAIN_MAP, 2));
    const squared = dx * dx + dy * dy + dz * dz;
    if (!(squared <= largest)) largest = squared < Infinity ? squared : Infinity;
  }
  store<f64>(blockOf(thread), largest, LARGEST_MOVE);
}

/** Appends those of the sites from `candidate` to `end` that are within reach of `home`, without a branch for each. */
function appendNear(home: usize, candidate: usize, end: usize, next: usize, squaredReach: f64): usize {
  const xy = v128.load(home);
  const z = load<f64>(home, 16);
  for (; candidate < end; candidate += 32) {
    const across = f64x2.sub(v128.load(candidate), xy);
    const squares = f64x2.mul(across, across);
    const dz = load<f64>(candidate, 16) - z;
    store<usize>(next, candidate);
    next +=
      ((<usize>(f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + dz * dz < squaredReach)) &
        (<usize>(candidate !== home))) <<
      2;
  }
  return next;
}

/** Lists the partners of this thread's homes, from the nine rows of bins around each. */
export function findPartners(thread: i32): void {
  const block = blockOf(thread);
  const atomCount = integerAt(ATOM_COUNT);
  const nx = integerAt(BIN_COUNTS);
  const ny = integerAt(BIN_COUNTS + 4);
  const nz = integerAt(BIN_COUNTS + 8);
  const kinds = integerAt(SITE_COUNT) > atomCount ? 2 : 1;
  const sites = pointerAt(SITES);
  const reach = numberAt(REACH);
  const perLength = 1 / reach;
  let next = load<usize>(block, PARTNERS_START);
  const limit = next + load<usize>(block, PARTNERS_BYTES);
  let most: usize = 0;
  store<i32>(block, -1, MOST_PARTNERS);
  for (let index = shareStart(thread, atomCount), end = shareStart(thread + 1, atomCount); index < end; index++) {
    const home = sites + (index << 5);
    const lowest = integerAt(IS_FULL) ? sites : home + 32;
    const first = next;
    v128.store(pointerAt(ANCHORS) + 24 * index, v128.load(home));
    store<f64>(pointerAt(ANCHORS) + 24 * index, load<f64>(home, 16), 16);
    const x = (load<f64>(home) - numberAt(LOW)) * perLength;
    const y = (load<f64>(home, 8) - numberAt(LOW + 8)) * perLength;
    const z = (load<f64>(home, 16) - numberAt(LOW + 16)) * perLength;
    for (let stepZ = -1; stepZ <= 1; stepZ++) {
      const layer = floor(z) + stepZ;
      if (layer < 0 || (layer >= nz && !(integerAt(WRAPPED_AXES) & 4))) continue;
      const gapZ = stepZ === 0 ? 0 : stepZ < 0 ? z - layer - 1 : layer - z;
      for (let stepY = -1; stepY <= 1; stepY++) {
        const line = floor(y) + stepY;
        if (line < 0 || (line >= ny && !(integerAt(WRAPPED_AXES) & 2))) continue;
        const gapY = stepY === 0 ? 0 : stepY < 0 ? y - line - 1 : line - y;
        const room = 1 + 1e-9 - gapY * gapY - gapZ * gapZ;
        if (room < 0) continue;
        // Only the stretch of the row that the sphere cuts is searched.
        let left = floor((x - sqrt(room)) * BINS_PER_REACH);
        if (left < 0) left = 0;
        const from = inline.always(wrap(left, nx));
        let to = from + <i32>(floor((x + sqrt(room)) * BINS_PER_REACH) - left) + 1;
        if (to > nx && !(integerAt(WRAPPED_AXES) & 1)) to = nx;
        let row =
          pointerAt(BIN_STARTS) +
          ((<usize>((inline.always(wrap(layer, nz)) * ny + inline.always(wrap(line, ny))) * nx)) << 2);
        for (let kind = 0; kind < kinds; kind++, row += (<usize>(nx * ny * nz)) << 2) {
          for (let start = from, rest = to; rest > 0; start = 0, rest -= nx) {
            const begin = max(lowest, sites + (load<usize>(row + ((<usize>start) << 2)) << 5));
            const stop = sites + (load<usize>(row + ((<usize>min(rest, nx)) << 2)) << 5);
            if (begin >= stop) continue;
            if ((stop - begin) >> 3 >= limit - next) return;
            next = inline.always(appendNear(home, begin, stop, next, reach * reach));
          }
        }
      }
    }
    store<usize>(pointerAt(PARTNER_RANGES) + (index << 3), first);
    store<usize>(pointerAt(PARTNER_RANGES) + (index << 3), next, 4);
    most = max(most, (next - first) >> 2);
  }
  store<i32>(block, <i32>most, MOST_PARTNERS);
}
