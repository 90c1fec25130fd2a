// AssemblyScript: the passes that engine.ts runs. Each takes the number of its thread.
import { blockOf, integerAt, pointerAt, shareStart } from "../../structure/site-access.as";
import { ATOM_COUNT, SOURCES, THREAD_COUNT } from "../../structure/site-slots";
import { FORCES, OWN_FORCES } from "./engine-slots";

export { embed, embeddedAtomForces, sumDensities } from "./eam.as";
export { lennardJones, tabulatedPair } from "./pair.as";
export { reboMos } from "./rebo-mos.as";
export { stillingerWeber } from "./stillinger-weber.as";
export { tersoff } from "./tersoff.as";

/** Sums the forces of all threads into the caller's order, and clears them. */
export function collectForces(thread: i32): void {
  const threadCount = integerAt(THREAD_COUNT);
  const zero = f64x2.splat(0);
  for (
    let home = shareStart(thread, integerAt(ATOM_COUNT)), end = shareStart(thread + 1, integerAt(ATOM_COUNT));
    home < end;
    home++
  ) {
    let xy = zero;
    let z: f64 = 0;
    for (let other = 0; other < threadCount; other++) {
      const force = load<usize>(blockOf(other), OWN_FORCES) + (home << 5);
      // Most of another thread's forces are zero. Leaving them unwritten keeps them in both caches.
      if (!v128.any_true(v128.or(v128.load(force), v128.load(force, 16)))) continue;
      xy = f64x2.add(xy, v128.load(force));
      z += load<f64>(force, 16);
      v128.store(force, zero);
      v128.store(force, zero, 16);
    }
    const target = pointerAt(FORCES) + 24 * load<usize>(pointerAt(SOURCES) + (home << 4));
    v128.store(target, xy);
    store<f64>(target, z, 16);
  }
}
