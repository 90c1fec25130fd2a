import { arquero } from "./arquero.ts";
import { DISPLAY } from "./host.ts";
import { INSPECT, printed } from "./showing.ts";
import { tableBundle, tableSize, tableText } from "./table-view.ts";
import type { Table } from "./table.ts";
import { passUnits, VERBS } from "./verb-units.ts";

type Verb = (this: Table, ...args: unknown[]) => Table;

/** Arquero compiles an expression from its text, so the expression cannot see the variables around it. */
function withRemedy(verb: string, error: unknown): unknown {
  const name =
    error instanceof Error
      ? /^Invalid (?:variable reference|function call): "([\w$]+)/.exec(error.message)?.[1]
      : undefined;
  if (!name) return error;
  const isCall = (error as Error).message.includes("function call");
  if (isCall && (error as Error).message.includes(`"${name}.`)) {
    return new ReferenceError(
      `${verb}: a table expression cannot call methods. Use a function of op, or wrap the function: aq.escape((d) => …).`,
    );
  }
  const remedy = isCall ? "Use a function of op, or" : `Pass it first, as in table.params({ ${name} }).${verb}(…), or`;
  return new ReferenceError(
    `${verb}: a table expression cannot see "${name}". ${remedy} wrap the function: aq.escape((d) => …).`,
  );
}

/** Makes every table of the library's arquero show itself, and keep its units through the verbs. */
export function extendTables(): void {
  const prototype = arquero.ColumnTable.prototype as unknown as Record<string, Verb>;
  for (const verb of VERBS) {
    const plain = prototype[verb];
    prototype[verb] = function (...args): Table {
      try {
        return passUnits(verb, this, args, plain.apply(this, args));
      } catch (error) {
        throw withRemedy(verb, error);
      }
    };
  }
  Object.assign(prototype, {
    [DISPLAY](this: Table) {
      return tableBundle(this);
    },
    [INSPECT](this: Table, depth: number | null) {
      return printed(this, depth, `[Table: ${tableSize(this)}]`, () => tableText(this));
    },
  });
}
