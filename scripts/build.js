// Compiles the TypeScript into dist/, and each AssemblyScript file (lib/**/NAME.as.ts) into dist/lib/**/NAME.wasm.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const WASM_FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd"],
  // The caller owns the memory and passes pointers into it; see lib/numerics/wasm.ts.
  ...["--importMemory", "--noExportMemory", "--use", "abort="],
];

/** @type {(source: string) => Promise<void>} */
async function compileWasm(source) {
  const target = join("dist", source.replace(/\.as\.ts$/, ".wasm"));
  const changed = Math.max(statSync(source).mtimeMs, statSync("scripts/build.js").mtimeMs);
  if (existsSync(target) && statSync(target).mtimeMs > changed) return;
  const { main } = await import("assemblyscript/asc");
  const { error } = await main([source, "--outFile", target, ...WASM_FLAGS], { stderr: process.stderr });
  if (error) throw error;
}

const tsc = spawnSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], {
  stdio: "inherit",
});
for (const file of readdirSync("lib", { recursive: true })) {
  if (file.endsWith(".as.ts")) await compileWasm(join("lib", file));
}
if (existsSync("dist/kernel/cli.js")) chmodSync("dist/kernel/cli.js", 0o755);
process.exitCode = tsc.status ?? 1;
