import { createRequire } from "node:module";
import { crc32 } from "node:zlib";
import type * as Resvg from "@resvg/resvg-js";
import { onDemand } from "../core/on-demand.ts";

const resvg = onDemand<typeof Resvg>("@resvg/resvg-js");

/** Draws SVG with the fonts that come with unitcell, so that an image is the same on every machine. */
function drawn(svg: string, scale: number): Resvg.Resvg {
  const { resolve } = createRequire(import.meta.url);
  const fontFiles = ["", "-Bold"].map((style) => resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${style}.ttf`));
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: "DejaVu Sans", sansSerifFamily: "DejaVu Sans" };
  return new (resvg().Resvg)(svg, { font, fitTo: { mode: "zoom", value: scale } });
}

export const pngOf = (svg: string, scale: number): Buffer => drawn(svg, scale).render().asPng();

/** The same SVG as plain groups and paths, with the text as outlines. */
export const outlinesOf = (svg: string): string => drawn(svg, 1).toString();

/** A part of a PNG file: its length, its type, the data, and their checksum. */
export function pngChunk(type: string, data: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A PNG that states its dots an inch, in a chunk after its header. */
export function withResolution(png: Buffer, dpi: number): Buffer {
  const [inMeters, headerEnd] = [Buffer.alloc(9, 1), 33];
  for (const at of [0, 4]) inMeters.writeUInt32BE(Math.round(dpi / 0.0254), at);
  return Buffer.concat([png.subarray(0, headerEnd), pngChunk("pHYs", inMeters), png.subarray(headerEnd)]);
}

/** The static form of an output: PNG, or SVG on a system for which resvg has no build. */
export function imageBundle(svg: string): Record<string, string> {
  try {
    return { "image/png": pngOf(svg, 1).toString("base64") };
  } catch {
    return { "image/svg+xml": svg };
  }
}
