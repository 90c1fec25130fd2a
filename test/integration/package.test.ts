import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();

test(
  "the packed tarball installs without scripts into an empty folder, and runs the tour",
  { timeout: 600_000 },
  () => {
    const run = (program, args, cwd = folder.path) =>
      execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
    const tarball = run("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder.path], root)
      .trim()
      .split("\n")
      .at(-1);
    folder.write("package.json", "{}");
    run("npm", ["install", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`]);
    const unitcell = (...args) => run(join(folder.path, "node_modules/.bin/unitcell"), args);
    expect(unitcell("eval", "1 + 1")).toBe("2\n");
    expect(() => unitcell("eval", "bulk('Cu').table.filtr")).toThrow("Did you mean 'filter'?");
    unitcell("run", "node_modules/unitcell/notebooks/tutorials/tour.ipynb", "--html", "tour.html");
    expect(readFileSync(join(folder.path, "tour.html"), "utf8")).toContain("Bulk modulus of argon");
  },
);
