// Installs the locked dependencies unless they are already there. Plain JavaScript: it runs before anything is built.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/** @type {(path: string) => Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {});

const installed = packagesIn("node_modules/.package-lock.json");
const upToDate = Object.entries(packagesIn("package-lock.json")).every(
  ([path, locked]) => path === "" || locked.optional || installed[path]?.version === locked.version,
);
if (!upToDate) execSync("npm ci --ignore-scripts --include=dev", { stdio: "inherit" });
