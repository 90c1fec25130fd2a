import type * as MathJs from "mathjs";
import { onDemand } from "./on-demand.ts";

/** The single-file build, which loads ten times faster than the entry. */
const bundle = onDemand<{ create(): MathJs.MathJsInstance }>("mathjs/lib/browser/math.js");
let instance: MathJs.MathJsInstance | undefined;

/** The library's own instance of mathjs, so that a user's settings and ours stay apart. */
export const mathjs = (): MathJs.MathJsInstance => (instance ??= bundle().create());
