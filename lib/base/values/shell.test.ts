import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { shellWord } from "./shell";

test("a shell reads each text back as one argument, and a plain one needs no quotes", () => {
  const texts = ["shop-1", "my shop", "it's", "$(echo x) `echo y` $HOME", 'a"b\\c;*', "Zürich", ""];
  const printed = execFileSync("sh", ["-c", `printf '%s\\n' ${texts.map(shellWord).join(" ")}`], { encoding: "utf8" });
  expect(printed).toBe(`${texts.join("\n")}\n`);
  expect(shellWord("shop-1")).toBe("shop-1");
});
