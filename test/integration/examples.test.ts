import { describe, expect, test } from "vitest";
import { cellOf, manual, reference, testExamples } from "../support/examples.ts";
import { useKernel } from "../support/kernel.ts";

testExamples("the examples of the manual", manual);

describe("the examples of the reference", () => {
  const kernel = useKernel();

  test("are there for every public function", () => {
    expect(reference.filter(({ isFunction, code }) => isFunction && !code).map(({ name }) => name)).toEqual([]);
  });

  test("have sound types", async () => {
    expect((await kernel.run(reference.map(({ blocks }) => cellOf(blocks, () => false)).join("\n"))).error).toBe("");
  });
});
