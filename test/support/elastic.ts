import { createStructure, crystalFromSpaceGroup, customModel, neighborList } from "./library.ts";

export const GPA = 160.2176634;

export const cubic = (c11, c12, c44) =>
  [0, 1, 2, 3, 4, 5].map((i) =>
    [0, 1, 2, 3, 4, 5].map((j) => (i === j ? (i < 3 ? c11 : c44) : i < 3 && j < 3 ? c12 : 0)),
  );

/** Springs between the pairs within `cutoff`, at rest in `reference`: free of stress, stable, and with its symmetry. */
export function springs(reference, cutoff: number, stiffnessAt = (length) => 40 / length ** 3) {
  const { i, j, distance, cellShift } = neighborList(reference, { cutoff });
  const shifts = [...cellShift].flatMap((shift) => (typeof shift === "number" ? shift : [...shift]));
  return customModel(({ positions, cell, volume }) => {
    const [forces, stress] = [positions.map(() => [0, 0, 0]), [0, 0, 0, 0, 0, 0]];
    let energy = 0;
    for (let n = 0; n < distance.length; n++) {
      const along = (k) =>
        positions[j[n]][k] -
        positions[i[n]][k] +
        shifts[3 * n] * cell[0][k] +
        shifts[3 * n + 1] * cell[1][k] +
        shifts[3 * n + 2] * cell[2][k];
      const [x, y, z, k] = [along(0), along(1), along(2), stiffnessAt(distance[n])];
      const length = Math.sqrt(x * x + y * y + z * z);
      const pull = (k * (length - distance[n])) / length;
      energy += (k * (length - distance[n]) ** 2) / 4;
      [x, y, z].forEach((part, axis) => (forces[i[n]][axis] += pull * part));
      [x * x, y * y, z * z, y * z, x * z, x * y].forEach(
        (part, c) => (stress[c] += (GPA * pull * part) / (2 * volume)),
      );
    }
    return { energy, forces, stress };
  });
}

const zirconia = crystalFromSpaceGroup(14, {
  a: 5.15,
  b: 5.21,
  c: 5.32,
  beta: 99.23,
  sites: [
    ["Zr", [0.275, 0.04, 0.208]],
    ["O", [0.07, 0.332, 0.345]],
    ["O", [0.45, 0.757, 0.479]],
  ],
});

/** Real crystals, with rounded cells and sites: the Laue class, the elastic class, its number of constants, and the structure. */
// prettier-ignore
export const CRYSTALS: Record<string, [string, string, number, any]> = {
  fluorite: ["m-3m", "cubic", 3, crystalFromSpaceGroup(225, { a: 5.46, sites: [["Ca", [0, 0, 0]], ["F", [0.25, 0.25, 0.25]]] })],
  pyrite: ["m-3", "cubic", 3, crystalFromSpaceGroup(205, { a: 5.42, sites: [["Fe", [0, 0, 0]], ["S", [0.385, 0.385, 0.385]]] })],
  wurtzite: ["6/mmm", "hexagonal", 5, crystalFromSpaceGroup(186, { a: 3.25, c: 5.21, sites: [["Zn", [1 / 3, 2 / 3, 0]], ["O", [1 / 3, 2 / 3, 0.382]]] })],
  "β-Si3N4": ["6/m", "hexagonal", 5, crystalFromSpaceGroup(176, { a: 7.6, c: 2.91, sites: [["Si", [0.174, 0.768, 0.25]], ["N", [0.33, 0.031, 0.25]], ["N", [1 / 3, 2 / 3, 0.25]]] })],
  "quartz, with twofold axes along a": ["-3m", "trigonal I", 6, crystalFromSpaceGroup(152, { a: 4.91, c: 5.41, sites: [["Si", [0.47, 0, 1 / 3]], ["O", [0.414, 0.268, 0.214]]] })],
  "PbSb2O6, with twofold axes across a": ["-3m", "trigonal I", 6, crystalFromSpaceGroup(162, { a: 5.3, c: 5.36, sites: [["Pb", [0, 0, 0]], ["Sb", [1 / 3, 2 / 3, 0.5]], ["O", [0.377, 0, 0.299]]] })],
  "corundum, on rhombohedral axes": ["-3m", "trigonal I", 6, crystalFromSpaceGroup("167:R", { a: 5.13, alpha: 55.28, sites: [["Al", [0.352, 0.352, 0.352]], ["O", [0.556, 0.944, 0.25]]] })],
  "dolomite, on hexagonal axes": ["-3", "trigonal II", 7, crystalFromSpaceGroup("148:H", { a: 4.81, c: 16.01, sites: [["Ca", [0, 0, 0]], ["Mg", [0, 0, 0.5]], ["C", [0, 0, 0.243]], ["O", [0.248, -0.035, 0.244]]] })],
  MgF2: ["4/mmm", "tetragonal I", 6, crystalFromSpaceGroup(136, { a: 4.62, c: 3.05, sites: [["Mg", [0, 0, 0]], ["F", [0.303, 0.303, 0]]] })],
  Ni4Mo: ["4/m", "tetragonal II", 7, crystalFromSpaceGroup(87, { a: 5.73, c: 3.57, sites: [["Mo", [0, 0, 0]], ["Ni", [0.202, 0.396, 0]]] })],
  marcasite: ["mmm", "orthorhombic", 9, crystalFromSpaceGroup(58, { a: 4.44, b: 5.42, c: 3.39, sites: [["Fe", [0, 0, 0]], ["S", [0.2, 0.378, 0]]] })],
  "ZrO2, with unique axis b": ["2/m", "monoclinic", 13, zirconia],
  "ZrO2, with unique axis c": ["2/m", "monoclinic", 13, createStructure({
    species: zirconia.species,
    positions: zirconia.positions.map(([x, y, z]) => [z, x, y]),
    cell: [2, 0, 1].map((k) => zirconia.cell[k]).map(([x, y, z]) => [z, x, y]),
  })],
  ReS2: ["-1", "triclinic", 21, crystalFromSpaceGroup(2, { a: 6.45, b: 6.39, c: 6.4, alpha: 105.5, beta: 91.7, gamma: 119, sites: [["Re", [0.503, 0.511, 0.297]], ["Re", [0.493, 0.056, 0.248]], ["S", [0.217, 0.25, 0.368]], ["S", [0.277, 0.771, 0.383]], ["S", [0.756, 0.273, 0.118]], ["S", [0.698, 0.753, 0.117]]] })],
};
