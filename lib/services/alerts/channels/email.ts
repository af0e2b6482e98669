import { isIP } from "node:net";
import { err, ok, type Result } from "neverthrow";
import { createTransport, type Transporter } from "nodemailer";
import { allowedAddresses } from "@/lib/base/network/guard";
import { MASK } from "@/lib/base/values/secrets";
import { storable } from "@/lib/base/values/text";
import { clip, headline, type Message, plainBody } from "../message";
import type { ChannelOf } from "./input";

const STEP_TIMEOUT_MS = 10_000;
/** A server that drips its answers trips none of the steps' timeouts. */
const TIMEOUT_MS = 30_000;

export async function sendMail(
  channel: ChannelOf<"email">,
  message: Message,
  link: string,
): Promise<Result<void, string>> {
  const { host, port, from, to } = channel;
  let transport: Transporter | undefined;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`It took more than ${TIMEOUT_MS / 1000} s`)), TIMEOUT_MS);
  });
  try {
    transport = await Promise.race([transportTo(channel), late]);
    const sending = transport.sendMail({
      from: { name: "Beandeck", address: from },
      to,
      subject: headline(message),
      text: `${plainBody(message)}\n\n${link}\n`,
      messageId: `<${message.id}@${from.split("@").at(-1)}>`,
      headers: { "Auto-Submitted": "auto-generated" },
    });
    const { rejected = [] } = await Promise.race([sending, late]);
    // The others have the message, and would get it again at every retry. A test of the channel reports it.
    return message.event === "test" && rejected.length > 0
      ? err(`${host}:${port} refused the recipient ${rejected.join(", ")}.`)
      : ok();
  } catch (error) {
    const cause = withoutPassword(error instanceof Error ? error.message : String(error), channel);
    return err(`Mail through ${host}:${port} failed. ${clip(storable(cause), 300)}`);
  } finally {
    clearTimeout(timer);
    transport?.close();
  }
}

async function transportTo({ host, port, security, user, password }: ChannelOf<"email">): Promise<Transporter> {
  const addresses = await allowedAddresses(host);
  return createTransport({
    // IPv4 first, as the library has it when it resolves a name itself.
    host: addresses.toSorted((one, other) => one.family - other.family)[0]?.address,
    tls: isIP(host) ? {} : { servername: host },
    port,
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    auth: user === undefined ? undefined : { user, pass: password },
    connectionTimeout: STEP_TIMEOUT_MS,
    greetingTimeout: STEP_TIMEOUT_MS,
    socketTimeout: STEP_TIMEOUT_MS,
  });
}

/** A server's refusal may quote what it was sent. */
function withoutPassword(cause: string, { user, password }: ChannelOf<"email">): string {
  if (password === undefined) return cause;
  const encoded = [`\0${user}\0${password}`, password].map((form) => Buffer.from(form).toString("base64"));
  return [...encoded, password].reduce((masked, form) => masked.replaceAll(form, MASK), cause);
}
