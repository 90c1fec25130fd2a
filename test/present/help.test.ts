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
