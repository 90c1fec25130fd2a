import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** The notebooks take longest, so they begin first, and both cores stay busy to the end. */
class NotebooksFirst extends BaseSequencer {
  async sort(files) {
    const rankOf = ({ moduleId }) => Number(!moduleId.includes("/integration/"));
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // The built package is loaded by Node itself, as users load it.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: NotebooksFirst },
    projects: [
      {
        test: {
          ...shared,
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: ["**/node_modules", "**/*.slow.test.ts"],
        },
      },
      { test: { ...shared, name: "slow", include: ["test/**/*.slow.test.ts"], testTimeout: 3_600_000 } },
    ],
  },
});
