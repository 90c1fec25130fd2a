// The requests that ask about code or about the kernel, and run nothing.
import { createRequire } from "node:module";
import type { CompilerThread } from "./compiler/compiler-thread.ts";
import { cursorOfOffset, offsetOfCursor } from "./protocol/cursor.ts";
import { PROTOCOL_VERSION, type Content } from "./protocol/message.ts";
import { LANGUAGE_INFO, VERSION } from "./version.ts";

export function kernelInfo(): Content {
  const { version } = createRequire(import.meta.url)("typescript/package.json");
  return {
    protocol_version: PROTOCOL_VERSION,
    implementation: "unitcell",
    implementation_version: VERSION,
    language_info: { ...LANGUAGE_INFO, version },
    banner: `unitcell ${VERSION}: TypeScript ${version} on Node ${process.versions.node}, for the mechanics of materials`,
    help_links: [],
    debugger: false,
  };
}

export function codeOf(request: Content): string {
  if (typeof request.code !== "string") throw new TypeError("The request's code must be a string.");
  return request.code;
}

const offsetOf = (request: Content): number => offsetOfCursor(codeOf(request), request.cursor_pos ?? Infinity);

export async function completeReply(compiler: CompilerThread, request: Content): Promise<Content> {
  const code = codeOf(request);
  const found = await compiler.call("complete", code, offsetOf(request));
  const [start, end] = [cursorOfOffset(code, found.start), cursorOfOffset(code, found.end)];
  return {
    matches: found.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: found.matches.map((match) => ({ ...match, start, end })) },
  };
}

export async function inspectReply(compiler: CompilerThread, request: Content): Promise<Content> {
  const help = await compiler.call("inspect", codeOf(request), offsetOf(request));
  if (!help) return { found: false, data: {}, metadata: {} };
  const data = {
    "text/plain": `${help.signature}\n\n${help.documentation}`.trim(),
    "text/markdown": `\`\`\`typescript\n${help.signature}\n\`\`\`\n\n${help.documentation}`.trim(),
  };
  return { found: true, data, metadata: {} };
}
