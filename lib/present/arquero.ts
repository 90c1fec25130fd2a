import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type * as Arquero from "arquero";

/**
 * Arquero's single-file build, which loads several times faster than the 200 modules of its entry. It is also a private
 * copy, so teaching its tables about units and display changes no other package's tables.
 */
function loadArquero(): typeof Arquero {
  const filename = createRequire(import.meta.url).resolve("arquero/dist/arquero.js");
  const exports = {};
  compileFunction(readFileSync(filename, "utf8"), ["exports", "module"], { filename })(exports, {});
  const bundle = exports as typeof Arquero;
  // That build is made for browsers, and cannot open files.
  for (const name of ["loadArrow", "loadCSV", "loadFixed", "loadJSON"] as const) {
    const load = async (path: string, options?: object): Promise<Arquero.ColumnTable> => {
      const table = await (await import("arquero"))[name](path, options);
      return new bundle.ColumnTable(table.data(), table.columnNames());
    };
    Object.assign(bundle, { [name]: load });
  }
  return bundle;
}

export const arquero: typeof Arquero = loadArquero();
