import type { Command } from "commander";
import { sharedDatabase } from "../maintenance/database";
import { resetPassword } from "../maintenance/password";
import { restoreBackup, takeBackup } from "../maintenance/tasks";
import { ADMIN_EMAIL } from "../serve/console";
import { readSettings, type Settings } from "../serve/settings";
import { type Lifetime, runTask } from "../system/lifetime";

/** The commands that go to the database itself, and so need no sign-in. */
export function addMaintenanceCommands(program: Command): void {
  program
    .command("reset-password")
    .description("give an admin, or any other user, a new password")
    .argument("[email]", "whose", (email) => email.trim().toLowerCase(), ADMIN_EMAIL)
    .addHelpText("after", help("beandeck reset-password", "beandeck reset-password ops@example.com"))
    .action((email: string) =>
      report(async (settings, lifetime) => {
        const password = await resetPassword(await sharedDatabase(settings, lifetime), email);
        return [`Email     ${email}`, `Password  ${password}`];
      }),
    );

  program
    .command("backup")
    .description("write the console's data to a file, while it runs or not")
    .argument("<file>")
    .option("--without-key", "leave out secret.key, which opens the stored passwords")
    .addHelpText("after", help('beandeck backup "beandeck-$(date +%F).gz"', "beandeck backup --without-key offsite.gz"))
    .action((file: string, options) => report((settings, lifetime) => takeBackup(settings, lifetime, file, options)));

  program
    .command("restore")
    .description("load a backup, while the console is stopped")
    .argument("<file>")
    .option("--replace", "replace the data that is there, after backing it up")
    .option("--without-key", "keep the present key, even if it does not open the backup's stored passwords")
    .addHelpText("after", help("beandeck restore monday.gz", "beandeck restore --replace monday.gz"))
    .action((file: string, options) =>
      report((settings, lifetime) => restoreBackup(settings, lifetime, file, options)),
    );
}

function help(...examples: string[]): string {
  return `
Run it as the console's user, with the same BEANDECK_DATA_DIR, DATABASE_URL and BEANDECK_SECRET.

Examples:
  ${examples.join("\n  ")}`;
}

function report(task: (settings: Settings, lifetime: Lifetime) => Promise<string[]>): Promise<never> {
  return runTask(async (lifetime) => console.log((await task(readSettings(), lifetime)).join("\n")));
}
