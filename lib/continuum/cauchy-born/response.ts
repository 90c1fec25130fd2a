import { checkFinite, checkNumbers, isList } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { formatNumber } from "../../present/format.ts";
import { plot, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { CauchyBornMaterial } from "./material.ts";
import { AXIAL, HOOP, SHEAR, stretchesOf, UniformTube } from "./uniform-tube.ts";

/** Each is a list of values, or one that is held. What is left out is free. All are counted from the relaxed tube. */
export interface ResponseOptions {
  /** The change of the length, over the length. */
  strain?: number | readonly number[];
  /** The change of the radius, over the radius. A pressure makes it negative. */
  hoopStrain?: number | readonly number[];
  /** In degrees for each Å of the relaxed tube, right-handed. */
  twist?: number | readonly number[];
}

export interface TubeResponse {
  /**
   * A row for each step: `strain`, `hoopStrain`, `twist`, `radius` and `energyPerAtom`; the axial `force`, the `torque`, and the
   * `pressure` from outside; the `stress` and `hoopStress`, which are the derivatives of the energy for each flat volume by the two
   * stretches; and the `axialStretch`, `hoopStretch` and `shearAngle` of the flat sheet.
   */
  readonly table: Table;
  readonly warnings: string[];
  /** What is imposed, against its force. */
  plot(): Chart;
}

const CONTROLS = ["strain", "hoopStrain", "twist"] as const;
const UNITS = {
  ...{ twist: "deg/Å", radius: "Å", energyPerAtom: "eV", force: "eV/Å", torque: "eV" },
  ...{ pressure: "GPa", stress: "GPa", hoopStress: "GPa", shearAngle: "deg" },
};
/** Of a stretch or the shear, between two solutions. */
const LONGEST_STEP = 0.02;
/** Below this, a change is none, as the twist of an achiral tube. */
const ROUNDING = 1e-12;

/**
 * A tube that stays round and uniform under stretch, pressure, twist, or several of them. A chiral tube twists as it is stretched, and
 * any tube changes its length as it is twisted. It throws at a state that is unstable against a uniform change. Buckling comes
 * earlier under compression, pressure or twist: see `cauchyBorn.meshfreeTube`.
 *
 * @example
 * cauchyBorn.response(9, 6, cauchyBorn.material(builtinPotential("brenner-1990-2")), { strain: linspace(0, 0.2, 21) });
 */
export function response(n: number, m: number, material: CauchyBornMaterial, options: ResponseOptions): TubeResponse {
  const caller = "cauchyBorn.response";
  const uniform = new UniformTube(caller, n, m, material);
  checkOptions(caller, options, CONTROLS);
  const [held, free] = [true, false].map((is) =>
    [AXIAL, HOOP, SHEAR].filter((k) => (options[CONTROLS[k]] !== undefined) === is),
  );
  if (held.length === 0) throw new TypeError(`${caller}: give at least one of ${CONTROLS.join(", ")}.`);
  const driven = held.find((k) => isList(options[CONTROLS[k]])) ?? held[0];
  const count = (options[CONTROLS[driven]] as number[]).length ?? 1;
  if (count === 0) throw new RangeError(`${caller}: ${CONTROLS[driven]} must list at least one value.`);

  const [{ flatRadius, sheet }, rest] = [uniform, uniform.atRest(caller)];
  const scales = [rest[AXIAL], rest[HOOP], (Math.PI / 180) * flatRadius * rest[AXIAL]];
  const paths = held.map((k) => {
    const [name, given] = [CONTROLS[k], options[CONTROLS[k]]];
    const values = isList(given)
      ? Array.from(checkNumbers(caller, name, given, count))
      : new Array<number>(count).fill(checkFinite(caller, name, given));
    if (maxAbs(values) * scales[k] >= 1)
      throw new RangeError(
        `${caller}: ${name} reaches ${maxAbs(values)}, which would ${k === SHEAR ? "shear the wall by 45°. It is in degrees for each Å" : "ruin the tube. It is a fraction, such as 0.05"}.`,
      );
    return values;
  });
  const [slopes, toGPa, warnings] = [new Float64Array(3), GPA_PER_EV_PER_A3 / material.thickness, [] as string[]];
  const controlsOf = (x: Float64Array): number[] =>
    scales.map((scale, k) => (Math.abs(x[k] - rest[k]) < ROUNDING ? 0 : (x[k] - rest[k]) / scale));
  const placeOf = (x: Float64Array): string =>
    held.map((k) => `${CONTROLS[k]} ${formatNumber(controlsOf(x)[k], 4)}`).join(", ");
  let x = rest;
  const rows = paths[0].map((_, row) => {
    const gaps = held.map((k, own) => rest[k] + scales[k] * paths[own][row] - x[k]);
    const steps = Math.ceil(maxAbs(gaps) / LONGEST_STEP);
    for (let step = 0; step < steps; step++) {
      const start = x.slice();
      held.forEach((k, own) => (start[k] += gaps[own] / steps));
      const next = uniform.relax(start, free);
      if (!next)
        throw new RangeError(
          `${caller}: the ${uniform.name} is unstable at ${placeOf(start)}. It was still stable at ${placeOf(x)}.`,
        );
      x = next;
    }
    const energyPerAtom = sheet.energyPerAtom + sheet.areaPerAtom * uniform.energy(x, slopes);
    const doubt = material.law.doubt!();
    if (doubt && warnings.length === 0) warnings.push(`From ${placeOf(x)}, ${doubt}.`);
    const [controls, circumference] = [controlsOf(x), 2 * Math.PI * flatRadius];
    held.forEach((k, own) => (controls[k] = paths[own][row]));
    return {
      ...Object.fromEntries(CONTROLS.map((name, k) => [name, controls[k]])),
      radius: x[HOOP] * flatRadius,
      energyPerAtom,
      force: circumference * slopes[AXIAL],
      torque: circumference * flatRadius * slopes[SHEAR],
      pressure: (-GPA_PER_EV_PER_A3 * slopes[HOOP]) / (flatRadius * x[HOOP] * x[AXIAL]),
      stress: toGPa * slopes[AXIAL],
      hoopStress: toGPa * slopes[HOOP],
      ...stretchesOf(x),
    };
  });
  const title = `The ${uniform.name} of ${material.name}`;
  const result: TubeResponse = {
    table: createTable(rows, { units: UNITS }),
    warnings: [...sheet.tubeWarnings, ...warnings],
    plot: () => plot(result.table, { x: CONTROLS[driven], y: ["stress", "pressure", "torque"][driven], title }),
  };
  return asResult(result, () => ({
    title,
    facts: [],
    ...(count > 1 ? { chart: result.plot() } : { table: result.table }),
  }));
}
