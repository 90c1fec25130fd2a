import { LIANG_MOS2 } from "../../dist/lib/potentials/rebo-mos.js";

/** The published parameters in the layout of LAMMPS's MoS.rebomos, which Debian's LAMMPS lacks. */
export function reboMosFile() {
  const { atoms, bonds } = LIANG_MOS2;
  const names = { r1: "rcmin", r2: "rcmax", Q: "Q", alpha: "alpha", A: "A", B: "B", beta: "beta" };
  const listed = (atom, key) => atom[key].map((value, k) => `${value}  ${atom.element}_${key}${k}`);
  return [
    "# UNITS: metal",
    "",
    ...Object.entries(names).flatMap(([key, name]) =>
      bonds.map((bond, k) => `${bond[key]}  ${name}_${["MM", "MS", "SS"][k]}`),
    ),
    ...atoms.flatMap((atom) => [...listed(atom, "g"), ...listed(atom, "gamma")]),
    ...atoms.flatMap((atom) => listed(atom, "a")),
    ...["epsilon", "sigma"].flatMap((key) => atoms.map((atom) => `${atom[key]}  ${key}_${atom.element}`)),
    "",
  ].join("\n");
}
