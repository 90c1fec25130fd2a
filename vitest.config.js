import { defineConfig } from "vitest/config";

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // The built package is loaded by Node itself, as users load it.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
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
