import { Command } from "commander";
import { expect, test } from "vitest";
import { actions } from "../../lib/server/features";
import { addRunCommand } from "../commands/run";
import { flagsFor } from "./flags";
import { formatTable } from "./print";

function parsed(kind, ...args) {
  const { input } = actions.find((action) => action.kind === kind);
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const option of flagsFor(input)) command.addOption(option);
  return input.parse(command.parse(args, { from: "user" }).opts());
}

test("every field of every action has a flag", () => {
  const program = new Command();
  addRunCommand(program);
  for (const { kind, input } of actions) {
    const { options } = program.commands[0].commands.find((command) => command.name() === kind);
    expect(
      options.map((option) => option.attributeName()),
      kind,
    ).toEqual(expect.arrayContaining([...Object.keys(input.shape), "dryRun"]));
  }
});

test.each([
  [
    "cache.configure",
    ["--entity", "A", "--type", "SoftWeak", "--size", "5,000", "--expiry", "PT10M"],
    { type: "SOFT_WEAK", size: 5000, expiry: "10m" },
  ],
  [
    "cache.configure",
    ["--entity", "A", "--always-refresh", "--disable-hits", "No"],
    { alwaysRefresh: true, disableHits: false },
  ],
  ["cache.refresh", ["--entity", "A", "--id", "9007199254740993"], { id: "9007199254740993" }],
  ["cache.verify", ["--entity", "A", "--repair"], { repair: true }],
  ["claim-rules.set", ["--rules", "[]", "--based-on", "3"], { rules: [], basedOn: 3 }],
])("%s %j", (kind, args, input) => {
  expect(parsed(kind, ...args)).toMatchObject(input);
});

test("a JVM's text cannot steer the terminal", () => {
  expect(formatTable(["a\u001b[2J\nb"], [{ header: "name", cell: String }])).toBe("NAME\na\\u001b[2J\\u000ab");
});
