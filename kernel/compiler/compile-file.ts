import { interruptibleFunctions } from "./transform.ts";
import { EMIT_OPTIONS, messageOf, ts } from "./typescript.ts";

/** The JavaScript module of a TypeScript file, with its source map. Types are not checked. */
export function compileFile(path: string, source: string): string {
  const { outputText, diagnostics } = ts.transpileModule(source, {
    fileName: path,
    reportDiagnostics: true,
    transformers: { after: [interruptibleFunctions] },
    compilerOptions: { ...EMIT_OPTIONS, inlineSourceMap: true },
  });
  const problem = diagnostics?.find((diagnostic) => diagnostic.file);
  if (!problem) return outputText;
  const { line, character } = problem.file!.getLineAndCharacterOfPosition(problem.start!);
  throw new SyntaxError(`${path}, line ${line + 1}, column ${character + 1}: ${messageOf(problem)}`);
}
