import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as bindings from "@spglib/moyo-wasm";
import { once } from "../../core/on-demand.ts";

/** Moyo, the spglib project's symmetry finder and its tables. */
export const moyo: () => typeof bindings = once(() => {
  const path = createRequire(import.meta.url).resolve("@spglib/moyo-wasm/moyo_wasm_bg.wasm");
  bindings.initSync({ module: readFileSync(path) });
  return bindings;
});
