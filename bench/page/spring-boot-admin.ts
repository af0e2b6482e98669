import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Browser } from "@playwright/test";
import { requireToolchain } from "../../cli/build/toolchain";
import { LOOPBACK } from "../../cli/system/ports";
import { WINDOW } from "./console";
import { gzippedScripts } from "./scripts";

export const PEER_VERSION = "4.1.5";
const COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy";
const JAR = `spring-boot-admin-server-ui-${PEER_VERSION}.jar`;

/** The scripts that Spring Boot Admin's first page loads. Its jar's files answer the browser, and its server is not run. */
export async function peerScripts(browser: Browser, scratch: string): Promise<number> {
  const { java, maven } = requireToolchain();
  const run = (command: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(command, args, { cwd: scratch });
  const artifact = `de.codecentric:spring-boot-admin-server-ui:${PEER_VERSION}`;
  await run(maven, "--batch-mode", "--quiet", COPY_GOAL, `-Dartifact=${artifact}`, `-DoutputDirectory=${scratch}`);
  await run(java, "--module", "jdk.jartool/sun.tools.jar.Main", "--extract", "--file", JAR);

  const viewer = await browser.newContext({ viewport: WINDOW });
  await viewer.route("**", (route) => {
    const { pathname } = new URL(route.request().url());
    const path = join(scratch, "META-INF/spring-boot-admin-server-ui", pathname === "/" ? "index.html" : pathname);
    return route.fulfill(existsSync(path) ? { path } : { status: 404 });
  });
  const bytes = await gzippedScripts(viewer, `http://${LOOPBACK}/`, (page) => page.getByRole("navigation").first());
  await viewer.close();
  return bytes;
}
