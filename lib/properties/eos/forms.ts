// Equations of state, E = E0 + K V0 f(v), with v = V/V0 and x = v^(1/3). They are those of table 5 of Wang, Xu, Liu,
// Tang and Geng, 2021, Comput. Phys. Commun. 267, 108033, written in the bulk modulus K and its derivative K′.
import { bisect } from "../../numerics/bisect.ts";

/** The name of an equation of state. `"birch-murnaghan"` is of third order in the Eulerian strain. */
export type EosForm =
  | "birch-murnaghan"
  | "birch-lagrange"
  | "mie-gruneisen"
  | "murnaghan"
  | "pack-evans-james"
  | "poirier-tarantola"
  | "tait"
  | "vinet";

interface Form {
  title: string;
  /** f(v). */
  energy(v: number, derivative: number): number;
  /** P/K = −f′(v). */
  pressure(v: number, derivative: number): number;
}

/** (e^(ct) − 1 − ct)/c², also for c near zero. */
function secondRemainder(c: number, t: number): number {
  const u = c * t;
  return t * t * (Math.abs(u) < 1e-3 ? 1 / 2 + u * (1 / 6 + u * (1 / 24 + u / 120)) : (Math.expm1(u) - u) / (u * u));
}

/** (e^(ct) − 1)/c. */
const firstRemainder = (c: number, t: number): number => t + c * secondRemainder(c, t);

/** The Mie-Grüneisen form is 0/0 where its exponent is 1, so it steps past that point. */
const mieExponent = (derivative: number): number =>
  Math.abs(3 * derivative - 8) < 1e-7 ? 1 + 1e-7 : 3 * derivative - 7;

export const FORMS: Readonly<Record<EosForm, Form>> = {
  "birch-murnaghan": {
    title: "Birch-Murnaghan",
    energy(v, derivative) {
      const y = Math.cbrt(v) ** -2 - 1;
      return (9 / 8) * y * y * (1 + ((derivative - 4) * y) / 2);
    },
    pressure(v, derivative) {
      const y = Math.cbrt(v) ** -2 - 1;
      return (1.5 * y * (1 + 0.75 * (derivative - 4) * y) * (1 + y)) / v;
    },
  },
  "birch-lagrange": {
    title: "Birch (Lagrangian)",
    energy(v, derivative) {
      const y = 1 - Math.cbrt(v) ** 2;
      return (9 / 16) * y * y * (2 + derivative * y);
    },
    pressure(v, derivative) {
      const y = 1 - Math.cbrt(v) ** 2;
      return ((3 / 8) * y * (4 + 3 * derivative * y) * (1 - y)) / v;
    },
  },
  "mie-gruneisen": {
    title: "Mie-Grüneisen",
    energy(v, derivative) {
      const [c, t] = [mieExponent(derivative), Math.log(v) / 3];
      return (9 * (c * secondRemainder(-c, t) - secondRemainder(-1, t))) / (c - 1);
    },
    pressure(v, derivative) {
      const [c, t] = [mieExponent(derivative), Math.log(v) / 3];
      return (-3 * (c * firstRemainder(-c, t) - firstRemainder(-1, t))) / ((c - 1) * v);
    },
  },
  murnaghan: {
    title: "Murnaghan",
    energy: (v, derivative) =>
      ((derivative - 1) * secondRemainder(1 - derivative, Math.log(v)) + secondRemainder(1, Math.log(v))) / derivative,
    pressure: (v, derivative) => firstRemainder(derivative, -Math.log(v)),
  },
  "pack-evans-james": {
    title: "Pack-Evans-James",
    energy: (v, derivative) => secondRemainder(derivative - 1, 3 * (1 - Math.cbrt(v))),
    pressure: (v, derivative) => firstRemainder(derivative - 1, 3 * (1 - Math.cbrt(v))) / Math.cbrt(v) ** 2,
  },
  "poirier-tarantola": {
    title: "Poirier-Tarantola",
    energy: (v, derivative) => (Math.log(v) ** 2 * (3 - (derivative - 2) * Math.log(v))) / 6,
    pressure: (v, derivative) => (Math.log(v) * (((derivative - 2) * Math.log(v)) / 2 - 1)) / v,
  },
  tait: {
    title: "Tait",
    energy: (v, derivative) => secondRemainder(derivative + 1, 1 - v),
    pressure: (v, derivative) => firstRemainder(derivative + 1, 1 - v),
  },
  vinet: {
    title: "Vinet",
    energy(v, derivative) {
      const [c, stretch] = [1.5 * (derivative - 1), Math.cbrt(v) - 1];
      return 9 * Math.exp(-c * stretch) * secondRemainder(c, stretch);
    },
    pressure(v, derivative) {
      const x = Math.cbrt(v);
      return (3 * (1 - x) * Math.exp(1.5 * (derivative - 1) * (1 - x))) / (x * x);
    },
  },
};

export const FORM_NAMES = Object.keys(FORMS) as EosForm[];

/** The volume of a fitted curve at a pressure in GPa; NaN if the curve turns back before it gets there. */
export function volumeUnder(
  {
    form,
    v0,
    bulkModulus,
    bulkModulusDerivative,
  }: { form: EosForm; v0: number; bulkModulus: number; bulkModulusDerivative: number },
  pressure: number,
): number {
  if (pressure === 0) return v0;
  const shareAt = (v: number): number => (bulkModulus * FORMS[form].pressure(v, bulkModulusDerivative)) / pressure;
  const factor = pressure > 0 ? 0.98 : 1.005;
  for (let v = 1; v > 0.01 && v < 10 && shareAt(factor * v) > shareAt(v); v *= factor)
    if (shareAt(factor * v) >= 1) return v0 * bisect((each) => shareAt(each) - 1, v, factor * v);
  return NaN;
}
