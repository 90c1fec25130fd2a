import { arquero } from "./arquero.ts";
import { DISPLAY } from "./host.ts";
import { INSPECT, printed } from "./showing.ts";
import { tableBundle, tableSize, tableText } from "./table-view.ts";
import type { Table } from "./table.ts";

/** Makes every table of the library's arquero show itself. */
export function extendTables(): void {
  Object.assign(arquero.ColumnTable.prototype, {
    [DISPLAY](this: Table) {
      return tableBundle(this);
    },
    [INSPECT](this: Table, depth: number | null) {
      return printed(this, depth, `[Table: ${tableSize(this)}]`, () => tableText(this));
    },
  });
}
