// Bands on a whole mesh, for the viewers of Fermi surfaces.
import { fixedRow } from "../io/format.ts";
import type { FullMesh } from "./full-mesh.ts";

/** A band on the whole mesh, in eV from the Fermi level. */
export interface MeshBand {
  spin: number;
  band: number;
  energies: Float64Array;
  /** What colors it, at the same points. */
  colors: Float64Array;
}

const vectorLines = (reciprocal: Float64Array): string[] => [0, 1, 2].map((axis) => fixedRow(reciprocal, axis, 8));

/** XCrySDen's format. Its grid starts at Γ and repeats the far faces, with the last index running fastest. */
export function* bxsfLines(
  { size: [n1, n2, n3] }: FullMesh,
  reciprocal: Float64Array,
  bands: readonly MeshBand[],
): Generator<string> {
  yield* [
    "BEGIN_INFO",
    "  Fermi Energy: 0.0",
    "END_INFO",
    "BEGIN_BLOCK_BANDGRID_3D",
    "band_energies",
    "BEGIN_BANDGRID_3D_BANDS",
  ];
  yield* [`${bands.length}`, `${n1 + 1} ${n2 + 1} ${n3 + 1}`, "0.0 0.0 0.0", ...vectorLines(reciprocal)];
  for (const [index, { energies }] of bands.entries()) {
    yield `BAND: ${index + 1}`;
    for (let i = 0; i <= n1; i++)
      for (let j = 0; j <= n2; j++)
        yield Array.from({ length: n3 + 1 }, (_, l) =>
          energies[((i % n1) * n2 + (j % n2)) * n3 + (l % n3)].toFixed(6),
        ).join(" ");
  }
  yield* ["END_BANDGRID_3D", "END_BLOCK_BANDGRID_3D"];
}

/** FermiSurfer's format: the energies of all bands, then their colors. Its grid of type 1 holds Γ, and that of type 2 is half a step off. */
export function* frmsfLines(
  { size, shift }: FullMesh,
  reciprocal: Float64Array,
  bands: readonly MeshBand[],
): Generator<string> {
  yield* [size.join(" "), shift.some(Boolean) ? "2" : "1", `${bands.length}`, ...vectorLines(reciprocal)];
  for (const key of ["energies", "colors"] as const)
    for (const band of bands) for (const value of band[key]) yield value.toExponential(6);
}
