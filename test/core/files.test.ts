import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LineReader } from "../../lib/core/line-reader.ts";
import { parseNumber, splitFields } from "../../lib/core/parse-numbers.ts";
import { writeFileSafely } from "../../lib/core/write-file.ts";
import { scratchFolder } from "../support/needs.ts";

const scratch = scratchFolder();

function linesOf(content) {
  const reader = new LineReader(scratch.write("lines.txt", content));
  const lines = [];
  for (let line = reader.next(); line !== undefined; line = reader.next()) lines.push(line);
  return lines;
}

test.each([
  ["LF", "a\n\nÅ 1\n"],
  ["CRLF and no final newline", "a\r\n\r\nÅ 1"],
  ["CR", "a\r\rÅ 1\r"],
  ["BOM", "\ufeffa\n\nÅ 1\n"],
  ["UTF-16", Buffer.from("\ufeffa\r\n\r\nÅ 1\r\n", "utf16le")],
  ["Windows-1252", Buffer.from("a\n\nÅ 1\n", "latin1")],
  ["gzip", gzipSync("a\n\nÅ 1\n")],
  ["gzip in two members", Buffer.concat([gzipSync("a\n\n"), gzipSync("Å 1\n")])],
])("reads %s", (_, content) => {
  expect(linesOf(content)).toEqual(["a", "", "Å 1"]);
});

test("line endings and characters that straddle chunks", () => {
  const lines = linesOf("Åb\r\n".repeat(400_000));
  expect(lines).toHaveLength(400_000);
  expect(new Set(lines)).toEqual(new Set(["Åb"]));
});

test("names the cause of an unreadable file", () => {
  expect(() => linesOf(Buffer.from([1, 0, 2]))).toThrow(/binary file/);
  expect(() => linesOf(gzipSync("1 2 3\n".repeat(1000)).subarray(0, 30))).toThrow(/cut-off gzip/);
  expect(() => linesOf(gzipSync(`${" ".repeat(9999)}\n`.repeat(10_000)))).toThrow(/expands more than/);
  expect(() => linesOf("x".repeat(17 << 20))).toThrow(/line 1: the line is longer/);
  expect(() => new LineReader(join(scratch.path, "line.txt"))).toThrow(/no file.*Did you mean "lines.txt"/);
  expect(() => new LineReader(scratch.path)).toThrow(/is a folder/);
});

test("Fortran numbers", () => {
  expect(splitFields("-0.25000000-0.50000000 0.12500000").map(parseNumber)).toEqual([-0.25, -0.5, 0.125]);
  expect(splitFields("0.1500-101 1.0E-02-2.5D+01").map(parseNumber)).toEqual([1.5e-102, 0.01, -25]);
  expect(["", "0x10", "1,5", "Infinity", "****", "1-100"].map(parseNumber)).toEqual(Array(6).fill(NaN));
});

test("writing replaces a file through its link, and leaves nothing else behind", () => {
  const target = scratch.write("target.txt", "old");
  const link = join(scratch.path, "link.txt");
  symlinkSync(target, link);
  writeFileSafely(link, "new");
  expect(readFileSync(target, "utf8")).toBe("new");
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(() => writeFileSafely(join(scratch.path, "absent/file"), "")).toThrow(/folder does not exist/);
  expect(readdirSync(scratch.path).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});
