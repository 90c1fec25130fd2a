// A page of PDF from SVG that resvg has simplified to groups and paths, with the text as outlines.
import { deflateSync } from "node:zlib";

type Attributes = Record<string, string | undefined>;

const POINTS_A_MM = 72 / 25.4;

const short = (value: number): string => String(Number(value.toFixed(3)));
const numbersIn = (text: string): number[] => (text.match(/-?[\d.]+(?:e[-+]?\d+)?/gi) ?? []).map(Number);
const rgbOf = (color: string): string =>
  [1, 3, 5].map((at) => short(parseInt(color.slice(at, at + 2), 16) / 255)).join(" ");
const idOf = (paint: string | undefined): string | undefined => paint?.match(/^url\(#(.*)\)$/)?.[1];
const matrixOf = ({ transform }: Attributes): string =>
  transform
    ? `${numbersIn(transform)
        .map((value) => value.toFixed(6))
        .join(" ")} cm `
    : "";

function pathOf(data: string): string {
  let at = [0, 0];
  return data.replace(/([MLQCZ])([^MLQCZ]*)/g, (_, command: string, text: string) => {
    let values = numbersIn(text);
    if (command === "Q") {
      const towards = (from: number[]): number[] => from.map((value, k) => (value + 2 * values[k]) / 3);
      values = [...towards(at), ...towards(values.slice(2)), ...values.slice(2)];
    }
    if (command !== "Z") at = values.slice(-2);
    return `${values.map(short).join(" ")} ${{ M: "m", L: "l", Z: "h" }[command] ?? "c"} `;
  });
}

/** A linear gradient over the box of the path that it fills. */
function shadingOf([gradient, ...stops]: Attributes[], path: string): { shading: string; frame: string } {
  const [xs, ys] = [0, 1].map((axis) => numbersIn(path).filter((_, k) => k % 2 === axis));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const pieces = stops
    .slice(1)
    .map(
      (stop, k) =>
        `<</FunctionType 2/Domain[0 1]/N 1/C0[${rgbOf(stops[k]["stop-color"]!)}]/C1[${rgbOf(stop["stop-color"]!)}]>>`,
    );
  const [bounds, ends] = [
    stops.slice(1, -1).map(({ offset }) => offset),
    ["x1", "y1", "x2", "y2"].map((name) => gradient[name]),
  ];
  const colors = `<</FunctionType 3/Domain[0 1]/Functions[${pieces.join("")}]/Bounds[${bounds.join(" ")}]/Encode[${"0 1 ".repeat(pieces.length)}]>>`;
  return {
    shading: `<</ShadingType 2/ColorSpace/DeviceRGB/Coords[${ends.join(" ")}]/Extend[true true]/Function${colors}>>`,
    frame: `${[Math.max(...xs) - left, 0, 0, Math.max(...ys) - top, left, top].map(short).join(" ")} cm`,
  };
}

function strokeOf(path: Attributes): string {
  const [cap, join] = [
    ["butt", "round", "square"],
    ["miter", "round", "bevel"],
  ];
  return [
    `${rgbOf(path.stroke!)} RG ${short(Number(path["stroke-width"] ?? 1))} w`,
    `${Math.max(0, cap.indexOf(path["stroke-linecap"]!))} J ${Math.max(0, join.indexOf(path["stroke-linejoin"]!))} j`,
    `[${numbersIn(path["stroke-dasharray"] ?? "")
      .map(short)
      .join(" ")}] 0 d`,
  ].join(" ");
}

/** The drawing commands, and the opacities and gradients that they name. */
function contentOf(svg: string): { commands: string[]; resources: string } {
  const [commands, states, shadings, opacities]: [string[], string[], string[], number[]] = [[], [], [], [1]];
  const definitions = new Map<string, Attributes[]>();
  let defined: Attributes[] | undefined;
  for (const [, closing, tag, text, empty] of svg.matchAll(/<(\/?)(\w+)([^>]*?)(\/?)>/g)) {
    const own: Attributes = Object.fromEntries(
      [...text.matchAll(/([\w-]+)="([^"]*)"/g)].map((match) => match.slice(1)),
    );
    if (tag === "clipPath" || tag === "linearGradient") {
      defined = closing ? undefined : [own];
      if (defined) definitions.set(own.id!, defined);
    } else if (defined) defined.push(own);
    else if (tag === "g" && closing) commands.push((opacities.pop(), "Q"));
    else if (tag === "g" && !empty) {
      const clip = definitions.get(idOf(own["clip-path"])!)?.find(({ d }) => d);
      opacities.push(opacities.at(-1)! * Number(own.opacity ?? 1));
      commands.push(`q ${matrixOf(own)}${clip ? `${pathOf(clip.d!)}W n` : ""}`);
    } else if (tag === "path" && own.visibility !== "hidden") {
      const [fill, stroke] = ["fill", "stroke"].map((paint) =>
        short(opacities.at(-1)! * Number(own[`${paint}-opacity`] ?? 1)),
      );
      const state = `<</ca ${fill}/CA ${stroke}>>`;
      if (!states.includes(state)) states.push(state);
      const [path, gradient] = [pathOf(own.d!), definitions.get(idOf(own.fill)!)];
      commands.push(`q ${matrixOf(own)}/G${states.indexOf(state)} gs`);
      if (gradient) {
        const { shading, frame } = shadingOf(gradient, own.d!);
        commands.push(`q ${path}W n ${frame} /S${shadings.push(shading) - 1} sh Q`);
      } else if (own.fill?.startsWith("#"))
        commands.push(`${rgbOf(own.fill)} rg ${path}${own["fill-rule"] === "evenodd" ? "f*" : "f"}`);
      commands.push(own.stroke?.startsWith("#") ? `${strokeOf(own)} ${path}S Q` : "Q");
    } else if (!["svg", "defs", "g", "path"].includes(tag))
      throw new RangeError(`save: a chart with the element <${tag}> cannot be a PDF. Save it as SVG or PNG.`);
  }
  const named = (letter: string, items: string[]): string => items.map((item, k) => `/${letter}${k}${item}`).join("");
  return { commands, resources: `<</ExtGState<<${named("G", states)}>>/Shading<<${named("S", shadings)}>>>>` };
}

/** @param width Of the page, in mm. */
export function pdfOfOutlines(svg: string, width: number): Buffer {
  const [, , across, down] = numbersIn(svg.match(/viewBox="([^"]*)"/)![1]);
  const scale = (width * POINTS_A_MM) / across;
  const { commands, resources } = contentOf(svg);
  const stream = deflateSync(
    [`${scale.toFixed(6)} 0 0 -${scale.toFixed(6)} 0 ${short(scale * down)} cm`, ...commands].join("\n"),
  );
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${short(scale * across)} ${short(scale * down)}]/Resources${resources}/Contents 4 0 R>>`,
    `<</Length ${stream.length}/Filter/FlateDecode>>\nstream\n${stream.toString("latin1")}\nendstream`,
  ];
  let file = "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n";
  const entries = objects.map((object, k) => {
    const offset = file.length;
    file += `${k + 1} 0 obj\n${object}\nendobj\n`;
    return `${String(offset).padStart(10, "0")} 00000 n \n`;
  });
  const size = objects.length + 1;
  const table = `xref\n0 ${size}\n0000000000 65535 f \n${entries.join("")}`;
  return Buffer.from(
    `${file}${table}trailer\n<</Size ${size}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`,
    "latin1",
  );
}
