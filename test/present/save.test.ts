import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { expect, test } from "vitest";
import { outlinesOf } from "../../dist/lib/present/image.js";
import { panels, plot } from "../support/library.ts";
import { describeWith, program, scratchFolder } from "../support/needs.ts";

const folder = scratchFolder();
const rows = [1, 2, 3].flatMap((x) => [1, 2].map((y) => ({ x, y, z: x * y, error: 0.2 })));
const figure = panels(
  [
    plot(rows, { x: "x", y: "y", color: "z", mark: "heatmap", title: "C_{11} <b>", width: 200, height: 150 }),
    plot(rows, { x: "x", y: "z", yError: "error", yTitle: "σ_{yy}", width: 200, height: 150 }),
  ],
  { letters: true },
);
const saved = async (name, options) => (
  await figure.save(join(folder.path, name), options),
  readFileSync(join(folder.path, name))
);

test("an SVG has its width in mm, its panels' letters, and its subscripts", async () => {
  const svg = (await saved("a.svg", { width: 85 })).toString();
  expect(svg).toMatch(/^<svg[^>]* width="85mm"/);
  expect(svg).toContain("(a) C₁₁ &lt;b&gt;");
  expect(svg).toMatch(/σ<tspan baseline-shift="-25%"[^>]*>yy</);
});

test("a PNG has the pixels of its width, and states its resolution", async () => {
  const png = await saved("a.png", { width: 127, dpi: 200 });
  expect([png.readUInt32BE(16), png.readUInt32BE(png.indexOf("pHYs") + 4)]).toEqual([1000, 7874]);
});

test.each([{ width: NaN }, { width: 1e6 }, { dpi: 300 }, { width: 85, scale: 2 }, { width: 2000, dpi: 2400 }])(
  "refuses %j",
  async (options) => {
    await expect(saved("b.png", options)).rejects.toThrow(/^save: /);
  },
);

describeWith([program("pdftoppm")], "a PDF", () => {
  test("looks in Poppler as its SVG does in resvg", async () => {
    await saved("a.pdf", { width: 127 });
    const drawn = execFileSync("pdftoppm", ["-r", "200", join(folder.path, "a.pdf")], { maxBuffer: 1e8 });
    const [header, width, height] = drawn.toString("latin1", 0, 30).match(/^P6\s(\d+) (\d+)\s255\s/);
    expect(Math.abs(width - 1000)).toBeLessThanOrEqual(1);
    const { pixels } = new Resvg(outlinesOf((await saved("c.svg", {})).toString()), {
      fitTo: { mode: "width", value: 1000 },
    }).render();
    let [ink, difference] = [0, 0];
    for (let y = 0; y < height - 2; y++)
      for (let k = 0; k < 3000; k++) {
        const ours = pixels[4 * (1000 * y + Math.floor(k / 3)) + (k % 3)];
        ink += 255 - ours;
        difference += Math.abs(ours - drawn[header.length + 3 * width * y + k]);
      }
    expect(difference / ink).toBeLessThan(0.08);
  });
});
