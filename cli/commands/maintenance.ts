import { type Command, InvalidArgumentError } from "commander";
import { withConnection } from "../database/connect";
import { requireMigrated } from "../database/migrate";
import { verifyAudit } from "../maintenance/audit-chain";
import { sharedDatabase } from "../maintenance/database";
import { resetPassword } from "../maintenance/password";
import { rotateKey } from "../maintenance/rotate-key";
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
    .option("--without-key", "leave out secret.key, which decrypts the stored passwords")
    .addHelpText("after", help('beandeck backup "beandeck-$(date +%F).gz"', "beandeck backup --without-key offsite.gz"))
    .action((file: string, options) => report((settings, lifetime) => takeBackup(settings, lifetime, file, options)));

  program
    .command("restore")
    .description("load a backup, while the console is stopped")
    .argument("<file>")
    .option("--replace", "replace the data that is there, after backing it up")
    .option("--without-key", "keep the current key, even if it cannot decrypt the backup's stored passwords")
    .addHelpText("after", help("beandeck restore monday.gz", "beandeck restore --replace monday.gz"))
    .action((file: string, options) =>
      report((settings, lifetime) => restoreBackup(settings, lifetime, file, options)),
    );

  program
    .command("rotate-key")
    .description("encrypt the stored secrets with a new key, while every console is stopped")
    .addHelpText(
      "after",
      help("beandeck rotate-key", "BEANDECK_SECRET=$OLD BEANDECK_NEW_SECRET=$NEW beandeck rotate-key"),
    )
    .action(() =>
      report((settings, lifetime) => rotateKey(settings, lifetime, process.env.BEANDECK_NEW_SECRET || undefined)),
    );

  program
    .command("audit")
    .description("check the audit log")
    .command("verify")
    .description("find a row of the audit log that was edited or removed")
    .option("--head <hash>", "the head that an earlier run printed, which the chain must still pass through", parseHead)
    .addHelpText("after", help("beandeck audit verify", 'beandeck audit verify --head "$(cat last-head)"'))
    .action(({ head }: { head?: string }) =>
      report(async (settings, lifetime) =>
        withConnection(await sharedDatabase(settings, lifetime), async (client) => {
          await requireMigrated(client);
          return verifyAudit(client, head);
        }),
      ),
    );
}

function parseHead(typed: string): string {
  const head = typed.trim().toLowerCase();
  if (/^[\da-f]{64}$/.test(head)) return head;
  throw new InvalidArgumentError("A head is 64 hexadecimal digits.");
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
