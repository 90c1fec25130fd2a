// Compiles the TypeScript into dist/, and each AssemblyScript file NAME.as.ts that stands beside a NAME.ts into
// NAME.wasm. The other AssemblyScript files are imported by those.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const WASM_FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,threads"],
  // The caller owns the memory and passes pointers into it; see lib/numerics/wasm.ts.
  ...[
    "--importMemory",
    "--sharedMemory",
    "--maximumMemory",
    "65536",
    "--noExportMemory",
    "--use",
    "abort=",
    "--disableWarning",
    "112",
  ],
];

const sources = readdirSync("lib", { recursive: true })
  .map((file) => join("lib", file))
  .filter((file) => /(\.as|slots)\.ts$/.test(file));
const changed = Math.max(...[...sources, "scripts/build.js"].map((file) => statSync(file).mtimeMs));

/** @type {(source: string) => Promise<void>} */
async function compileWasm(source) {
  const target = join("dist", source.replace(/\.as\.ts$/, ".wasm"));

  if (existsSync(target) && statSync(target).mtimeMs > changed) return;
  const { main } = await import("assemblyscript/asc");
  const { error } = await main([source, "--outFile", target, ...WASM_FLAGS], { stderr: process.stderr });
  if (error) throw error;
}

const tsc = spawnSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], {
  stdio: "inherit",
});
for (const file of sources) {
  if (file.endsWith(".as.ts") && existsSync(file.replace(/\.as\.ts$/, ".ts"))) await compileWasm(file);
}
if (existsSync("dist/kernel/cli.js")) chmodSync("dist/kernel/cli.js", 0o755);
process.exitCode = tsc.status ?? 1;
