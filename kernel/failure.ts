/** Why a cell failed, in the fields of Jupyter's `error` message. */
export interface Failure {
  ename: string;
  evalue: string;
  traceback: string[];
}

/** A failure whose traceback is its name and message, then `details`. */
export function failure(ename: string, evalue: string, details: string[] = []): Failure {
  return { ename, evalue, traceback: [`\x1b[31m${ename}\x1b[0m: ${evalue}`, ...details] };
}

export const INTERRUPTED: Failure = failure("Interrupted", "The cell was stopped. Its variables are kept.");
