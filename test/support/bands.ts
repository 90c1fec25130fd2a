// Models of bands, and VASP's files written from them.
import { bulk, empiricalPseudopotential, monolayer, planeWaves, tightBinding } from "./library.ts";

export const silicon = (options = {}) => empiricalPseudopotential(bulk("Si", { a: 5.43 }), options);
export const galliumArsenide = (options = {}) => empiricalPseudopotential(bulk("GaAs", { a: 5.64 }), options);
/** The 137 waves with G² ≤ 24 (2π/a)², for both lattices. */
export const WAVES_137 = { cutoff: 125, fixedBasis: true };

export const grapheneSheet = monolayer("graphene");
export const graphene = (structure = grapheneSheet, options = {}) =>
  tightBinding(structure, { orbitals: { C: { pz: 0 } }, hopping: -2.7, cutoff: 1.6, valence: { C: 1 }, ...options });

export const disulfideSheet = monolayer("MoS2", { a: 3.19 });
const T = [
  [-0.184, 0.401, 0.507],
  [-0.401, 0.218, 0.338],
  [0.507, -0.338, 0.057],
];

/** Liu et al., 2013, Phys. Rev. B 88, 085433. */
export const disulfide = (structure = disulfideSheet, options = {}) =>
  tightBinding(structure, {
    orbitals: { Mo: { dz2: 1.046, dxy: 2.104, "dx2-y2": 2.104 }, S: {} },
    valence: { Mo: 2, S: 0 },
    cutoff: 3.3,
    hopping({ vector: [x, y], species }) {
      if (species.includes("S")) return 0;
      const angle = Math.atan2(y, x);
      const [c, s] = [Math.cos(2 * angle), Math.sin(2 * angle)];
      const D = [
        [1, 0, 0],
        [0, c, s],
        [0, -s, c],
      ];
      const t = (i, j) => (Math.cos(3 * angle) > 0 ? T[i][j] : T[j][i]);
      return D.map((a) => D.map((b) => sum(a.flatMap((p, i) => b.map((q, j) => p * t(i, j) * q)))));
    },
    ...options,
  });

export const sum = (values) => Array.from<number>(values).reduce((total, value) => total + value, 0);
export const farthest = (a, b) =>
  Array.from<number>(a).reduce(
    (most, value, k) => Math.max(most, Math.abs(value - b[k])),
    a.length === b.length ? 0 : NaN,
  );

const HEADER =
  "   2   2   1   SPINS\n  0.2044415E+02  0.3866975E-09  0.3866975E-09  0.3866975E-09  0.5E-15\n  1.0E-004\n  CAR\n test\n";

/** @param points Each has its coordinates, its weight, and the columns of each band. */
export const eigenvalText = (electrons, points, spins = 1) =>
  `${HEADER.replace("SPINS", `${spins}`)} ${electrons} ${points.length} ${points[0][2].length}\n` +
  points
    .map(
      ([k, weight, bands]) =>
        `\n ${k.map((x) => x.toFixed(8)).join(" ")} ${weight}\n${bands.map((row, band) => ` ${band + 1} ${row.join(" ")}\n`).join("")}`,
    )
    .join("");

export const eigenvalOf = ({ kpoints, weights, energies, occupations, electronCount }) =>
  eigenvalText(
    electronCount,
    kpoints.map((k, at) => [
      k,
      weights?.[at] ?? 1,
      energies[0][at].map((energy, band) => [energy.toFixed(6), occupations[0][at][band]]),
    ]),
  );

export const doscarText = (fermiEnergy, total, atoms) =>
  HEADER.replace("SPINS", "0") +
  [total, ...atoms]
    .map((rows) => ` 9.0 -9.0 ${total.length} ${fermiEnergy} 1.0\n${rows.map((row) => `${row.join(" ")}\n`).join("")}`)
    .join("");

/** The WAVECAR of a plane-wave model's bands, with a norm that is not 1. A spinor has 0.6 of the state up and 0.8 down. */
export function wavecarOf(bands, cutoff, { double = false, spinor = false, spins = 1 } = {}) {
  const [count, records] = [bands.energies[0][0].length, [] as any[]];
  for (let spin = 0; spin < spins; spin++)
    bands.kpoints.forEach((point, kpoint) => {
      const states = bands.energies[0][kpoint].map((_, band) => {
        const parts = planeWaves(bands, { band, kpoint })
          .table.objects()
          .flatMap(({ real, imaginary }) => [real, imaginary]);
        return (double ? Float64Array : Float32Array).from(
          (spinor ? [0.6, 0.8] : [1]).flatMap((share) => parts.map((part) => 1.1 * share * part)),
        );
      });
      const levels = bands.energies[0][kpoint].flatMap((energy, band) => [
        energy + spin,
        0,
        bands.occupations[0][kpoint][band],
      ]);
      records.push(Float64Array.of(states[0].length / 2, ...point, ...levels), ...states);
    });
  const length =
    8 * Math.ceil(Math.max(104, ...records.filter((_, k) => k % (count + 1)).map((record) => record.byteLength)) / 8);
  const header = [
    Float64Array.of(length, spins, double ? 45210 : 45200),
    Float64Array.of(bands.kpoints.length, count, cutoff, ...bands.structure.cell.flat(), bands.fermiEnergy),
  ];
  return Buffer.concat(
    [...header, ...records].map(({ buffer }) =>
      Buffer.concat([Buffer.from(buffer)], length * Math.ceil(buffer.byteLength / length)),
    ),
  );
}
