export { VERSION } from "../lib/core/package-files.ts";

export const KERNEL_SPEC = { name: "unitcell", display_name: "unitcell", language: "typescript" } as const;

export const LANGUAGE_INFO = {
  name: "typescript",
  mimetype: "text/typescript",
  file_extension: ".ts",
  codemirror_mode: "typescript",
  pygments_lexer: "typescript",
} as const;
