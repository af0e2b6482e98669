import { join } from "node:path";
import { installation } from "./beandeck";

/** Starts a new demo, unless BEANDECK_E2E_DEMO names the data directory of one that is running. */
export default async function startDemo() {
  if (process.env.BEANDECK_E2E_DEMO) return;
  const demo = await installation();
  // The hosts' specs have JVMs of their own, which need the CPU more than the shop does.
  await demo.start("demo", ...(process.argv.includes("--project=hosts") ? ["--light-traffic"] : []));
  demo.copyOutputTo(join(demo.dataDir, "logs", "console.log"));
  process.env.BEANDECK_E2E_DEMO = demo.dataDir;
  return demo.remove;
}
