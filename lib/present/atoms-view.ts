import { DISPLAY, type MimeBundle } from "./host.ts";

export interface AtomsViewData {
  positions: Float64Array;
  labels: readonly string[];
  styles: Readonly<Record<string, { color: string; radius: number }>>;
  cell?: readonly (readonly number[])[];
  caption: string;
}

export function atomsView(data: AtomsViewData): { [DISPLAY](): MimeBundle } {
  return { [DISPLAY]: () => ({ "text/plain": data.caption }) };
}
