import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  globalSetup: "./e2e/support/global-setup.ts",
  projects: [
    // These share one demo, and stop its nodes. `npm test` runs the main flows, and `npm run test:extended` the rest.
    { name: "main", testIgnore: ["*.extended.spec.ts", "*.hosts.spec.ts"], workers: 1 },
    { name: "extended", testMatch: ["*.extended.spec.ts", "whole-demo/*.spec.ts"], workers: 1 },
    // Each file of these has JVMs of its own, and waits for them much of the time. `npm run test:hosts` runs them.
    { name: "hosts", testMatch: "*.hosts.spec.ts" },
  ],
  workers: 2,
  retries: 0,
  forbidOnly: Boolean(process.env.CI),
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    actionTimeout: 20_000,
    viewport: { width: 1360, height: 860 },
    screenshot: "only-on-failure",
    launchOptions: { executablePath: process.env.BEANDECK_BROWSER },
  },
});
