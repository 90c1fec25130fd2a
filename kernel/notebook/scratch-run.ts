import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { kernelArgv } from "../kernel-spec.ts";
import { LocalKernel } from "./local-kernel.ts";
import type { Notebook } from "./notebook-file.ts";
import { runNotebook, type Stop } from "./run-notebook.ts";

/** Runs a notebook in a kernel and a folder of its own, and leaves neither behind. `signal` interrupts the run. */
export async function runInScratchFolder(
  notebook: Notebook,
  signal?: AbortSignal,
): Promise<{ stop: Stop | undefined; seconds: number }> {
  const [cwd, started] = [mkdtempSync(join(tmpdir(), "unitcell-")), performance.now()];
  let kernel: LocalKernel | undefined;
  const interrupt = (): void => kernel?.interrupt();
  signal?.addEventListener("abort", interrupt);
  try {
    kernel = await LocalKernel.start(kernelArgv("lenient"), { cwd });
    signal?.throwIfAborted();
    return { stop: await runNotebook(notebook, kernel), seconds: (performance.now() - started) / 1000 };
  } finally {
    signal?.removeEventListener("abort", interrupt);
    await kernel?.close();
    rmSync(cwd, { recursive: true, force: true });
  }
}
