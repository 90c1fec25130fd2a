import { writeFileSafely } from "../core/write-file.ts";
import { DISPLAY, type MimeBundle } from "./host.ts";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- free-form JSON
export type Spec = Record<string, any>;
export interface Chart {
  readonly spec: Spec;
  save(path: string): Promise<void>;
  [DISPLAY](): MimeBundle;
}
export function isVegaLiteSpec(value: object): value is Spec {
  return "mark" in value && "data" in value;
}
export function chartFromSpec(spec: Spec): Chart {
  return {
    spec,
    save: async (path) => writeFileSafely(path, JSON.stringify(spec)),
    [DISPLAY]: () => ({ "application/vnd.vegalite.v5+json": spec, "text/plain": "Chart" }),
  };
}
