import type { Command } from "commander";
import type { ApiRequest, ApiResponse, ApiRoute } from "../../lib/api";
import { Problem } from "../../lib/base/http/problem";
import { addressOf } from "../../lib/base/http/route";
import { parseHttpUrl } from "../../lib/base/values/address";
import { runningDemo } from "../demo/control";
import { dataDirectory, readSettings } from "../serve/settings";
import { Failure, messageOf } from "../system/failure";

export interface ConsoleAccess {
  url: string;
  apiToken: string;
}

export interface ConsoleOptions {
  url?: string | undefined;
}

/** Longer than an action can take: the wait for other actions, the write and the read-back. */
const TIMEOUT_MS = 120_000;

export function withConsoleOptions(command: Command): Command {
  return command.option("--url <address>", "the console (BEANDECK_URL); its API token is read from BEANDECK_TOKEN");
}

/** There is no flag for the token, as any user can read a command line. A running demo's is used only for that demo. */
export function findConsole({ url: flag }: ConsoleOptions, env = process.env): ConsoleAccess {
  const typed = flag ?? (env.BEANDECK_URL || undefined);
  const url =
    typed &&
    parseHttpUrl(typed, "http://host:3000").match(
      ({ origin }) => origin,
      (cause) => {
        throw new Failure(`The console's address ${cause}.`);
      },
    );
  const apiToken = env.BEANDECK_TOKEN?.trim();
  if (apiToken && url) return { url, apiToken };
  const demo = demoAccess(env);
  if (apiToken) return { url: demo?.url ?? readSettings(env).url, apiToken };
  if (demo && (url ?? demo.url) === demo.url) return demo;
  throw new Failure("Set BEANDECK_TOKEN to an API token. An admin creates one on the console's Access page.");
}

function demoAccess(env: NodeJS.ProcessEnv): ConsoleAccess | undefined {
  try {
    return runningDemo(dataDirectory(env)).console;
  } catch {
    return undefined;
  }
}

export async function callConsole<R extends ApiRoute>(
  { url, apiToken }: ConsoleAccess,
  route: R,
  request: ApiRequest<R>,
  headers: Record<string, string> = {},
): Promise<ApiResponse<R>> {
  if (!/^[!-~]+$/.test(apiToken)) throw new Failure("BEANDECK_TOKEN holds characters that no API token has.");
  const { method, path, body } = addressOf(route, request);
  const response = await fetch(url + path, {
    method,
    headers: { authorization: `Bearer ${apiToken}`, "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => {
    const refused = (error.cause as NodeJS.ErrnoException | undefined)?.code === "ECONNREFUSED";
    const unsure = method === "GET" || refused ? "" : " If the request arrived, the audit log shows what became of it.";
    throw new Failure(`The console at ${url} did not answer: ${messageOf(error.cause ?? error)}.${unsure}`);
  });
  const json: unknown = await response.json().catch(() => undefined);
  if (response.ok && json !== undefined) return json as ApiResponse<R>;
  const detail = Problem.safeParse(json).data?.detail;
  if (detail && response.status === 401) throw new Failure(`BEANDECK_TOKEN is not a valid API token of ${url}.`);
  throw new Failure(detail ?? `${url} answered with status ${response.status}, and not as a Beandeck console.`);
}
