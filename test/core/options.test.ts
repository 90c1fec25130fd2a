import { expect, test } from "vitest";
import { onInterrupt, releaseInterrupted } from "../../lib/core/interrupt.ts";
import { checkChoice, checkOptions } from "../../lib/core/options.ts";

test("an unknown option or choice suggests the nearest name", () => {
  expect(() => checkOptions("relax", { relaxcel: true } as any, ["maxSteps", "relaxCell"])).toThrow(
    /relax: unknown option "relaxcel". Did you mean "relaxCell"\?/,
  );
  expect(() => checkChoice("fitEos", "form", "vinnet", ["tait", "vinet"])).toThrow(/Did you mean "vinet"/);
  expect(() => checkOptions("relax", 3 as any, ["maxSteps"])).toThrow(/expected an object/);
});

test("an interrupt releases, once, only what is still registered", () => {
  const released = [];
  onInterrupt(() => released.push("outer"));
  onInterrupt(() => released.push("finished"))();
  onInterrupt(() => released.push("inner"));
  releaseInterrupted();
  releaseInterrupted();
  expect(released).toEqual(["inner", "outer"]);
});
