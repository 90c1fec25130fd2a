import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { kernelArgv } from "../../kernel/kernel-spec.ts";
import { LocalKernel } from "../../kernel/notebook/local-kernel.ts";
import { needsMore, reference, writeFilesOf } from "../support/examples.ts";
import { runCell } from "../support/kernel.ts";
import { ase, describeWith, root, samples, scratchFolder } from "../support/needs.ts";

/** What JavaScript says when nothing has checked the input. */
const UNCLEAR =
  /Cannot (read|set|convert|destructure)|is not (a function|iterable)|Invalid (typed )?array length|allocation failed|call stack|out of bounds|must be of type|\[object Object\]/;
const PATIENCE_MS = Number(process.env.UNITCELL_PATIENCE_MS ?? 5000);
/** The first argument of these is any value, or data in which NaN is a missing one. */
const ANYTHING = [
  "display",
  "saveResult",
  "lastRun",
  "sweep",
  "convert",
  "createTable",
  "fromDanfo",
  "plot",
  "withUnits",
];

describeWith([samples, ase], "NaN, a negative or absurd number, a wrong shape and a misspelt option", () => {
  const folder = scratchFolder();
  let kernel;
  afterAll(() => kernel?.close());

  test.each(reference.filter(({ isFunction, code }) => isFunction && !needsMore(code)))("$name", async (example) => {
    const { name, blocks, options, optionsIndex } = example;
    kernel ??= await LocalKernel.start(kernelArgv("off"));
    writeFilesOf(example, join(folder.path, name));
    const code = blocks.join("");
    const prepare = () =>
      runCell(
        kernel,
        `process.chdir(${JSON.stringify(join(folder.path, name))});
      const spoil = await import(${JSON.stringify(pathToFileURL(join(root, "test/support/spoil.js")))});
      const cases = spoil.spoiled(await spoil.argumentsOf(uc, "${name}", ${JSON.stringify(code)}), ${JSON.stringify({ index: optionsIndex, names: options })});
      console.log(JSON.stringify(cases.map(({ place, wrong, mustFail }) => ({ label: place + " = " + wrong, mustFail }))));`,
      );
    const { stdout, error } = await prepare();
    expect(error).toBe("");
    const faults = [];
    for (const [k, { label, mustFail }] of JSON.parse(stdout.trim().split("\n").at(-1)).entries()) {
      const mayPass = ANYTHING.includes(name) && /^argument 1\b/.test(label);
      let isSlow = false;
      const timer = setTimeout(() => ((isSlow = true), kernel.interrupt()), PATIENCE_MS);
      const { reply } = await runCell(kernel, `void (await uc.${name}(...cases[${k}].args));`);
      clearTimeout(timer);
      // Other than as a count, a negative or large number may be right, and then its run may be long; it must only be stoppable.
      if (reply.status === "ok" || isSlow ? mustFail && !mayPass : UNCLEAR.test(reply.evalue))
        faults.push(`${label}: ${isSlow ? "slow" : (reply.evalue?.slice(0, 70) ?? "accepted")}`);
      if (reply.status !== "ok" && (await runCell(kernel, "cases.length")).error) {
        faults.push(`${label}: the kernel lost its state`);
        await prepare();
      }
    }
    expect(faults.join("; ")).toBe("");
  });
});
