// A PNG of 256 colors is a third as large as one of all colors, and a chart looks the same in it.
import { deflateSync } from "node:zlib";
import { Resvg } from "@resvg/resvg-js";
import { pngChunk } from "../lib/present/image.ts";

const channelsOf = (color: number): number[] => [color & 255, (color >> 8) & 255, (color >> 16) & 255];

/** Each color in turn is the one that the palette so far serves worst, weighted by how common it is. */
function paletteOf(pixels: Uint32Array, colors: number): { palette: number[]; indexOf: Map<number, number> } {
  const counts = new Map<number, number>();
  for (const color of pixels) counts.set(color, (counts.get(color) ?? 0) + 1);
  const entries = [...counts].map(([color, count]) => ({
    color,
    count,
    channels: channelsOf(color),
    miss: 1e9,
    index: 0,
  }));
  const palette: number[] = [];
  while (palette.length < Math.min(colors, entries.length)) {
    const [r, g, b] = entries.reduce((worst, own) =>
      own.miss * own.count > worst.miss * worst.count ? own : worst,
    ).channels;
    const index = palette.push(r | (g << 8) | (b << 16)) - 1;
    for (const entry of entries) {
      const miss = (entry.channels[0] - r) ** 2 + (entry.channels[1] - g) ** 2 + (entry.channels[2] - b) ** 2;
      if (miss < entry.miss) [entry.miss, entry.index] = [miss, index];
    }
  }
  return { palette, indexOf: new Map(entries.map(({ color, index }) => [color, index])) };
}

/** The image on white, in at most 256 colors. */
export function smallPng(png: Buffer, colors: number = 256): Buffer {
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const size = `width="${width}" height="${height}"`;
  const image = `<image ${size} image-rendering="optimizeSpeed" href="data:image/png;base64,${png.toString("base64")}"/>`;
  const drawn = new Resvg(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>${image}</svg>`, {
    background: "white",
    font: { loadSystemFonts: false },
  }).render();
  const pixels = new Uint32Array(Uint8Array.from(drawn.pixels).buffer);
  const { palette, indexOf } = paletteOf(pixels, colors);
  // Each row begins with a zero, for no filter.
  const rows = Buffer.alloc((width + 1) * height);
  pixels.forEach((color, k) => (rows[k + Math.floor(k / width) + 1] = indexOf.get(color)!));
  const eightBitsIndexed = Buffer.from([8, 3, 0, 0, 0]);
  return Buffer.concat([
    png.subarray(0, 8),
    pngChunk("IHDR", Buffer.concat([png.subarray(16, 24), eightBitsIndexed])),
    pngChunk("PLTE", Buffer.from(palette.flatMap(channelsOf))),
    pngChunk("IDAT", deflateSync(rows, { level: 9 })),
    pngChunk("IEND", Buffer.alloc(0)),
  ]);
}
