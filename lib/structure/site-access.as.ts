// AssemblyScript: reading the slots of site-slots.ts.
import { THREAD_BLOCK_BYTES, THREAD_BLOCKS, THREAD_COUNT } from "./site-slots";

export function pointerAt(slot: usize): usize {
  return load<usize>(slot);
}

export function integerAt(slot: usize): i32 {
  return load<i32>(slot);
}

export function numberAt(slot: usize): f64 {
  return load<f64>(slot);
}

export function blockOf(thread: i32): usize {
  return pointerAt(THREAD_BLOCKS) + <usize>(thread * THREAD_BLOCK_BYTES);
}

/** The first of `count` items that falls to a thread. */
export function shareStart(thread: i32, count: i32): usize {
  return <usize>((<i64>thread * count) / integerAt(THREAD_COUNT));
}
