import { defineConfig } from "@playwright/test";
import main from "../../playwright.config";

// Apart from the other browser tests, because these need nginx and Prometheus, and start their own demos.
export default defineConfig({
  ...main,
  testDir: ".",
  testMatch: "*.ops.ts",
  outputDir: "../../test-results",
  globalSetup: undefined,
  projects: [{ name: "operations" }],
});
