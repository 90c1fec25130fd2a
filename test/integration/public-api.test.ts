import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/needs.ts";

test("nothing has left the public API, and its report and reference are those of the code", () => {
  const { status, stderr } = spawnSync(process.execPath, [join(root, "dist/tools/reference.js"), "--check"], {
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});
