import type { Lifetime } from "../../../cli/system/lifetime";
import { LOOPBACK } from "../../../cli/system/ports";
import { startDns } from "../../support/dns";
import { httpReceiver, smtpReceiver } from "../../support/receivers";
import { forwardingTo, standIn } from "../../support/stand-in";

// A stored secret opens only for the address that it was stored with, so these ports are fixed. They lie below the
// ranges from which other tests and the system pick theirs.
export const AGENT_PORTS = { "shop-1": 19471, "shop-2": 19472, "auth-1": 19473, discovered: 19474, billing: 19475 };
const [WEBHOOK_PORT, SMTP_PORT, DNS_PORT] = [19476, 19477, 19478];

export const DISCOVERED_HOST = "stock.example.test";
export const SECRETS = {
  agent: "agent-password",
  bearer: "agent-token",
  mail: "mail-password",
  manager: "manager-password",
};

/** Runs a server at every address that the recorded console has stored. An agent answers 503 until it has a JVM. */
export async function startSurroundings(lifetime: Lifetime) {
  const jvms: Partial<Record<string, { url: string; authorization: string }>> = {};
  /** The Authorization header that each agent was last sent. */
  const authorizations: Partial<Record<string, string>> = {};
  for (const [name, port] of Object.entries(AGENT_PORTS)) {
    await standIn(
      async (body, authorization) => {
        // The console also asks without credentials, to find out whether the agent is open to all.
        if (authorization) authorizations[name] = authorization;
        const jvm = jvms[name];
        return jvm ? forwardingTo(jvm.url)(body, jvm.authorization) : { status: 503, body: Buffer.alloc(0) };
      },
      lifetime,
      port,
    );
  }

  const webhooks = await httpReceiver(WEBHOOK_PORT);
  lifetime.defer(webhooks.close);
  const smtp = await smtpReceiver(SECRETS.mail, { port: SMTP_PORT });
  lifetime.defer(smtp.close);
  const dns = await startDns(DNS_PORT);
  lifetime.defer(dns.stop);
  dns.zone[DISCOVERED_HOST] = { a: [LOOPBACK] };
  return { jvms, authorizations, webhooks, smtp, dns };
}

export type Surroundings = Awaited<ReturnType<typeof startSurroundings>>;
