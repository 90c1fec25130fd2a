import { createStructure, vec } from "./library.ts";

/** A honeycomb in a rectangular cell of four atoms, with x along the zigzag. */
export const honeycomb = (bond, species = ["C", "C"]) =>
  createStructure({
    species: [...species, ...species],
    fractional: [
      [0, 0, 0.5],
      [0, 1 / 3, 0.5],
      [0.5, 0.5, 0.5],
      [0.5, 5 / 6, 0.5],
    ],
    cell: [
      [Math.sqrt(3) * bond, 0, 0],
      [0, 3 * bond, 0],
      [0, 0, 30],
    ],
    pbc: [true, true, false],
  });

/** The zigzag tube (n, 0) along y. */
export function tube(n, cells) {
  const sheet = honeycomb(1.42).repeat([n, cells, 1]);
  const radius = sheet.cell[0][0] / (2 * Math.PI);
  const positions = sheet.positions.map(([x, y]) => [
    15 + radius * Math.cos(x / radius),
    y,
    15 + radius * Math.sin(x / radius),
  ]);
  return sheet.with({ positions, cell: sheet.cell.with(0, [30, 0, 0]), pbc: [false, true, false] });
}

/** The truncated icosahedron with all bonds 1.42 Å, in an open box. */
export function c60() {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [
    [0, 1, 3 * golden],
    [1, 2 + golden, 2 * golden],
    [golden, 2, 2 * golden + 1],
  ]
    .flatMap((corner) => [0, 1, 2, 3, 4, 5, 6, 7].map((signs) => corner.map((x, k) => ((signs >> k) & 1 ? -x : x) + 0)))
    .flatMap(([x, y, z]) => [
      [x, y, z],
      [y, z, x],
      [z, x, y],
    ]);
  const positions = [
    ...new Map(corners.map((corner) => [corner.join(), vec.add(vec.scale(corner, 0.71), [15, 15, 15])])).values(),
  ];
  return createStructure({
    species: "C",
    positions,
    cell: [
      [30, 0, 0],
      [0, 30, 0],
      [0, 0, 30],
    ],
    pbc: false,
  });
}
