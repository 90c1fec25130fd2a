import type TypeScript from "typescript";
import { ts } from "./load-typescript.ts";

export { ts };

/** How cells and the TypeScript files that they import become JavaScript. */
export const EMIT_OPTIONS: TypeScript.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
};

export const messageOf = (diagnostic: TypeScript.Diagnostic): string =>
  ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n");
