import { expect, test } from "vitest";
import * as library from "../support/library.ts";

const { help } = library;

test("lists every public name", () => {
  expect(help().names).toEqual(expect.arrayContaining([...Object.keys(library), "shell.plate"]));
});

test("describes a name, a function and a topic", () => {
  expect(help("bulk").text).toMatch(/bulk\(formula[^]*`cubic`[^]*```ts/);
  expect(help(library.relax).names).toContain("relax");
  expect(help("quantum").names).toContain("quantum.pathIntegral");
});

test("searches by words, and suggests a name", () => {
  expect(help("elastic constants").names[0]).toMatch(/elasticConstants/);
  expect(help("buckling tube").names).toContain("shell.twist");
  expect(help("equasionOfState").text).toContain('Did you mean "equationOfState"?');
  expect(help("<img src=x> (").text).not.toContain("<img");
});

test("finds another form of a word, a method of a result, and entries with only some of the words", () => {
  expect(help("vacancy").names).toContain("randomVacancies");
  expect(help("underStress").names).toContain("elasticConstants");
  expect(help("rank my potentials by elastic constants").text).toMatch(/These have some[^]*`elasticConstants`/);
  expect(help("pressure").text).toMatch(/^### shell\.pressure[^]*Others with this word/);
});

test("points to the manual and the tutorials, and shows a page", () => {
  expect(help("vacancy").text).toContain("`unitcell new vacancy-and-surface`");
  expect(help("buckling of a beam").text).toContain('`help("docs/beams")`');
  expect(help("docs/beams").text).toMatch(/^# Beams[^]*are those of shells/);
});

test("a summary does not end within a citation", () => {
  for (const line of help("beam").text.split("\n")) expect(line.split("(").length, line).toBe(line.split(")").length);
});

test("reads British spelling", () => {
  for (const [theirs, ours] of [
    ["aluminium", "aluminum"],
    ["colours", "colors"],
    ["magnetisation", "magnetization"],
  ]) {
    expect(help(theirs).names).toEqual(help(ours).names);
    expect(help(theirs).names).not.toEqual([]);
  }
});
