import { build } from "esbuild";
import { expect, test } from "vitest";
import { projectRoot } from "../project";

test("the command, with every feature in it for the doctor, runs before the Prisma client is generated", async () => {
  const { metafile } = await build({
    absWorkingDir: projectRoot,
    entryPoints: ["cli/main.ts"],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
    metafile: true,
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain("lib/server/features.ts");
  expect(inputs.filter((input) => input.includes("/generated/"))).toEqual([]);
});
