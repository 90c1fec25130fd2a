// The special points and paths of the 29 extended Bravais lattices: Hinuma, Pizzi, Kumagai, Oba and Tanaka, 2017,
// Comput. Mater. Sci. 128, 140, as tabulated by SeeK-path (MIT license).

/** The conventional cell: its lengths, and the cosine and sine of β. */
export interface Shape {
  a: number;
  b: number;
  c: number;
  cos: number;
  sin: number;
}

/** The points other than Γ, in units of the reciprocal vectors of the standard primitive cell. */
type Points = (shape: Shape) => Record<string, number[]>;

// prettier-ignore
const cP: Points = () => ({
  R: [1/2, 1/2, 1/2], M: [1/2, 1/2, 0], X: [0, 1/2, 0], X1: [1/2, 0, 0],
});

// prettier-ignore
const cF: Points = () => ({
  X: [1/2, 0, 1/2], L: [1/2, 1/2, 1/2], W: [1/2, 1/4, 3/4], W2: [3/4, 1/4, 1/2], K: [3/8, 3/8, 3/4],
  U: [5/8, 1/4, 5/8],
});

// prettier-ignore
const cI1: Points = () => ({
  H: [1/2, -1/2, 1/2], P: [1/4, 1/4, 1/4], N: [0, 0, 1/2],
});

// prettier-ignore
const tP1: Points = () => ({
  Z: [0, 0, 1/2], M: [1/2, 1/2, 0], A: [1/2, 1/2, 1/2], R: [0, 1/2, 1/2], X: [0, 1/2, 0],
});

// prettier-ignore
const tI1: Points = ({ a, c }) => {
  const p = (1 + (c / a) ** 2) / 4;
  return {
    M: [-1/2, 1/2, 1/2], X: [0, 0, 1/2], P: [1/4, 1/4, 1/4], Z: [p, p, -p], Z0: [-p, 1-p, p], N: [0, 1/2, 0],
  };
};

// prettier-ignore
const tI2: Points = ({ a, c }) => {
  const p = (1 + (a / c) ** 2) / 4;
  const q = a ** 2 / 2 / c ** 2;
  return {
    M: [1/2, 1/2, -1/2], X: [0, 0, 1/2], P: [1/4, 1/4, 1/4], N: [0, 1/2, 0], S0: [-p, p, p], S: [p, 1-p, -p],
    R: [-q, q, 1/2], G: [1/2, 1/2, -q],
  };
};

// prettier-ignore
const oP1: Points = () => ({
  X: [1/2, 0, 0], Z: [0, 0, 1/2], U: [1/2, 0, 1/2], Y: [0, 1/2, 0], S: [1/2, 1/2, 0], T: [0, 1/2, 1/2],
  R: [1/2, 1/2, 1/2],
});

// prettier-ignore
const oF1: Points = ({ a, b, c }) => {
  const p = (1 + (a / b) ** 2 - (a / c) ** 2) / 4;
  const q = (1 + (a / b) ** 2 + (a / c) ** 2) / 4;
  return {
    T: [1, 1/2, 1/2], Z: [1/2, 1/2, 0], Y: [1/2, 0, 1/2], Σ0: [0, q, q], U0: [1, 1-q, 1-q], A0: [1/2, 1/2+p, p],
    C0: [1/2, 1/2-p, 1-p], L: [1/2, 1/2, 1/2],
  };
};

// prettier-ignore
const oF2: Points = ({ a, b, c }) => {
  const p = (1 + (c / a) ** 2 - (c / b) ** 2) / 4;
  const q = (1 + (c / a) ** 2 + (c / b) ** 2) / 4;
  return {
    T: [0, 1/2, 1/2], Z: [1/2, 1/2, 1], Y: [1/2, 0, 1/2], Λ0: [q, q, 0], Q0: [1-q, 1-q, 1], G0: [1/2-p, 1-p, 1/2],
    H0: [1/2+p, p, 1/2], L: [1/2, 1/2, 1/2],
  };
};

// prettier-ignore
const oF3: Points = ({ a, b, c }) => {
  const p = (1 + (a / b) ** 2 - (a / c) ** 2) / 4;
  const q = (1 + (b / a) ** 2 - (b / c) ** 2) / 4;
  const r = (1 + (c / b) ** 2 - (c / a) ** 2) / 4;
  return {
    T: [0, 1/2, 1/2], Z: [1/2, 1/2, 0], Y: [1/2, 0, 1/2], A0: [1/2, 1/2+p, p], C0: [1/2, 1/2-p, 1-p],
    B0: [1/2+q, 1/2, q], D0: [1/2-q, 1/2, 1-q], G0: [r, 1/2+r, 1/2], H0: [1-r, 1/2-r, 1/2], L: [1/2, 1/2, 1/2],
  };
};

