// `npm run reference` writes docs/reference and the report of the public API. With `--check` it only compares them.
// A line may leave the report only with `--changed`, for a signature that takes all that it took before.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { packageFile } from "../lib/core/package-files.ts";
import { writeFileSafely } from "../lib/core/write-file.ts";
import { apiReport } from "./api-report.ts";
import { publicNames } from "./public-names.ts";
import { referencePages } from "./reference-pages.ts";

const [REPORT, FOLDER] = ["test/fixtures/public-api.txt", "docs/reference"];

const stored = (path: string): string =>
  existsSync(packageFile(path)) ? readFileSync(packageFile(path), "utf8").replaceAll("\r\n", "\n") : "";

function refuse(problem: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  console.error([problem, ...lines].join("\n  "));
  process.exit(1);
}

const names = publicNames();
const report = new Set(apiReport(names));
if (!process.argv.includes("--changed"))
  refuse(
    "These have left the public API, which breaks users' programs. If each has only grown, run npm run reference -- --changed.",
    stored(REPORT)
      .split("\n")
      .filter((line) => line && !report.has(line)),
  );
const files = new Map([...referencePages(names)].map(([name, text]) => [`${FOLDER}/${name}`, text]));
files.set(REPORT, `${[...report].join("\n")}\n`);
mkdirSync(packageFile(FOLDER), { recursive: true });
const strays = readdirSync(packageFile(FOLDER))
  .map((name) => `${FOLDER}/${name}`)
  .filter((path) => !files.has(path));
const stale = [...files.keys()].filter((path) => stored(path) !== files.get(path));
if (process.argv.includes("--check")) refuse("These are out of date. Run npm run reference.", [...stale, ...strays]);
for (const path of stale) writeFileSafely(packageFile(path), files.get(path)!);
for (const path of strays) rmSync(packageFile(path));
