// Which atoms and nodes a mode has, with their weights, masses and supports.
import { ACCELERATION_UNIT } from "../../../core/constants.ts";
import { gaussRule } from "../../../numerics/gauss.ts";
import { EDGES, type Definition, type Mode, type Support } from "./definition.ts";
import { Grid, shapeValues, type Shapes } from "./grid.ts";
import { densityOf, pointsOf, sitesWithin, type Box, type Lattice, type Site } from "./lattice.ts";
import { momentsOf, type Moments } from "./solid-shell.ts";
import { Zones } from "./zones.ts";

/**
 * The unknowns are rows of three displacements: the atoms, then each node's middle, then each node's half difference
 * through the thickness. The atoms are those of the overlap, then the inner ones, which are free, then those that a support holds.
 */
export interface Layout {
  readonly grid: Grid;
  /** How many of x, y and z move at all. */
  readonly axes: number;
  readonly overlapCount: number;
  readonly innerCount: number;
  /** The atoms with unknowns, and then the pad atoms, which follow the elements. */
  readonly sites: readonly Site[];
  readonly atomCount: number;
  readonly nodeCount: number;
  /** For each site: its place, and the atoms' share of the energy there. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly pads: Shapes;
  readonly elements: readonly { index: number; moments: Moments }[];
  /** For each row, weighted, in eV fs²/Å². */
  readonly masses: Float64Array;
  /** For each unknown: one over its mass, or zero if it is held. */
  readonly mobility: Float64Array;
}

/** In bonds: the width of the frame of held atoms beyond a clamped edge, which gives those inside their full surroundings. */
const FRAME = 2.3;
/** In bonds: nearer to the outline, an atom's weighted mass is so small that it would vibrate too fast. It becomes a pad atom. */
const LEAST_DEPTH = 0.99;
const MOST_ATOMS = 2e6;

export const gridOf = ({ xs, ys, isPeriodic }: Definition): Grid => new Grid(xs, ys, isPeriodic);

export function zonesOf(definition: Definition, mode: Mode): Zones {
  const { xs, ys, patches, overlap } = definition;
  const whole: Box = [0, xs.length - 1, 0, ys.length - 1];
  return new Zones(gridOf(definition), mode === "atoms" ? [whole] : mode === "elements" ? [] : patches, overlap);
}

/** The strip along each edge that holds its outermost row of atoms. */
export function edgeStrips({ lattice: { basis, cell }, xs, ys }: Definition): Box[] {
  const [width, height] = [xs.at(-1)!, ys.at(-1)!];
  const [dx, dy] = (["x", "y"] as const).map(
    (axis, k) => Math.min(...basis.map((site) => site[axis])) + 0.01 * cell[k],
  );
  return [
    [0, dx, 0, height],
    [width - dx, width, 0, height],
    [0, width, 0, dy],
    [0, width, height - dy, height],
  ];
}

/** The directions that a support holds, as bits. */
const heldBy = (support: Support | undefined, side: number): number =>
  support === "clamped" || support === "pinned" ? 7 : support === "roller" ? (side < 2 ? 1 : 2) : 0;

export function checkAtomCount(caller: string, lattice: Lattice, boxes: readonly Box[]): void {
  const area = boxes.reduce((sum, [left, right, bottom, top]) => sum + (right - left) * (top - bottom), 0);
  const expected = (area * lattice.basis.length) / (lattice.cell[0] * lattice.cell[1]);
  if (expected > MOST_ATOMS)
    throw new RangeError(
      `${caller}: this takes ${expected.toPrecision(2)} atoms, and the most is ${MOST_ATOMS}. Use a smaller size or patch; lengths are in Å.`,
    );
}

function listAtoms(caller: string, definition: Definition, zones: Zones): { site: Site; held: number }[][] {
  const { lattice, xs, ys, pad, supports } = definition;
  const [width, height] = [xs.at(-1)!, ys.at(-1)!];
  const frames = EDGES.map((edge) => (supports[edge] === "clamped" ? FRAME * lattice.bond : 0));
  const boxes = zones.outlines.map(([left, right, bottom, top]): Box => [
    Math.max(left - pad, -frames[0]),
    Math.min(right + pad, width + frames[1]),
    Math.max(bottom - pad, -frames[2]),
    Math.min(top + pad, height + frames[3]),
  ]);
  checkAtomCount(caller, lattice, boxes);
  const [seen, strips] = [new Set(definition.removed), edgeStrips(definition)];
  const [overlap, inner, supported, pads]: { site: Site; held: number }[][] = [[], [], [], []];
  for (const site of boxes.flatMap((box) => sitesWithin(lattice, box))) {
    if (seen.size === seen.add(site.key).size) continue;
    const { x, y } = site;
    const isFrame = x < 0 || x > width || y < 0 || y > height;
    const held = strips.reduce(
      (bits, [left, right, bottom, top], side) => {
        const support = supports[EDGES[side]];
        const isOn = support !== "clamped" && x >= left && x <= right && y >= bottom && y <= top;
        return isOn ? bits | heldBy(support, side) : bits;
      },
      7 * Number(isFrame),
    );
    if (isFrame || zones.distance(x, y) <= 0) (held ? supported : inner).push({ site, held });
    else (held || zones.depth(x, y) < LEAST_DEPTH * lattice.bond ? pads : overlap).push({ site, held });
  }
  return [overlap, inner, supported, pads];
}

