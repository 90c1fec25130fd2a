import { expect, test } from "vitest";
import { PALETTE } from "../../lib/present/chart/spec.ts";
import { smallPng } from "../../tools/small-png.ts";
import { pngOf } from "../../lib/present/image.ts";
import { flawsOfFigures } from "../support/figures.ts";
import { createTable, layer, plot } from "../support/library.ts";

// Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
// prettier-ignore
const VISIONS = {
  normal: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  protanopia: [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
  deuteranopia: [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
  tritanopia: [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
};
// prettier-ignore
const TO_XYZ = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];

const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, entry, k) => sum + entry * vector[k], 0));

function labOf(color, vision) {
  const linear = color
    .match(/\w\w/g)
    .map((hex) => parseInt(hex, 16) / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  const seen = times(vision, linear).map((part) => Math.min(1, Math.max(0, part)));
  const [x, y, z] = times(TO_XYZ, seen).map((part) => (part > 0.008856 ? Math.cbrt(part) : 7.787 * part + 16 / 116));
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

test.each(Object.entries(VISIONS))("the palette's colors are apart in %s vision", (_, vision) => {
  const colors = PALETTE.map((color) => labOf(color, vision));
  const distances = colors.flatMap((a, k) =>
    colors.slice(0, k).map((b) => Math.hypot(...a.map((part, i) => part - b[i]))),
  );
  expect(Math.min(...distances)).toBeGreaterThan(14);
});

const table = createTable(
  { step: [0, 1, 2], bulkModulus: [3, 4, 6], pH: [7, 6, 5] },
  { units: { bulkModulus: "eV/Å^1.5" } },
);
const flawsOf = ({ spec }) =>
  flawsOfFigures({
    cells: [{ outputs: [{ data: { "application/vnd.vegalite.v5+json": spec, "image/png": "x" } }] }],
  }).join("\n");

test("an axis has its column's name in words, and whole numbers get whole ticks", () => {
  const { x, y } = plot(table, { x: "step", y: "bulkModulus" }).spec.encoding;
  expect([y.title, x.axis.tickCount]).toEqual(["bulk modulus (eV/Å¹˙⁵)", 2]);
  expect(plot(table, { x: "pH" }).spec.encoding.x.title).toBe("pH");
});

test("a series that cannot be drawn does not pass its color on", () => {
  const { spec } = plot({ x: [1, 2], y: [0, 1], rule: ["a", "b"] }, { x: "x", y: "y", color: "rule", logY: true });
  expect(spec.encoding.color.scale.domain).toEqual(["a", "b"]);
});

test("the check of the notebooks' figures finds a missing title, unit or legend", () => {
  const good = plot(table, { x: "step", y: "bulkModulus", title: "Stiffening" });
  expect(flawsOf(good)).toBe("");
  expect(flawsOf(plot(table, { x: "step", y: "pH" }))).toMatch(/no title[^]*no unit in "pH"/);
  expect(flawsOf(layer(good, good))).toContain("several series without a legend");
});

test("a small PNG keeps the size and the colors of a plain image", () => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="3"><rect width="2" height="3" fill="#0072b2"/></svg>';
  const small = smallPng(pngOf(svg, 1));
  const palette = small.indexOf("PLTE") + 4;
  expect([small.readUInt32BE(16), small.readUInt32BE(20), small.toString("hex", palette, palette + 6)]).toEqual([
    7,
    3,
    "ffffff0072b2",
  ]);
  expect(smallPng(small)).toEqual(small);
});
