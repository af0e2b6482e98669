import { execFile } from "node:child_process";
import { chownSync, copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { projectRoot } from "../../cli/project";
import { reservePort } from "../../cli/system/ports";

const NOBODY = 65534;

/** Without what `npm run` adds, which would hand the checkout's .npmrc to every npm below it. */
const outsideNpm = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/.test(name)));

function run(cwd, command, args, env = {}) {
  return promisify(execFile)(command, args, { cwd, env: { ...outsideNpm, ...env }, maxBuffer: Infinity });
}

async function install(directory, args, env = {}) {
  mkdirSync(directory);
  await run(directory, "npm", ["install", "--prefix", directory, "--no-audit", "--prefer-offline", ...args], env);
  // Open to the ordinary user whatever the umask, and as read-only as a package can be.
  await run(directory, "chmod", ["-R", "a+rX,a-w", "."]);
}

/** Each way of installing answers the path of the command. */
export const INSTALLS = {
  async "a tarball"(scratch) {
    await run(projectRoot, "npm", ["pack", "--pack-destination", scratch]);
    const tarball = readdirSync(scratch).find((name) => name.endsWith(".tgz"));
    await install(join(scratch, "tarball"), ["--global", "--ignore-scripts", join(scratch, tarball)]);
    return join(scratch, "tarball/bin/beandeck");
  },

  async "a git URL"(scratch) {
    // A repository of the working tree, so that what is tested need not be committed.
    const repository = join(scratch, "beandeck.git");
    const identity = ["-c", "user.name=test", "-c", "user.email=test@example.test", "-c", "commit.gpgsign=false"];
    const git = (...args) =>
      run(projectRoot, "git", [`--git-dir=${repository}`, "--work-tree=.", ...identity, ...args]);
    await run(scratch, "git", ["init", "--bare", repository]);
    await git("add", "--all");
    await git("commit", "--message=The working tree");
    // An older npm runs Prisma's install script, whose download the build must not come to depend on.
    const noEngines = {
      XDG_CACHE_HOME: join(scratch, "cache"),
      PRISMA_ENGINES_MIRROR: `http://127.0.0.1:${await reservePort()}`,
    };
    await install(join(scratch, "git"), [`git+file://${repository}`], noEngines);
    return join(scratch, "git/node_modules/.bin/beandeck");
  },
};

export async function removeInstalls(scratch) {
  await run(scratch, "chmod", ["-R", "u+w", "."]);
  await run(projectRoot, "rm", ["-rf", scratch]);
}

/** Only root can become another user. */
export const USERS =
  process.getuid() === 0 ? { "an ordinary user": NOBODY, root: 0 } : { "the current user": undefined };

/** A user whose home is new, but for the caller's Maven settings: they may name the way to Maven Central. */
export function account(scratch, uid) {
  const home = join(scratch, `home-${uid}`);
  const [ownSettings, settings] = [homedir(), home].map((each) => join(each, ".m2", "settings.xml"));
  if (!existsSync(home)) {
    mkdirSync(join(home, ".m2"), { recursive: true, mode: 0o700 });
    if (existsSync(ownSettings)) copyFileSync(ownSettings, settings);
    if (uid) for (const path of [home, join(home, ".m2"), settings].filter(existsSync)) chownSync(path, uid, uid);
  }
  // Java takes the home from the list of users, not from HOME.
  const MAVEN_OPTS = `${process.env.MAVEN_OPTS ?? ""} -Duser.home=${home}`;
  return { home, env: { HOME: home, XDG_CACHE_HOME: "", MAVEN_OPTS }, options: { uid, gid: uid, cwd: home } };
}
