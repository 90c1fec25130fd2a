// AssemblyScript: what all kernels share. A kernel gathers one atom's bonds into its thread's scratch, works out the
// derivative of the energy with respect to each, and scatters the forces. Globals belong to one thread.
import { blockOf, integerAt, numberAt, pointerAt, shareStart } from "../../structure/site-access.as";
import { ATOM_COUNT, PARTNER_RANGES, SITES } from "../../structure/site-slots";
import {
  BOND_CAPACITY,
  BYTES_PER_BOND,
  DETAIL,
  ENERGY,
  HOME_DETAILS,
  LEFT_TABLE,
  OVERLAP,
  OWN_FORCES,
  SCRATCH,
  SQUARED_CUTOFF,
  VIRIAL,
} from "./engine-slots";

/** Atoms nearer than 0.02 Å are taken to be one atom listed twice. */
const SQUARED_OVERLAP = 4e-4;

export let block: usize = 0;
export let ownForces: usize = 0;
export let firstHome: usize = 0;
export let endHome: usize = 0;
/** 32 bytes a bond: its vector, and as whole numbers the partner's type and home. */
export let bonds: usize = 0;
/** 32 bytes a bond: ∂E/∂vector. */
export let gradients: usize = 0;
/** A number a bond: r², the bond's energy, and for a central force, (∂E/∂r)/r. */
export let squares: usize = 0;
export let energies: usize = 0;
export let tensions: usize = 0;
/** Room for the kernel: 104 bytes a bond, and then its triplets. */
export let spare: usize = 0;
export let triplets: usize = 0;

export function enter(thread: i32): void {
  const capacity = <usize>integerAt(BOND_CAPACITY);
  block = blockOf(thread);
  ownForces = load<usize>(block, OWN_FORCES);
  firstHome = shareStart(thread, integerAt(ATOM_COUNT));
  endHome = shareStart(thread + 1, integerAt(ATOM_COUNT));
  bonds = load<usize>(block, SCRATCH);
  gradients = bonds + (capacity << 5);
  squares = gradients + (capacity << 5);
  energies = squares + (capacity << 3);
  tensions = energies + (capacity << 3);
  spare = tensions + (capacity << 3);
  triplets = bonds + capacity * BYTES_PER_BOND;
}

/** Starts the first pass of an evaluation. */
export function begin(thread: i32): void {
  enter(thread);
  store<i32>(block, -1, OVERLAP);
  store<i32>(block, 0, LEFT_TABLE);
  store<f64>(block, 0, ENERGY);
  for (let k: usize = 0; k < 48; k += 8) store<f64>(block + k, 0, VIRIAL);
}

export function typeOfHome(home: usize): usize {
  return load<usize>(pointerAt(SITES) + (home << 5), 24);
}

/** Collects the bonds of a home that are within the cutoff, without a branch for each, and gives their number. */
export function gather(home: usize): usize {
  const site = pointerAt(SITES) + (home << 5);
  const range = pointerAt(PARTNER_RANGES) + (home << 3);
  const xy = v128.load(site);
  const z = load<f64>(site, 16);
  const cutoff = numberAt(SQUARED_CUTOFF);
  const firstBond = bonds;
  const firstSquare = squares;
  let count: usize = 0;
  for (let entry = load<usize>(range), end = load<usize>(range, 4); entry < end; entry += 4) {
    const partner = load<usize>(entry);
    const across = f64x2.sub(v128.load(partner), xy);
    const dz = load<f64>(partner, 16) - z;
    const parts = f64x2.mul(across, across);
    const squared = f64x2.extract_lane(parts, 0) + f64x2.extract_lane(parts, 1) + dz * dz;
    const bond = firstBond + (count << 5);
    v128.store(bond, across);
    store<f64>(bond, dz, 16);
    store<i64>(bond, load<i64>(partner, 24), 24);
    store<f64>(firstSquare + (count << 3), squared);
    count += <usize>(squared < cutoff);
    if (squared < SQUARED_OVERLAP) {
      store<usize>(block, home, OVERLAP);
      store<i32>(block, load<i32>(partner, 28), OVERLAP + 4);
    }
  }
  // Kernels take two bonds at a time, so a harmless one follows the last.
  store<f64>(firstSquare + (count << 3), cutoff);
  store<i64>(firstBond + (count << 5), 0, 24);
  return count;
}

