import { defineConfig } from "@playwright/test";
import main from "../../playwright.config";

// Apart from the other browser tests, because these kill, freeze and starve what they run on.
export default defineConfig({
  ...main,
  testDir: ".",
  testMatch: "*.fault.ts",
  outputDir: "../../test-results",
  globalSetup: undefined,
  projects: [{ name: "faults" }],
});
