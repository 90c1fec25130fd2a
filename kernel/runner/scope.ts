// Where the variables of cells live. Most are properties of the global object, which are fast and shared by all cells.
// A name that other code reads from the global object (`process`, `Map`, `window`) gets a scope that only cells see.

type Evaluate = (code: string) => unknown;

/** Names by which packages tell in what kind of program they run. */
const PROBED_NAMES = ["window", "self", "document", "navigator", "location", "module", "exports", "define", "require"];
const protectedNames = new Set([...Object.getOwnPropertyNames(globalThis), ...PROBED_NAMES]);
const EVALUATOR = `function () { "use strict"; return eval(arguments[0]); }`;

let evaluate = (0, eval)(`(${EVALUATOR})`) as Evaluate;

/** Gives cells a variable, with a first value if it is new to them or `value` is given. */
export function declareVariable(name: string, value?: unknown): void {
  if (protectedNames.delete(name)) {
    evaluate = (evaluate(`((${name}) => ${EVALUATOR})`) as (value: unknown) => Evaluate)(value);
    scopedNames.add(name);
  } else if (!scopedNames.has(name) && (value !== undefined || !Object.hasOwn(globalThis, name))) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}

const scopedNames = new Set<string>();

/** Evaluates JavaScript among the cells' variables. Stack traces call it `name`. */
export function evaluateInScope(code: string, name: string): unknown {
  const run = evaluate;
  return run(`${code}\n//# sourceURL=${name}`);
}
