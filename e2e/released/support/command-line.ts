import type { Argument, Command, Option } from "commander";

export interface CommandShape {
  arguments: { required: boolean; choices: readonly string[] | undefined }[];
  /** Each flag, and whether it takes a value. */
  flags: Record<string, "none" | "optional" | "required">;
  mandatoryFlags: string[];
}

/** What a script can rely on in each command, by the words that call it. */
export function describeCommands(command: Command, words: string = command.name()): Record<string, CommandShape> {
  const flags = command.options.flatMap((option) => namesOf(option).map((name) => [name, valueTakenBy(option)]));
  const shape: CommandShape = {
    arguments: command.registeredArguments.map(({ required, argChoices }: Argument) => ({
      required,
      choices: argChoices,
    })),
    flags: Object.fromEntries(flags),
    mandatoryFlags: command.options.filter(({ mandatory }) => mandatory).flatMap(namesOf),
  };
  const subcommands = command.commands.flatMap((subcommand) =>
    [subcommand.name(), ...subcommand.aliases()].map((name) => describeCommands(subcommand, `${words} ${name}`)),
  );
  return Object.assign({ [words]: shape }, ...subcommands);
}

function namesOf({ long, short }: Option): string[] {
  return [long, short].filter((name) => name !== undefined);
}

function valueTakenBy({ required, optional }: Option): CommandShape["flags"][string] {
  if (required) return "required";
  return optional ? "optional" : "none";
}