// prettier-ignore
const oI1: Points = ({ a, b, c }) => {
  const p = (1 + (a / c) ** 2) / 4;
  const q = (1 + (b / c) ** 2) / 4;
  const r = (b ** 2 - a ** 2) / 4 / c ** 2;
  const s = (a ** 2 + b ** 2) / 4 / c ** 2;
  return {
    X: [1/2, 1/2, -1/2], S: [1/2, 0, 0], R: [0, 1/2, 0], T: [0, 0, 1/2], W: [1/4, 1/4, 1/4], Σ0: [-p, p, p],
    F2: [p, 1-p, -p], Y0: [q, -q, q], U0: [1-q, q, -q], L0: [-s, s, 1/2-r], M0: [s, -s, 1/2+r],
    J0: [1/2-r, 1/2+r, -s],
  };
};

// prettier-ignore
const oI2: Points = ({ a, b, c }) => {
  const p = (1 + (b / a) ** 2) / 4;
  const q = (1 + (c / a) ** 2) / 4;
  const r = (c ** 2 - b ** 2) / 4 / a ** 2;
  const s = (b ** 2 + c ** 2) / 4 / a ** 2;
  return {
    X: [-1/2, 1/2, 1/2], S: [1/2, 0, 0], R: [0, 1/2, 0], T: [0, 0, 1/2], W: [1/4, 1/4, 1/4], Y0: [p, -p, p],
    U2: [-p, p, 1-p], Λ0: [q, q, -q], G2: [-q, 1-q, q], K: [1/2-r, -s, s], K2: [1/2+r, s, -s],
    K4: [-s, 1/2-r, 1/2+r],
  };
};

// prettier-ignore
const oI3: Points = ({ a, b, c }) => {
  const p = (1 + (c / b) ** 2) / 4;
  const q = (1 + (a / b) ** 2) / 4;
  const r = (a ** 2 - c ** 2) / 4 / b ** 2;
  const s = (c ** 2 + a ** 2) / 4 / b ** 2;
  return {
    X: [1/2, -1/2, 1/2], S: [1/2, 0, 0], R: [0, 1/2, 0], T: [0, 0, 1/2], W: [1/4, 1/4, 1/4], Σ0: [-q, q, q],
    F0: [q, -q, 1-q], Λ0: [p, p, -p], G0: [1-p, -p, p], V0: [s, 1/2-r, -s], H0: [-s, 1/2+r, s],
    H2: [1/2+r, -s, 1/2-r],
  };
};

// prettier-ignore
const oC1: Points = ({ a, b }) => {
  const p = (1 + (a / b) ** 2) / 4;
  return {
    Y: [-1/2, 1/2, 0], T: [-1/2, 1/2, 1/2], Z: [0, 0, 1/2], S: [0, 1/2, 0], R: [0, 1/2, 1/2], Σ0: [p, p, 0],
    C0: [-p, 1-p, 0], A0: [p, p, 1/2], E0: [-p, 1-p, 1/2],
  };
};

// prettier-ignore
const oC2: Points = ({ a, b }) => {
  const p = (1 + (b / a) ** 2) / 4;
  return {
    Y: [1/2, 1/2, 0], T: [1/2, 1/2, 1/2], T2: [1/2, 1/2, -1/2], Z: [0, 0, 1/2], Z2: [0, 0, -1/2], S: [0, 1/2, 0],
    R: [0, 1/2, 1/2], R2: [0, 1/2, -1/2], Δ0: [-p, p, 0], F0: [p, 1-p, 0], B0: [-p, p, 1/2], B2: [-p, p, -1/2],
    G0: [p, 1-p, 1/2], G2: [p, 1-p, -1/2],
  };
};

// prettier-ignore
const hP: Points = () => ({
  A: [0, 0, 1/2], K: [1/3, 1/3, 0], H: [1/3, 1/3, 1/2], H2: [1/3, 1/3, -1/2], M: [1/2, 0, 0], L: [1/2, 0, 1/2],
});

// prettier-ignore
const hR1: Points = ({ a, c }) => {
  const p = a ** 2 / 4 / c ** 2;
  const q = 5 / 6 - 2 * p;
  const r = 1 / 3 + p;
  return {
    T: [1/2, 1/2, 1/2], L: [1/2, 0, 0], L2: [0, -1/2, 0], L4: [0, 0, -1/2], F: [1/2, 0, 1/2], F2: [1/2, 1/2, 0],
    S0: [r, -r, 0], S2: [1-r, 0, r], S4: [r, 0, -r], S6: [1-r, r, 0], H0: [1/2, q-1, 1-q], H2: [q, 1-q, 1/2],
    H4: [q, 1/2, 1-q], H6: [1/2, 1-q, q-1], M0: [r, q-1, r], M2: [1-r, 1-q, 1-r], M4: [q, r, r], M6: [1-r, 1-r, 1-q],
    M8: [r, r, q-1],
  };
};

