import { extname } from "node:path";
import { checkPositive, checkText } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { writeFileSafely } from "../../core/write-file.ts";
import { outlinesOf, pngOf, withResolution } from "../image.ts";
import { pdfOfOutlines } from "../pdf.ts";
import { svgOf } from "./render.ts";
import type { Spec } from "./spec.ts";

export interface SaveOptions {
  /** The printed width in mm, such as 85 for one column. The text scales with it: at 85 mm, a plot 260 pixels wide has 8 pt. */
  width?: number;
  /** The dots an inch of a PNG that has a `width`. Default 600. */
  dpi?: number;
  /** The pixels of a PNG that has no `width`, for each pixel on the screen. Default 2. */
  scale?: number;
}

const MM_AN_INCH = 25.4;
const PIXELS_AN_INCH = 96;
const MOST = { width: 2000, dpi: 2400, scale: 20 };
const MOST_PIXELS = 3e8;

export async function saveChart(spec: Spec, path: string, options: SaveOptions): Promise<void> {
  checkOptions("save", options, ["width", "dpi", "scale"]);
  for (const name of ["width", "dpi", "scale"] as const) {
    if (options[name] !== undefined && checkPositive("save", name, options[name]) > MOST[name])
      throw new RangeError(`save: ${name} must be at most ${MOST[name]}, but got ${options[name]}.`);
  }
  const { width, dpi = 600, scale = 2 } = options;
  if (width === undefined ? options.dpi !== undefined : options.scale !== undefined)
    throw new RangeError("save: give either scale, or width in mm with dpi.");
  const ending = extname(checkText("save", "path", path)).toLowerCase();
  if (ending === ".json") return writeFileSafely(path, JSON.stringify(spec, undefined, 2));
  if (![".svg", ".png", ".pdf"].includes(ending))
    throw new RangeError(`save: the path must end in .png, .svg, .pdf or .json, but is ${path}.`);
  const svg = svgOf(spec);
  const [size, ...pixels] = svg.match(/ width="(\d+)" height="(\d+)"/)!;
  const [across, down] = pixels.map(Number);
  if (ending === ".pdf")
    return writeFileSafely(path, pdfOfOutlines(outlinesOf(svg), width ?? (across * MM_AN_INCH) / PIXELS_AN_INCH));
  if (ending === ".svg")
    return writeFileSafely(
      path,
      width ? svg.replace(size, ` width="${width}mm" height="${((width * down) / across).toFixed(2)}mm"`) : svg,
    );
  const zoom = width ? Math.round((width * dpi) / MM_AN_INCH) / across : scale;
  if (zoom ** 2 * across * down > MOST_PIXELS || zoom * Math.min(across, down) < 1)
    throw new RangeError(
      `save: a PNG cannot be ${Math.round(zoom * across)} pixels wide. Give another width, dpi or scale.`,
    );
  writeFileSafely(path, width ? withResolution(pngOf(svg, zoom), dpi) : pngOf(svg, zoom));
}
