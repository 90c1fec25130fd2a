import { createRequire } from "node:module";
import type * as Resvg from "@resvg/resvg-js";
import { onDemand } from "../core/on-demand.ts";

const resvg = onDemand<typeof Resvg>("@resvg/resvg-js");

/** Draws SVG with the fonts that come with unitcell, so that an image is the same on every machine. */
export function pngOf(svg: string, scale: number): Buffer {
  const { resolve } = createRequire(import.meta.url);
  const fontFiles = ["", "-Bold"].map((style) => resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${style}.ttf`));
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: "DejaVu Sans", sansSerifFamily: "DejaVu Sans" };
  return new (resvg().Resvg)(svg, { font, fitTo: { mode: "zoom", value: scale } }).render().asPng();
}

/** The static form of an output: PNG, or SVG on a system for which resvg has no build. */
export function imageBundle(svg: string): Record<string, string> {
  try {
    return { "image/png": pngOf(svg, 1).toString("base64") };
  } catch {
    return { "image/svg+xml": svg };
  }
}