// prettier-ignore
const hR2: Points = ({ a, c }) => {
  const p = 1 / 6 - c ** 2 / 9 / a ** 2;
  const q = 1 / 2 - 2 * p;
  const r = 1 / 2 + p;
  return {
    T: [1/2, -1/2, 1/2], P0: [q, q-1, q], P2: [q, q, q], R0: [1-q, -q, -q], M: [1-r, -r, 1-r], M2: [r, r-1, r-1],
    L: [1/2, 0, 0], F: [1/2, -1/2, 0],
  };
};

// prettier-ignore
const mP1: Points = ({ a, c, cos, sin }) => {
  const p = (1 + a / c * cos) / 2 / sin ** 2;
  const q = 1 / 2 + p * c * cos / a;
  return {
    Z: [0, 1/2, 0], B: [0, 0, 1/2], B2: [0, 0, -1/2], Y: [1/2, 0, 0], Y2: [-1/2, 0, 0], C: [1/2, 1/2, 0],
    C2: [-1/2, 1/2, 0], D: [0, 1/2, 1/2], D2: [0, 1/2, -1/2], A: [-1/2, 0, 1/2], E: [-1/2, 1/2, 1/2],
    H: [-p, 0, 1-q], H2: [p-1, 0, q], H4: [-p, 0, -q], M: [-p, 1/2, 1-q], M2: [p-1, 1/2, q], M4: [-p, 1/2, -q],
  };
};

// prettier-ignore
const mC1: Points = ({ a, b, c, cos, sin }) => {
  const p = (2 + a / c * cos) / 4 / sin ** 2;
  const q = 1 / 2 - 2 * p * c * cos / a;
  const r = 3 / 4 - b ** 2 / 4 / a ** 2 / sin ** 2;
  const s = r - (3 / 4 - r) * a * cos / c;
  return {
    Y2: [-1/2, 1/2, 0], Y4: [1/2, -1/2, 0], A: [0, 0, 1/2], M2: [-1/2, 1/2, 1/2], V: [1/2, 0, 0], V2: [0, 1/2, 0],
    L2: [0, 1/2, 1/2], C: [1-r, 1-r, 0], C2: [r-1, r, 0], C4: [r, r-1, 0], D: [s-1, s, 1/2], D2: [1-s, 1-s, 1/2],
    E: [p-1, 1-p, 1-q], E2: [-p, p, q], E4: [p, -p, 1-q],
  };
};

// prettier-ignore
const mC2: Points = ({ a, b, c, cos, sin }) => {
  const p = ((a / b) ** 2 + (1 + a / c * cos) / sin ** 2) / 4;
  const q = (1 + (a / b) ** 2) / 4;
  const r = -a * c * cos / 2 / b ** 2;
  const s = 1 / 2 - 2 * p * c * cos / a;
  const t = 1 + p - 2 * q;
  const u = s - 2 * r;
  return {
    Y: [1/2, 1/2, 0], A: [0, 0, 1/2], M: [1/2, 1/2, 1/2], V2: [0, 1/2, 0], L2: [0, 1/2, 1/2], F: [t-1, 1-t, 1-u],
    F2: [1-t, t, u], F4: [t, 1-t, 1-u], H: [-p, p, s], H2: [p, 1-p, 1-s], H4: [p, -p, 1-s], G: [-q, q, r],
    G2: [q, 1-q, -r], G4: [q, -q, -r], G6: [1-q, q, r],
  };
};

// prettier-ignore
const mC3: Points = ({ a, b, c, cos, sin }) => {
  const p = ((a / b) ** 2 + (1 + a / c * cos) / sin ** 2) / 4;
  const q = 1 - p * (b / a) ** 2;
  const r = 1 / 2 - 2 * p * c * cos / a;
  const s = r / 2 + a ** 2 / 4 / b ** 2 + a * c * cos / 2 / b ** 2;
  const t = 2 * s - p;
  const u = c / 2 / a / cos * (1 - 4 * t + a ** 2 * (sin / b) ** 2);
  const v = -1 / 4 + u / 2 - p * c * cos / a;
  return {
    Y: [1/2, 1/2, 0], A: [0, 0, 1/2], M2: [-1/2, 1/2, 1/2], V: [1/2, 0, 0], V2: [0, 1/2, 0], L2: [0, 1/2, 1/2],
    I: [q-1, q, 1/2], I2: [1-q, 1-q, 1/2], K: [-t, t, u], K2: [t-1, 1-t, 1-u], K4: [1-t, t, u], H: [-p, p, r],
    H2: [p, 1-p, 1-r], H4: [p, -p, 1-r], N: [-s, s, v], N2: [s, 1-s, -v], N4: [s, -s, -v], N6: [1-s, s, v],
  };
};

