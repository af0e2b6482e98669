import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": fileURLToPath(new URL(".", import.meta.url)) } },
  test: {
    include: ["{bench,bin,cli,components,lib,scripts}/**/*.test.ts"],
    env: { BEANDECK_LOG_LEVEL: "silent" },
    // The default leaves a core free, which on two cores runs one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
