// AssemblyScript: the loops of spheres.ts over the nodes around one atom. Two functions of distance share a SIMD register.
// The memory starts with the last vector of the grid's frame, and then the twelve sums of `pull`.

const SUMS: usize = 32;
/** A node this near to a point charge is on it. */
const ON_NUCLEUS: f64 = 1e-9;

/** The first entry of a rising list of (offset, node) that is beyond `bound`. */
function firstBeyond(list: usize, end: usize, bound: f64): usize {
  while (list < end) {
    const middle = list + (((end - list) >> 5) << 4);
    if (load<f64>(middle) > bound) end = middle;
    else list = middle + 16;
  }
  return list;
}

function addAlongRow(
  row: usize,
  from: usize,
  to: usize,
  nearest: f64,
  least: f64,
  stretch: f64,
  table: usize,
  perLength: f64,
  pointCharge: f64,
): void {
  for (let entry = from; entry < to; entry += 16) {
    const along = load<f64>(entry) - nearest;
    const r = sqrt(least + stretch * along * along);
    const whole = floor(r * perLength);
    const t = f64x2.splat(r * perLength - whole);
    const c = table + ((<usize>(<i32>whole)) << 6);
    let value = f64x2.add(v128.load(c, 32), f64x2.mul(t, v128.load(c, 48)));
    value = f64x2.add(v128.load(c), f64x2.mul(t, f64x2.add(v128.load(c, 16), f64x2.mul(t, value))));
    const node = row + <usize>load<i32>(entry, 8);
    v128.store(node, f64x2.add(v128.load(node), value));
    if (pointCharge > 0 && r > ON_NUCLEUS) store<f64>(node, load<f64>(node) - pointCharge / r);
  }
}

function pullAlongRow(
  row: usize,
  from: usize,
  to: usize,
  nearest: f64,
  least: f64,
  stretch: f64,
  table: usize,
  perLength: f64,
  pointCharge: f64,
  x: f64,
  y: f64,
  z: f64,
): void {
  // The moments of the tension along the row, whose points are (x, y, z) + offset · step.
  let zeroth: f64 = 0;
  let first: f64 = 0;
  let second: f64 = 0;
  for (let entry = from; entry < to; entry += 16) {
    const offset = load<f64>(entry);
    const r = sqrt(least + stretch * (offset - nearest) * (offset - nearest));
    if (r < ON_NUCLEUS) continue;
    const whole = floor(r * perLength);
    const t = f64x2.splat(r * perLength - whole);
    const c = table + ((<usize>(<i32>whole)) << 6);
    const cubic = f64x2.mul(t, v128.load(c, 48));
    const half = f64x2.add(v128.load(c, 32), cubic);
    const slopes = f64x2.add(v128.load(c, 16), f64x2.mul(t, f64x2.add(f64x2.add(half, half), cubic)));
    const node = row + <usize>load<i32>(entry, 8);
    const products = f64x2.mul(slopes, v128.load(node));
    let slope = perLength * (f64x2.extract_lane(products, 0) + f64x2.extract_lane(products, 1));
    if (pointCharge > 0) slope += (load<f64>(node) * pointCharge) / (r * r);
    const tension = slope / r;
    zeroth += tension;
    first += tension * offset;
    second += tension * offset * offset;
  }
  for (let a: usize = 0; a < 24; a += 8) {
    const start = a === 0 ? x : a === 8 ? y : z;
    const along = zeroth * start + first * load<f64>(a);
    const moment = first * start + second * load<f64>(a);
    const sums = SUMS + 4 * a;
    store<f64>(sums, load<f64>(sums) + along);
    store<f64>(sums, load<f64>(sums, 8) + along * x + moment * load<f64>(0), 8);
    store<f64>(sums, load<f64>(sums, 16) + along * y + moment * load<f64>(8), 16);
    store<f64>(sums, load<f64>(sums, 24) + along * z + moment * load<f64>(16), 24);
  }
}

/**
 * Visits the rows of nodes that meet a sphere. The lists of the first two axes run from `xs` to `ys` and on to `zs`, with a
 * Cartesian offset and the byte offset of a node in 32 bytes. That of the last runs to `end`, with an axis offset in 16.
 */
export function visitSphere(
  isPull: bool,
  fields: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  end: usize,
  radius: f64,
  table: usize,
  perLength: f64,
  pointCharge: f64,
): void {
  const stepX = load<f64>(0);
  const stepY = load<f64>(8);
  const stepZ = load<f64>(16);
  const stretch = stepX * stepX + stepY * stepY + stepZ * stepZ;
  for (let i = xs; i < ys; i += 32) {
    for (let j = ys; j < zs; j += 32) {
      const x = load<f64>(i) + load<f64>(j);
      const y = load<f64>(i, 8) + load<f64>(j, 8);
      const z = load<f64>(i, 16) + load<f64>(j, 16);
      const nearest = -(x * stepX + y * stepY + z * stepZ) / stretch;
      const a = x + nearest * stepX;
      const b = y + nearest * stepY;
      const c = z + nearest * stepZ;
      const least = a * a + b * b + c * c;
      if (least >= radius * radius) continue;
      const half = sqrt((radius * radius - least) / stretch);
      const from = firstBeyond(zs, end, nearest - half);
      const to = firstBeyond(from, end, nearest + half);
      const row = fields + <usize>(load<i32>(i, 24) + load<i32>(j, 24));
      if (isPull) pullAlongRow(row, from, to, nearest, least, stretch, table, perLength, pointCharge, x, y, z);
      else addAlongRow(row, from, to, nearest, least, stretch, table, perLength, pointCharge);
    }
  }
}