export function addTo(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

function addPairTo(address: usize, values: v128): void {
  v128.store(address, f64x2.add(v128.load(address), values));
}

/** Adds `factor` times bond ⊗ gradient, in Voigt order. */
function addVirial(target: usize, bond: usize, gradient: usize, factor: f64): void {
  const x = factor * load<f64>(bond);
  const y = factor * load<f64>(bond, 8);
  const z = factor * load<f64>(bond, 16);
  const gx = load<f64>(gradient);
  const gy = load<f64>(gradient, 8);
  const gz = load<f64>(gradient, 16);
  addTo(target, x * gx);
  addTo(target + 8, y * gy);
  addTo(target + 16, z * gz);
  addTo(target + 24, 0.5 * (y * gz + z * gy));
  addTo(target + 32, 0.5 * (x * gz + z * gx));
  addTo(target + 40, 0.5 * (x * gy + y * gx));
}

/** Sums the virial. For the details, a bond's virial goes half to each end, and `partnerShare` of its energy to the far one. */
function tally(home: usize, count: usize, partnerShare: f64): void {
  for (let k: usize = 0; k < count; k++) {
    const bond = bonds + (k << 5);
    inline.always(addVirial(block + VIRIAL, bond, gradients + (k << 5), 1));
    if (integerAt(DETAIL) < 2) continue;
    const own = pointerAt(HOME_DETAILS) + (home << 6);
    const other = pointerAt(HOME_DETAILS) + (load<usize>(bond, 28) << 6);
    addTo(own, (1 - partnerShare) * load<f64>(energies + (k << 3)));
    addTo(other, partnerShare * load<f64>(energies + (k << 3)));
    if (integerAt(DETAIL) === 3) {
      const weight = 0.5 * (load<f64>(own, 32) + load<f64>(other, 32));
      addScaledVector(own + 8, weight, gradients + (k << 5));
      addScaledVector(other + 8, -weight, gradients + (k << 5));
      continue;
    }
    addVirial(own + 8, bond, gradients + (k << 5), 0.5);
    addVirial(other + 8, bond, gradients + (k << 5), 0.5);
  }
}

function scatter(home: usize, count: usize, isCentral: bool): void {
  const forces = ownForces;
  let sumXy = f64x2.splat(0);
  let sumZ: f64 = 0;
  let energy: f64 = 0;
  const vectors = isCentral ? bonds : gradients;
  const firstBond = bonds;
  const firstTension = tensions;
  const firstEnergy = energies;
  for (let k: usize = 0; k < count; k++) {
    let xy = v128.load(vectors + (k << 5));
    let z = load<f64>(vectors + (k << 5), 16);
    if (isCentral) {
      const tension = v128.load64_splat(firstTension + (k << 3));
      xy = f64x2.mul(xy, tension);
      z *= f64x2.extract_lane(tension, 0);
    }
    const force = forces + (load<usize>(firstBond + (k << 5), 28) << 5);
    v128.store(force, f64x2.sub(v128.load(force), xy));
    store<f64>(force, load<f64>(force, 16) - z, 16);
    sumXy = f64x2.add(sumXy, xy);
    sumZ += z;
    energy += load<f64>(firstEnergy + (k << 3));
  }
  addPairTo(forces + (home << 5), sumXy);
  addTo(forces + (home << 5) + 16, sumZ);
  addTo(block + ENERGY, energy);
}

/** Applies `tensions` and `energies`, for bonds that are listed once. */
export function scatterCentral(home: usize, count: usize): void {
  inline.always(scatter(home, count, true));
  if (integerAt(DETAIL) === 0) return;
  for (let k: usize = 0; k < count; k++) {
    const tension = v128.load64_splat(tensions + (k << 3));
    v128.store(gradients + (k << 5), f64x2.mul(v128.load(bonds + (k << 5)), tension));
    store<f64>(gradients + (k << 5), load<f64>(bonds + (k << 5), 16) * f64x2.extract_lane(tension, 0), 16);
  }
  tally(home, count, 0.5);
}

/** Applies `gradients` and `energies`, which make up the energy of this home. */
export function scatterGradients(home: usize, count: usize): void {
  inline.always(scatter(home, count, false));
  if (integerAt(DETAIL) > 0) tally(home, count, 0);
}

/** Adds `factor` times the vector at `source` to that at `target`. */
export function addScaledVector(target: usize, factor: f64, source: usize): void {
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(f64x2.splat(factor), v128.load(source))));
  store<f64>(target, load<f64>(target, 16) + factor * load<f64>(source, 16), 16);
}

export function dotOf(a: usize, b: usize): f64 {
  return load<f64>(a) * load<f64>(b) + load<f64>(a, 8) * load<f64>(b, 8) + load<f64>(a, 16) * load<f64>(b, 16);
}

/** Copies bond `from` into the place `to`, as a kernel drops the bonds beyond their own cutoff. It clears the gradient. */
export function keepBond(from: usize, to: usize): void {
  v128.store(bonds + (to << 5), v128.load(bonds + (from << 5)));
  v128.store(bonds + (to << 5), v128.load(bonds + (from << 5), 16), 16);
  v128.store(gradients + (to << 5), f64x2.splat(0));
  store<f64>(gradients + (to << 5), 0, 16);
}
