import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { err, ok, type Result } from "neverthrow";
import { serverAccount } from "./account";

export interface Programs {
  /** Holds `initdb` and `postgres`. */
  folder: string;
  major: number;
}

/** Where packages put each version, off the PATH: Debian's, the PostgreSQL project's RPMs, and Homebrew's. */
const PACKAGE_FOLDERS: [parent: string, name: RegExp][] = [
  ["/usr/lib/postgresql", /^\d+$/],
  ["/usr", /^pgsql-\d+$/],
  ["/opt/homebrew/opt", /^postgresql(@\d+)?$/],
  ["/usr/local/opt", /^postgresql(@\d+)?$/],
  ["/home/linuxbrew/.linuxbrew/opt", /^postgresql(@\d+)?$/],
];

/** The servers on this machine that can be run, newest first. */
export function installedServers(
  env: Record<string, string | undefined>,
  packageFolders: typeof PACKAGE_FOLDERS = PACKAGE_FOLDERS,
): Programs[] {
  const folders = [
    ...(env.PATH ?? "").split(delimiter).filter(Boolean),
    ...(env.CONDA_PREFIX ? [join(env.CONDA_PREFIX, "bin")] : []),
    ...packageFolders.flatMap(([parent, name]) =>
      namesIn(parent)
        .filter((entry) => name.test(entry))
        .map((entry) => join(parent, entry, "bin")),
    ),
  ];
  // A package of the client alone has `initdb` at most.
  const complete = folders
    .filter((folder) => existsSync(resolve(folder, "postgres")))
    .map((folder) => dirname(realpathSync(resolve(folder, "postgres"))))
    .filter((folder) => existsSync(join(folder, "initdb")));
  return [...new Set(complete)]
    .flatMap((folder) =>
      programsIn(folder).match(
        (programs) => [programs],
        () => [],
      ),
    )
    .sort((one, other) => other.major - one.major);
}

/** Asks as the account that would run the server, which may be unable to enter the folder. The error is the cause. */
export function programsIn(folder: string): Result<Programs, string> {
  const options = { ...serverAccount, cwd: "/", encoding: "utf8", timeout: 30_000 } as const;
  const asked = spawnSync(join(folder, "postgres"), ["--version"], options);
  const major = /\(PostgreSQL\) (\d+)/.exec(asked.stdout ?? "")?.[1];
  return major ? ok({ folder, major: Number(major) }) : err(asked.error?.message ?? asked.stderr);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
