import { readFileSync } from "node:fs";
import { packageFile } from "../lib/core/package-files.ts";

export const VERSION: string = JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version;

export const KERNEL_SPEC = { name: "unitcell", display_name: "unitcell", language: "typescript" } as const;

export const LANGUAGE_INFO = {
  name: "typescript",
  mimetype: "text/typescript",
  file_extension: ".ts",
  codemirror_mode: "typescript",
  pygments_lexer: "typescript",
} as const;
