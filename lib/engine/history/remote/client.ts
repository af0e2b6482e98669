import { STATUS_CODES } from "node:http";
import { err, ok, type Result } from "neverthrow";
import { Agent, request } from "undici";
import type { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";

const dispatcher = new Agent({ maxResponseSize: 64 * 1024 * 1024, connect: { timeout: 3_000 } });

export interface StoreFailure {
  reason: string;
  status?: number;
}

interface Call {
  url: string;
  headers: Record<string, string>;
  body: string | Uint8Array;
  timeoutMs: number;
}

export async function post(settings: RemoteSettings, call: Call): Promise<Result<string, StoreFailure>> {
  const store = `The history store at ${new URL(call.url).host}`;
  try {
    const { statusCode: status, body } = await request(call.url, {
      dispatcher,
      method: "POST",
      headers: { "user-agent": "Beandeck", ...identification(settings), ...call.headers },
      body: call.body,
      signal: AbortSignal.timeout(call.timeoutMs),
    });
    const text = await body.text();
    if (status < 300) return ok(text);
    // Only these explain the data. Another error page might quote the request's credentials.
    const said = [400, 409, 422].includes(status) ? `: ${text.trim().slice(0, 200)}` : ".";
    return err({ status, reason: `${store} answered ${status} ${STATUS_CODES[status] ?? "Error"}${said}` });
  } catch (error) {
    const { code, name } = error as { code?: unknown; name?: string };
    if (name === "TimeoutError") return err({ reason: `${store} did not answer within ${call.timeoutMs / 1000} s.` });
    return err({ reason: `${store} cannot be reached (${typeof code === "string" ? code : name}).` });
  }
}

function identification({ user, password, token, tenant }: RemoteSettings): Record<string, string> {
  const basic = user && `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
  const authorization = token ? `Bearer ${token}` : basic;
  return {
    ...(authorization && { authorization }),
    ...(tenant && { "x-scope-orgid": tenant, "thanos-tenant": tenant }),
  };
}
