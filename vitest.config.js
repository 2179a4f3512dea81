import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Each of these needs more than Node, and installs and starts that itself.
const systemSuites = ["scala", "editors", "flink", "kafka", "pravega", "dashboard", "disk"];

export default defineConfig({
  resolve: { alias: { "#platform": fileURLToPath(new URL("core/codec/platform/node", import.meta.url)) } },
  test: {
    // The built package is loaded by Node itself, so that tests, jobs and workers share one copy of it.
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: "node",
          include: ["test/**/*.test.ts"],
          exclude: ["test/systems/**", "**/node_modules/**"],
          testTimeout: 120_000,
          hookTimeout: 300_000,
        },
      },
      ...systemSuites.map((name) => ({
        extends: true,
        test: {
          name,
          include: [`test/systems/${name}/**/*.test.ts`],
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 900_000,
        },
      })),
    ],
  },
});