/** ∫ϑ ρ N for each node, in amu. */
function nodalMasses(grid: Grid, zones: Zones, elements: Layout["elements"], density: number): Float64Array {
  const masses = new Float64Array(grid.nodeCount);
  const [coarse, fine] = [gaussRule(1), gaussRule(10)];
  for (const { index, moments } of elements) {
    const { nodes, x, y, a, b } = grid.element(index);
    const rule = moments.mean > 1 - 1e-12 ? coarse : fine;
    rule.nodes.forEach((s, i) =>
      rule.nodes.forEach((t, j) => {
        const [xi, eta] = [2 * s - 1, 2 * t - 1];
        const share = rule.weights[i] * rule.weights[j] * (1 - zones.weight(x + a * xi, y + b * eta));
        shapeValues(xi, eta).forEach((value, corner) => (masses[nodes[corner]] += 4 * a * b * density * share * value));
      }),
    );
  }
  return masses;
}

export function layoutOf(caller: string, definition: Definition, mode: Mode, axes: number): Layout {
  const [grid, zones] = [gridOf(definition), zonesOf(definition, mode)];
  const [overlap, inner, supported, padAtoms] = listAtoms(caller, definition, zones);
  const atoms = [...overlap, ...inner, ...supported];
  const sites = [...atoms, ...padAtoms].map(({ site }) => site);
  const points = pointsOf(sites);
  const weights = Float64Array.from(sites, ({ x, y }) => zones.weight(x, y));
  const pads = grid.shapesAt(points.subarray(3 * atoms.length));
  const elements = Array.from({ length: grid.elementCount }, (_, index) => index).flatMap((index) => {
    const { x, y, a, b } = grid.element(index);
    if (zones.distance(x, y) < 0) return [];
    return [{ index, moments: momentsOf((xi, eta) => 1 - zones.weight(x + a * xi, y + b * eta)) }];
  });
  const nodeCount = elements.length > 0 ? grid.nodeCount : 0;
  const nodal = nodalMasses(grid, zones, elements, densityOf(definition.lattice)).subarray(0, nodeCount);
  const middles = nodal.slice();
  pads.nodes.forEach((node, k) => {
    const site = atoms.length + (k >> 2);
    middles[node] += pads.values[k] * weights[site] * sites[site].mass;
  });
  const masses = Float64Array.from(
    [...atoms.map(({ site }, k) => weights[k] * site.mass), ...middles, ...nodal],
    (mass) => mass / ACCELERATION_UNIT,
  );

  const held = [...atoms.map((atom) => atom.held), ...new Array<number>(2 * nodeCount).fill(0)];
  for (let node = 0; node < nodeCount; node++) {
    const [x, y] = grid.placeOf(node);
    [x === 0, x === grid.xs.at(-1), y === 0, y === grid.ys.at(-1)].forEach((isOn, side) => {
      const support = isOn ? definition.supports[EDGES[side]] : undefined;
      held[atoms.length + node] |= heldBy(support, side);
      if (support === "clamped") held[atoms.length + nodeCount + node] = 7;
    });
  }
  const mobility = new Float64Array(3 * masses.length).map((_, k) => {
    const [row, axis] = [Math.floor(k / 3), k % 3];
    return axis >= axes || held[row] & (1 << axis) || !(masses[row] > 0) ? 0 : 1 / masses[row];
  });
  const counts = { overlapCount: overlap.length, innerCount: inner.length, atomCount: atoms.length, nodeCount };
  return { grid, axes, ...counts, sites, points, weights, pads, elements, masses, mobility };
}

/** The place of a row in the unstrained sheet. It is not for the half differences. */
export const placeOfRow = ({ atomCount, sites, grid }: Layout, row: number): [x: number, y: number] =>
  row < atomCount ? [sites[row].x, sites[row].y] : grid.placeOf(row - atomCount);
