import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { inProject } from "../../cli/project";
import { findExecutable } from "../../cli/system/executables";
import { Lifetime } from "../../cli/system/lifetime";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { installation } from "../support/beandeck";

export { expect };

export const test = base.extend({
  /** The description of a running demo, which starts when a test first asks for it. */
  demo: [
    async ({ browserName: _ }, use) => {
      const demo = await installation();
      try {
        await demo.start("demo");
        await use(JSON.parse(readFileSync(join(demo.dataDir, "demo.json"), "utf8")));
      } finally {
        await demo.remove();
      }
    },
    { scope: "worker", timeout: 300_000 },
  ],
  /** A scratch folder, and a way to run a server that ends with the test. */
  servers: async ({ browserName: _ }, use) => {
    const lifetime = new Lifetime();
    const directory = scratchDirectory(lifetime);
    const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
    const start = (name, args) =>
      supervisor.start({ name, command: tool(name), args, log: test.info().outputPath(`${name}.log`) });
    await use({ directory, start, lifetime });
    await lifetime.end();
  },
});

export function tool(name) {
  // Debian keeps nginx off an ordinary user's PATH.
  const found = findExecutable(name, [process.env.PATH, "/usr/sbin"].join(delimiter));
  if (!found)
    throw new Error(`${name} is not installed. On Debian: apt install nginx prometheus victoria-metrics openssl`);
  return found;
}

/** A file from deploy/, with only those values changed that a user would change. */
export function adapted(name, replacements) {
  return Object.entries(replacements).reduce(
    (text, [example, own]) => {
      expect(text).toContain(example);
      return text.replaceAll(example, own);
    },
    readFileSync(inProject("deploy", name), "utf8"),
  );
}

export function bearer(token) {
  return { authorization: `Bearer ${token}` };
}
