import { expect, test, vi } from "vitest";
import { comparisonTable } from "../support/library.ts";

vi.spyOn(console, "log").mockImplementation(() => {});
const row = { quantity: "B (GPa)", printed: 76.1, ours: 75.8, tolerance: "1%", label: "reproduced" };

test("the rows come as JSON, with tolerances as amounts", () => {
  const bundle = comparisonTable([{ ...row, quantity: "<b>" }])[Symbol.for("Jupyter.display")]();
  expect(bundle["application/json"].rows).toEqual([
    { ...row, quantity: "<b>", reference: null, tolerance: expect.closeTo(0.761), note: null },
  ]);
  expect(bundle["text/html"]).toContain("&lt;b&gt;");
});

test("a row outside its tolerance fails", () => {
  for (const ours of [75, NaN]) expect(() => comparisonTable([{ ...row, ours }])).toThrow("not within 0.761 of 76.1");
});

test("a reproduced row must meet the printed digits as well as the reference", () => {
  const sharp = { ...row, reference: 76.123, ours: 76.1231, tolerance: 0.001 };
  expect(comparisonTable([sharp]).table.numRows()).toBe(1);
  expect(() => comparisonTable([{ ...sharp, printed: 76.2 }])).toThrow("of 76.2");
  expect(() => comparisonTable([{ ...sharp, printed: 76.2, label: "differs" }])).toThrow("note");
  expect(comparisonTable([{ ...sharp, printed: 76.2, label: "differs", note: "a misprint" }]).rows).toHaveLength(1);
});

test("a row that could not fail is refused", () => {
  expect(() => comparisonTable([{ ...row, printed: "a plot" }])).toThrow("needs numbers");
  expect(() => comparisonTable([{ ...row, tolerance: undefined }])).toThrow("tolerance must be");
});
