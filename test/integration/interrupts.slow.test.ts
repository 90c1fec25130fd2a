import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { kernelArgv } from "../../kernel/kernel-spec.ts";
import { LocalKernel } from "../../kernel/notebook/local-kernel.ts";
import { needsMore, reference, writeFilesOf } from "../support/examples.ts";
import { runCell } from "../support/kernel.ts";
import { ase, describeWith, root, samples, scratchFolder } from "../support/needs.ts";

/** A first call that takes less is not a long solver. */
const LONG_MS = 250;
/** These change the files or the state that they start from. */
const writes = (name) => /^(write|save|display|lastRun)|resume/.test(name);

describeWith([samples, ase], "a call that was interrupted gives the same answer when it is made again", () => {
  const folder = scratchFolder();
  let kernel;
  afterAll(() => kernel?.close());
  async function value(code) {
    const { stdout, error } = await runCell(kernel, code);
    expect(error).toBe("");
    return stdout.trim().split("\n").at(-1);
  }

  test.for(reference.filter(({ name, isFunction, code }) => isFunction && !needsMore(code) && !writes(name)))(
    "$name",
    async (example, { skip }) => {
      const { name, blocks } = example;
      kernel ??= await LocalKernel.start(kernelArgv("off"));
      /** New models, meshes and problems, with nothing cached in them. */
      async function prepare(place) {
        writeFilesOf(example, join(folder.path, name, place));
        await value(`process.chdir(${JSON.stringify(join(folder.path, name, place))});
          const spoil = await import(${JSON.stringify(pathToFileURL(join(root, "test/support/spoil.js")))});
          const args = await spoil.argumentsOf(uc, "${name}", ${JSON.stringify(blocks.join(""))});`);
      }
      const call = `console.log("begun"); { const start = performance.now(); const answer = await uc.${name}(...args);
        console.log(JSON.stringify({ time: performance.now() - start, numbers: spoil.numbersIn(answer) })); }`;

      await prepare("whole");
      const whole = JSON.parse(await value(call));
      skip(whole.time < LONG_MS || whole.numbers.length === 0);

      await prepare("interrupted");
      let interrupts = 0;
      for (const share of [0.02, 0.1, 0.3]) {
        let timer;
        const { reply } = await runCell(kernel, call, (type) => {
          if (type === "stream") timer ??= setTimeout(() => kernel.interrupt(), Math.min(share * whole.time, 2000));
        });
        clearTimeout(timer);
        if (reply.status === "ok") break;
        expect(reply.ename).toBe("Interrupted");
        interrupts++;
      }
      // Its first call was long only because its code was loading.
      skip(interrupts === 0);
      const { numbers } = JSON.parse(await value(call));
      expect(numbers.map(([place]) => place)).toEqual(whole.numbers.map(([place]) => place));
      const differs = ([, ours], k) => Math.abs(ours - whole.numbers[k][1]) > 1e-9 * Math.abs(ours) + 1e-12;
      expect(numbers.flatMap((pair, k) => (differs(pair, k) ? [[...pair, whole.numbers[k][1]]] : []))).toEqual([]);
    },
  );
});
