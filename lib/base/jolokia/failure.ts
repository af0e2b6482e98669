import { ForbiddenTarget } from "@/lib/base/network/guard";
import { maskSecrets } from "@/lib/base/values/secrets";
import { storable } from "@/lib/base/values/text";

/**
 * Why a JVM did not give what was asked.
 *
 * - `unreachable`: the request is known not to have run.
 * - `no-answer`: it was sent, and may have run.
 * - `missing`: the MBean, or the subject asked for, is not there.
 * - `unsupported`: this JVM cannot do that at all.
 * - `invalid`: the JVM could, but not with this input.
 * - `refused`: it declined, or threw.
 */
export interface Failure {
  kind: "unreachable" | "no-answer" | "missing" | "unsupported" | "invalid" | "refused";
  reason: string;
}

export function failure(kind: Failure["kind"], reason: string): Failure {
  // A reason may quote the JVM, which may quote a JDBC URL.
  return { kind, reason: storable(maskSecrets(reason)) };
}

export function isUnreachable({ kind }: Failure): boolean {
  return kind === "unreachable" || kind === "no-answer";
}

export const MAX_ANSWER_MB = 16;

const WANTS_CERTIFICATE = "The agent may want a client certificate from a CA that it trusts.";
const TLS_CODE = /CERT|TLS|SSL|^EPROTO$|SELF_SIGNED|UNABLE_TO_VERIFY/;

export function describeNetworkError(error: unknown, address: URL, timeoutMs: number): Failure {
  if (error instanceof ForbiddenTarget) return failure("unreachable", error.message);
  const { code, name, message } = error as { code?: unknown; name?: string; message?: string };
  switch (code) {
    case "ECONNREFUSED":
      return failure(
        "unreachable",
        `Nothing listens at ${address.host}. The JVM is down, or has no Jolokia agent on that port.`,
      );
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return failure("unreachable", `The name ${address.hostname} does not resolve.`);
    case "EHOSTUNREACH":
    case "ENETUNREACH":
    case "UND_ERR_CONNECT_TIMEOUT":
      return failure("unreachable", `${address.host} does not accept a connection. A firewall may be in the way.`);
    case "ERR_SSL_WRONG_VERSION_NUMBER":
    case "ERR_SSL_PACKET_LENGTH_TOO_LONG":
      return failure("unreachable", `${address.host} does not speak TLS. Try http:// instead.`);
    case "UNABLE_TO_VERIFY_LEAF_SIGNATURE":
    case "UNABLE_TO_GET_ISSUER_CERT_LOCALLY":
    case "SELF_SIGNED_CERT_IN_CHAIN":
    case "DEPTH_ZERO_SELF_SIGNED_CERT":
      return failure(
        "unreachable",
        `The certificate of ${address.host} is not from a trusted CA. Give the CA that signed it.`,
      );
    case "ERR_TLS_CERT_ALTNAME_INVALID":
      return failure(
        "unreachable",
        `The certificate of ${address.host} is for another name. Give that as the server name. ${message}`,
      );
    case "ERR_SSL_SSLV3_ALERT_BAD_CERTIFICATE":
    case "ERR_SSL_SSLV3_ALERT_CERTIFICATE_UNKNOWN":
    case "ERR_SSL_TLSV1_ALERT_UNKNOWN_CA":
    case "ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED":
      return failure("unreachable", `${address.host} asks for a client certificate from a CA that it trusts.`);
    case "UND_ERR_RES_EXCEEDED_MAX_SIZE":
      return failure("no-answer", `The answer from ${address.host} is larger than ${MAX_ANSWER_MB} MB.`);
  }
  if (typeof code === "string" && TLS_CODE.test(code)) {
    return failure("unreachable", `The TLS connection to ${address.host} failed: ${message}.`);
  }
  if (name === "TimeoutError") {
    return failure(
      "no-answer",
      `${address.host} did not answer within ${timeoutMs / 1000} s. The JVM may be frozen or overloaded.`,
    );
  }
  if (name === "HTTPParserError") return failure("unreachable", `What listens at ${address.host} does not speak HTTP.`);
  // A server that dislikes a certificate may just close the connection.
  const hint = address.protocol === "https:" ? ` ${WANTS_CERTIFICATE}` : "";
  return failure("no-answer", `The connection to ${address.host} broke before the answer was complete.${hint}`);
}

export function describeHttpStatus(status: number, address: URL, credentials: string | undefined): Failure {
  if (status === 401) {
    const reason = credentials ? `refused the ${credentials}` : "asks for a user name and password, or a token";
    return failure("unreachable", `The agent at ${address.host} ${reason}.`);
  }
  if (status === 403) {
    const hint = address.protocol === "https:" ? ` ${WANTS_CERTIFICATE}` : "";
    return failure("unreachable", `${address.host} forbids this console. Check the agent's access policy.${hint}`);
  }
  if (status === 404 || status === 405) {
    return failure(
      "unreachable",
      `${address.host} has no Jolokia agent at ${address.pathname}. The usual path is /jolokia/, or /actuator/jolokia/ in Spring Boot.`,
    );
  }
  if (status >= 300 && status < 400) {
    return failure(
      "unreachable",
      `${address.host} answers with a redirect, which is never followed. Give the agent's own address.`,
    );
  }
  // A gateway that gives up has already passed the request on.
  return failure("no-answer", `${address.host} answered HTTP ${status} instead of a Jolokia response.`);
}
