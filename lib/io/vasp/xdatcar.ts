// VASP's XDATCAR, from version 5. When the cell changes, the header is repeated before each frame.
import type { LineReader } from "../../core/line-reader.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import type { Structure } from "../../structure/structure.ts";
import { readAtomRows } from "../atom-rows.ts";
import { fixedRow, structureOfFile, type ReadOptions, type StructureFormat } from "../format.ts";
import { cellHeaderLines, isCartesian, readCellHeader, startsWithCell, startsWithVector } from "./cell-header.ts";

const FRAME_LINE = /^\s*(direct|cartesian)(\s+\w+\s*=\s*\S*)?\s*$/i;

function* readXdatcar(reader: LineReader, options: ReadOptions): Generator<Structure> {
  let header = readCellHeader(reader, options);
  let species: readonly string[] | undefined;
  do {
    if (!FRAME_LINE.test(reader.peek() ?? "") && species && startsWithCell(reader))
      [header, species] = [readCellHeader(reader, options), undefined];
    // VASP 5.2 parts the frames by a blank line alone.
    const isUnnamed = reader.peek()?.trim() === "" && startsWithVector(reader.peek(1));
    const line = reader.require("the line with Direct configuration");
    if (line.trim() === "" && !isUnnamed) continue;
    if (!isUnnamed && !FRAME_LINE.test(line)) {
      if (reader.peek(4) === undefined && !startsWithVector(line)) for (;;) reader.require("the end of a header");
      reader.fail(`expected "Direct configuration=" or a new header. Has a frame more than ${header.atomCount} atoms?`);
    }
    const { cell, scales, atomCount, title } = header;
    const coordinates = readAtomRows(reader, atomCount, [{ name: "a position", kind: "number", width: 3 }], "ignore")[
      "a position"
    ].values as Float64Array;
    const positions = isCartesian(line)
      ? coordinates.map((value, k) => value * scales[k % 3])
      : multiplyRows(coordinates, cell, coordinates);
    const step = /=\s*(\d+)/.exec(line)?.[1];
    yield structureOfFile(reader, {
      species: (species ??= header.species()),
      positions,
      cell,
      info: { title, ...(step && { step: Number(step) }) },
    });
  } while (reader.peek() !== undefined);
}

export const xdatcar: StructureFormat = {
  fileNames: /XDATCAR/i,
  recognizes: (reader) =>
    startsWithCell(reader) && (/XDATCAR[^/\\]*$/i.test(reader.path) || reader.sees(/^\s*\w+\s+configuration\s*=/i, 30)),
  read: readXdatcar,
  writer: {
    columns: [],
    *writeAll(frames) {
      let [previous, count, isChanging] = ["", 0, false];
      for (const frame of frames) {
        const header = cellHeaderLines(frame, "an XDATCAR");
        isChanging ||= count > 0 && header.slice(1).join() !== previous;
        if (count === 0 || isChanging) yield* header;
        previous = header.slice(1).join();
        yield `Direct configuration= ${String(++count).padStart(5)}`;
        const fractional = multiplyRows(frame.data.positions, invert3(frame.data.cell!));
        for (let atom = 0; atom < frame.atomCount; atom++) yield fixedRow(fractional, atom, 10);
      }
    },
  },
};
