// A field with its atoms, in the two formats that most viewers read.
import { BOHR } from "../core/constants.ts";
import { fixedRow } from "../io/format.ts";
import { xsf } from "../io/xsf.ts";
import { findElement } from "../structure/elements.ts";
import type { Structure } from "../structure/structure.ts";
import type { Samples } from "./region.ts";

function* sixALine(count: number, valueAt: (index: number) => number): Generator<string> {
  for (let first = 0; first < count; first += 6)
    yield Array.from({ length: Math.min(6, count - first) }, (_, k) =>
      valueAt(first + k)
        .toExponential(5)
        .padStart(12),
    ).join(" ");
}

/** Gaussian's cube format, in bohr. @param atomicUnit The size of the field's atomic unit in the unit of the samples. */
export function* cubeLines(
  { species, formula, data }: Structure,
  { origin, steps, shape, values }: Samples,
  name: string,
  atomicUnit: number,
): Generator<string> {
  const inBohr = (rows: ArrayLike<number>): number[] => Array.from(rows, (value) => value / BOHR);
  const positions = inBohr(data.positions);
  yield* [
    `${name} of ${formula}, in atomic units`,
    "OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z",
    String(species.length).padStart(5) + fixedRow(inBohr(origin), 0, 6),
  ];
  for (const [axis, count] of shape.entries()) yield String(count).padStart(5) + fixedRow(inBohr(steps), axis, 6);
  for (const [atom, symbol] of species.entries())
    yield `${String(findElement(symbol)?.atomicNumber ?? 0).padStart(5)}    0.000000${fixedRow(positions, atom, 6)}`;
  for (let row = 0; row < values.length; row += shape[2])
    yield* sixALine(shape[2], (k) => values[row + k] / atomicUnit);
}

/** XCrySDen's format, in Å, with x running fastest. The samples must include the far faces. */
export function* xsfGridLines(
  structure: Structure,
  { origin, steps, shape, values }: Samples,
  name: string,
): Generator<string> {
  const [nx, ny, nz] = shape;
  const spans = steps.map((value, k) => value * (shape[Math.floor(k / 3)] - 1));
  yield* xsf.writer!.writeAll!([structure], {});
  yield* [
    "BEGIN_BLOCK_DATAGRID_3D",
    name,
    `BEGIN_DATAGRID_3D_${name}`,
    shape.join(" "),
    fixedRow(origin, 0, 8),
    ...[0, 1, 2].map((axis) => fixedRow(spans, axis, 8)),
  ];
  yield* sixALine(
    values.length,
    (at) => values[((at % nx) * ny + (Math.floor(at / nx) % ny)) * nz + Math.floor(at / (nx * ny))],
  );
  yield* ["END_DATAGRID_3D", "END_BLOCK_DATAGRID_3D"];
}
