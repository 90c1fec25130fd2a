// Loads TypeScript through V8's code cache, which spares each start of the kernel compiling its 9 MB again.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import type TypeScript from "typescript";
import { writeFileSafely } from "../../lib/core/write-file.ts";

const require = createRequire(import.meta.url);
const filename = require.resolve("typescript");
const { version } = require("typescript/package.json");

function cachePath(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const folder = XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache");
  return join(folder, "unitcell", `typescript-${version}-${process.arch}-${cachedDataVersionTag()}.cache`);
}

const DIGEST_BYTES = 20;
const digestOf = (data: Buffer): Buffer => createHash("sha1").update(data).digest();

/** V8 would crash on a damaged cache, so the file starts with a digest of the rest. */
function readCache(): Buffer | undefined {
  try {
    const bytes = readFileSync(cachePath());
    const data = bytes.subarray(DIGEST_BYTES);
    return digestOf(data).equals(bytes.subarray(0, DIGEST_BYTES)) ? data : undefined;
  } catch {
    return undefined;
  }
}

const source = `(function (module, require, __filename, __dirname) {${readFileSync(filename, "utf8")}\n})`;
const script = new Script(source, { filename, cachedData: readCache() });
const loaded = { exports: {} };
script.runInThisContext()(loaded, createRequire(filename), filename, dirname(filename));

export const ts = loaded.exports as typeof TypeScript;

let isCached = script.cachedDataRejected === false;

/** Stores what has been compiled so far, unless there is a cache already. */
export function saveCodeCache(): void {
  if (isCached) return;
  isCached = true;
  try {
    const data = script.createCachedData();
    mkdirSync(dirname(cachePath()), { recursive: true });
    writeFileSafely(cachePath(), Buffer.concat([digestOf(data), data]));
  } catch {
    // Without a home that can be written to, the kernel only starts more slowly.
  }
}