// prettier-ignore
const aP2: Points = () => ({
  Z: [0, 0, 1/2], Y: [0, 1/2, 0], X: [1/2, 0, 0], V: [1/2, 1/2, 0], U: [1/2, 0, 1/2], T: [0, 1/2, 1/2],
  R: [1/2, 1/2, 1/2],
});

// prettier-ignore
const aP3: Points = () => ({
  Z: [0, 0, 1/2], Y: [0, 1/2, 0], Y2: [0, -1/2, 0], X: [1/2, 0, 0], V2: [1/2, -1/2, 0], U2: [-1/2, 0, 1/2],
  T2: [0, -1/2, 1/2], R2: [-1/2, -1/2, 1/2],
});

export const PATHS: Record<string, { points: Points; path: string }> = {
  cP1: { points: cP, path: "Γ-X-M-Γ-R-X|R-M-X1" },
  cP2: { points: cP, path: "Γ-X-M-Γ-R-X|R-M" },
  cF1: { points: cF, path: "Γ-X-U|K-Γ-L-W-X-W2" },
  cF2: { points: cF, path: "Γ-X-U|K-Γ-L-W-X" },
  cI1: { points: cI1, path: "Γ-H-N-Γ-P-H|P-N" },
  tP1: { points: tP1, path: "Γ-X-M-Γ-Z-R-A-Z|X-R|M-A" },
  tI1: { points: tI1, path: "Γ-X-M-Γ-Z|Z0-M|X-P-N-Γ" },
  tI2: { points: tI2, path: "Γ-X-P-N-Γ-M-S|S0-Γ|X-R|G-M" },
  oP1: { points: oP1, path: "Γ-X-S-Y-Γ-Z-U-R-T-Z|X-U|Y-T|S-R" },
  oF1: { points: oF1, path: "Γ-Y-T-Z-Γ-Σ0|U0-T|Y-C0|A0-Z|Γ-L" },
  oF2: { points: oF2, path: "Γ-T-Z-Y-Γ-Λ0|Q0-Z|T-G0|H0-Y|Γ-L" },
  oF3: { points: oF3, path: "Γ-Y-C0|A0-Z-B0|D0-T-G0|H0-Y|T-Γ-Z|Γ-L" },
  oI1: { points: oI1, path: "Γ-X-F2|Σ0-Γ-Y0|U0-X|Γ-R-W-S-Γ-T-W" },
  oI2: { points: oI2, path: "Γ-X-U2|Y0-Γ-Λ0|G2-X|Γ-R-W-S-Γ-T-W" },
  oI3: { points: oI3, path: "Γ-X-F0|Σ0-Γ-Λ0|G0-X|Γ-R-W-S-Γ-T-W" },
  oC1: { points: oC1, path: "Γ-Y-C0|Σ0-Γ-Z-A0|E0-T-Y|Γ-S-R-Z-T" },
  oC2: { points: oC2, path: "Γ-Y-F0|Δ0-Γ-Z-B0|G0-T-Y|Γ-S-R-Z-T" },
  oA1: { points: ({ b, c, ...rest }) => oC1({ ...rest, a: b, b: c, c }), path: "Γ-Y-C0|Σ0-Γ-Z-A0|E0-T-Y|Γ-S-R-Z-T" },
  oA2: { points: ({ b, c, ...rest }) => oC2({ ...rest, a: b, b: c, c }), path: "Γ-Y-F0|Δ0-Γ-Z-B0|G0-T-Y|Γ-S-R-Z-T" },
  hP1: { points: hP, path: "Γ-M-K-Γ-A-L-H-A|L-M|H-K-H2" },
  hP2: { points: hP, path: "Γ-M-K-Γ-A-L-H-A|L-M|H-K" },
  hR1: { points: hR1, path: "Γ-T-H2|H0-L-Γ-S0|S2-F-Γ" },
  hR2: { points: hR2, path: "Γ-L-T-P0|P2-Γ-F" },
  mP1: { points: mP1, path: "Γ-Z-D-B-Γ-A-E-Z-C2-Y2-Γ" },
  mC1: { points: mC1, path: "Γ-C|C2-Y2-Γ-M2-D|D2-A-Γ|L2-Γ-V2" },
  mC2: { points: mC2, path: "Γ-Y-M-A-Γ|L2-Γ-V2" },
  mC3: { points: mC3, path: "Γ-A-I2|I-M2-Γ-Y|L2-Γ-V2" },
  aP2: { points: aP2, path: "Γ-X|Y-Γ-Z|R-Γ-T|U-Γ-V" },
  aP3: { points: aP3, path: "Γ-X|Y-Γ-Z|R2-Γ-T2|U2-Γ-V2" },
};
