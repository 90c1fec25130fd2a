// A deformed surface as a structured grid, in VTK's XML or legacy format.
import { basename } from "node:path";
import { checkText } from "../../../core/checks.ts";
import { writeLinesSafely } from "../../../core/write-file.ts";
import { escapeMarkup } from "../../../present/format.ts";
import { FIELD_NAMES, type FieldName, type Fields } from "./fields.ts";

const VECTORS: Record<string, FieldName[]> = {
  displacementVector: ["ux", "uy", "uz"],
  normal: ["normalX", "normalY", "normalZ"],
};

/** The name and the fields of each array. One with no finite values, as the gap without contact, is left out. */
const arraysOf = (points: readonly Fields[]): [string, FieldName[]][] => [
  ...Object.entries(VECTORS),
  ...FIELD_NAMES.filter((name) => !name.startsWith("normal") && Number.isFinite(points[0][name])).map(
    (name): [string, FieldName[]] => [name, [name]],
  ),
];

function* rowsOf(points: readonly Fields[], names: readonly FieldName[]): Generator<string> {
  for (const point of points) yield names.map((name) => Number(point[name].toPrecision(10))).join(" ");
}

function* xmlLines(grid: readonly Fields[][]): Generator<string> {
  const [points, extent] = [grid.flat(), `0 ${grid[0].length - 1} 0 ${grid.length - 1} 0 0`];
  function* array(name: string, names: FieldName[]): Generator<string> {
    yield `<DataArray type="Float64" Name="${name}" NumberOfComponents="${names.length}" format="ascii">`;
    yield* rowsOf(points, names);
    yield "</DataArray>";
  }
  yield* ['<?xml version="1.0"?>', '<VTKFile type="StructuredGrid" version="1.0" byte_order="LittleEndian">'];
  yield* [`<StructuredGrid WholeExtent="${extent}">`, `<Piece Extent="${extent}">`, "<PointData>"];
  for (const [name, names] of arraysOf(points)) yield* array(name, names);
  yield* ["</PointData>", "<Points>"];
  yield* array("position", ["x", "y", "z"]);
  yield* ["</Points>", "</Piece>", "</StructuredGrid>", "</VTKFile>"];
}

function* legacyLines(grid: readonly Fields[][]): Generator<string> {
  const points = grid.flat();
  yield* ["# vtk DataFile Version 3.0", "A shell, in angstrom and N/m", "ASCII", "DATASET STRUCTURED_GRID"];
  yield* [`DIMENSIONS ${grid[0].length} ${grid.length} 1`, `POINTS ${points.length} double`];
  yield* rowsOf(points, ["x", "y", "z"]);
  yield* [`POINT_DATA ${points.length}`, `FIELD fields ${arraysOf(points).length}`];
  for (const [name, names] of arraysOf(points)) {
    yield `${name} ${names.length} ${points.length} double`;
    yield* rowsOf(points, names);
  }
}

export function writeVtk(path: string, grid: readonly Fields[][]): void {
  if (!/\.vt[sk]$/i.test(checkText("writeVtk", "path", path)))
    throw new RangeError(`writeVtk: the name of one state's file must end in .vts or .vtk, but got ${path}.`);
  writeLinesSafely(path, /k$/i.test(path) ? legacyLines(grid) : xmlLines(grid));
}

/** Writes NAME-0.vts, NAME-1.vts and so on, and then NAME.pvd, which lists them with their loads as times. */
export function writeVtkSeries(path: string, frames: readonly { load: number; write(path: string): void }[]): void {
  const files = frames.map(({ load, write }, k) => {
    const file = `${path.slice(0, -".pvd".length)}-${k}.vts`;
    write(file);
    const isRising = frames.every((frame, j) => j === 0 || frame.load > frames[j - 1].load);
    return `<DataSet timestep="${isRising ? load : k}" file="${escapeMarkup(basename(file))}"/>`;
  });
  writeLinesSafely(path, [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="1.0">',
    "<Collection>",
    ...files,
    "</Collection>",
    "</VTKFile>",
  ]);
}
