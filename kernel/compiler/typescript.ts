import { createRequire } from "node:module";
import type TypeScript from "typescript";

/** Loaded with `require`, since `import` would first scan its 9 MB for exports. */
export const ts: typeof TypeScript = createRequire(import.meta.url)("typescript");

/** How cells and the TypeScript files that they import become JavaScript. */
export const EMIT_OPTIONS: TypeScript.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
};

export const messageOf = (diagnostic: TypeScript.Diagnostic): string =>
  ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n");
