// The three sources of frequencies: an OUTCAR, a model's Hessian, and the user's own list.
import { checkFinite, checkNumbers } from "../../core/checks.ts";
import { WAVENUMBER_PER_THZ } from "../../core/constants.ts";
import { readFrequencies, type Frequencies } from "../../io/vasp/frequencies.ts";
import { evaluate } from "../../model/evaluate.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { normalModes } from "../vibrations/normal-modes.ts";

/** The path of an OUTCAR or its folder, a result of `readFrequencies`, or a relaxed structure. */
export type VibratingSource = string | Frequencies | Structure;

export interface VibratingOptions {
  /** With a structure, give one of these three: a model, whose Hessian is taken; frequencies in THz; or wavenumbers in 1/cm. Imaginary ones are negative. */
  model?: Model;
  frequencies?: ArrayLike<number>;
  wavenumbers?: ArrayLike<number>;
  /** The electronic energy, in eV. By default that of the OUTCAR or the model. */
  energy?: number;
}

export const VIBRATING_OPTIONS = ["model", "frequencies", "wavenumbers", "energy"] as const;

export type Vibrating = Pick<Frequencies, "structure" | "frequencies" | "warnings"> &
  Partial<Pick<Frequencies, "energy" | "magnetization">>;

function read(caller: string, source: VibratingSource, options: VibratingOptions): Vibrating {
  const { model, frequencies, wavenumbers } = options;
  const count = [model, frequencies, wavenumbers].filter((given) => given !== undefined).length;
  if (typeof source === "string" || (typeof source === "object" && source !== null && "frequencies" in source)) {
    if (count > 0)
      throw new TypeError(`${caller}: an OUTCAR has its own frequencies. To use others, give a structure.`);
    return typeof source === "string" ? readFrequencies(source) : source;
  }
  checkStructure(caller, source);
  if (count !== 1) throw new TypeError(`${caller}: with a structure, give one of model, frequencies and wavenumbers.`);
  if (model !== undefined) {
    checkModel(caller, model);
    const { frequencies, warnings } = normalModes(source, model);
    return { structure: source, frequencies, warnings, energy: evaluate(source, model).energy };
  }
  const list = checkNumbers(caller, frequencies ? "frequencies" : "wavenumbers", frequencies ?? wavenumbers);
  const inTerahertz = Array.from(list, (value) => (frequencies ? value : value / WAVENUMBER_PER_THZ));
  // The highest vibration of all, that of H₂, is at 132 THz.
  const warnings = inTerahertz.some((value) => value > 150)
    ? ["The frequencies are in THz. For 1/cm, give wavenumbers."]
    : [];
  return { structure: source, frequencies: inTerahertz.sort((a, b) => a - b), warnings };
}

export function vibratingOf(caller: string, source: VibratingSource, options: VibratingOptions): Vibrating {
  const { structure, frequencies, warnings, energy, magnetization } = read(caller, source, options);
  const given = options.energy === undefined ? energy : checkFinite(caller, "energy", options.energy);
  return { structure, frequencies, magnetization, energy: given, warnings: [...warnings] };
}
