// Finds the variables that a function uses and a worker will not have, from its text.
import { runInNewContext } from "node:vm";
import type * as Acorn from "acorn";
import type * as EslintScope from "eslint-scope";
import { AWAIT_HOOKS } from "../core/interrupt.ts";
import { once, onDemand } from "../core/on-demand.ts";

const [acorn, eslintScope] = [onDemand<typeof Acorn>("acorn"), onDemand<typeof EslintScope>("eslint-scope")];

/** Compilers rewrite an imported name as a member of its module. */
export const MODULE_NAME = /(?:__vi(?:te_ssr)?_import_\d+__|import_unitcell|unitcell_\d+)\b/;

const NODE_GLOBALS =
  `global process Buffer performance crypto fetch structuredClone queueMicrotask atob btoa setTimeout clearTimeout
  setInterval clearInterval setImmediate clearImmediate URL URLSearchParams TextEncoder TextDecoder AbortController AbortSignal
  Blob File FormData Headers Request Response Event EventTarget DOMException MessageChannel BroadcastChannel ReadableStream
  WritableStream TransformStream CompressionStream DecompressionStream`.split(/\s+/);

/** Cells put their variables on this thread's global object, so a worker's are told from a new one. */
const workerGlobals = once(
  () => new Set([...Object.getOwnPropertyNames(runInNewContext("this")), ...NODE_GLOBALS, "uc", "__name", AWAIT_HOOKS]),
);

function freeVariables(source: string): string[] {
  const parse = (text: string): Acorn.Program =>
    acorn().parse(text, { ecmaVersion: "latest", ranges: true, allowImportExportEverywhere: true });
  let program: Acorn.Program;
  try {
    program = parse(`(${source}\n)`);
  } catch {
    program = parse(`({ ${source}\n })`);
  }
  const { globalScope } = eslintScope().analyze(program as never, { ecmaVersion: 2025, ignoreEval: true });
  return globalScope!.through.map(({ identifier }) => identifier.name);
}

/**
 * Throws if a function uses a variable that is neither JavaScript's nor one of `known`.
 * @param place Names the function, such as `shared.helper`.
 */
export function checkVariables(source: string, place: string, known: ReadonlySet<string>): void {
  const missing = [...new Set(freeVariables(source))].filter(
    (name) =>
      !known.has(name) && !workerGlobals().has(name) && !MODULE_NAME.test(name) && !source.includes(`typeof ${name} `),
  );
  if (missing.length === 0) return;
  const list = missing.join(", ");
  throw new ReferenceError(
    `sweep: ${place} uses ${list}, which a worker does not have: it sees only the library and what is shared. Pass ${missing.length > 1 ? "them" : "it"}: sweep(rows, (row, { ${list} }) => …, { shared: { ${list} } }).`,
  );
}
