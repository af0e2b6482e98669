import { type MemberPattern, parseMemberPatterns } from "@/lib/base/jolokia/member-pattern";
import type { ObjectName } from "@/lib/base/jolokia/object-name";
import { isSecretName } from "@/lib/base/values/secrets";
import { isNumeric } from "./java-type";
import { formatName } from "./name";
import type { Off } from "./off";

// No list of dangerous operations could be complete, so a write or an operation is off unless it is known to be
// harmless or has been allowed. The list of dangerous ones only keeps a wildcard from allowing them by accident.

const HARMLESS = patterns(`
  java.lang:*#Verbose; java.lang:type=Memory#gc
  java.lang:type=MemoryPool,*#resetPeakUsage; java.lang:type=MemoryPool,*#*Threshold
  java.lang:type=Threading#*
  java.util.logging:type=Logging#*
  com.sun.management:type=HotSpotDiagnostic#getVMOption
  com.zaxxer.hikari:*#softEvictConnections; com.zaxxer.hikari:*#*Timeout
  com.zaxxer.hikari:*#MaxLifetime; com.zaxxer.hikari:*#LeakDetectionThreshold
  TopLink:*#getNumberOf*; TopLink:*#get*SizeForPool; TopLink:*#clearStatementCache
`);

const DANGEROUS: [because: string, members: MemberPattern[]][] = [
  [
    "It can run code, or read or write files",
    inAnySpelling(`
      com.sun.management:*#*; jdk.management*:*#*; *:type=MLet,*#*; *:*#getMBeansFromURL; *:*#addURL
      *:*#reload*; *:*#*ConfigLocation*; *:*#*ConfigText*; Catalina:*#*; Tomcat:*#*; Users:*#*
    `),
  ],
  [
    "It administers the server or its agent",
    inAnySpelling("amx*:*#*; jolokia:*#*; jmx4perl:*#*; JMImplementation:*#*"),
  ],
  ["It can reveal entities' data, or bypass the console's own actions", inAnySpelling("TopLink:*#*; beandeck:*#*")],
];

const HOLD_SECRETS = inAnySpelling(`
  *:*#*SystemPropert*; *:*#InputArguments; *:*#*JvmOptions*; *:*#*Environment*; *:*#*CommandLine*
  *:*#*ConfigText*; amx:type=*property,*#Value; jboss.as*:system-property=*,*#value; jolokia:*#*
`);

const HOLDS_A_SECRET = "It may hold a secret";

export class Policy {
  readonly #allowed: readonly MemberPattern[];

  constructor(allowed: readonly MemberPattern[]) {
    this.#allowed = allowed;
  }

  /** Even when it is allowed, only an admin reads a secret. */
  onReading(name: ObjectName, attribute: string, type: string, reader: { admin: boolean }): Off | undefined {
    if (!holdsSecret(name, attribute, type)) return undefined;
    if (!this.#allowsByName(name, attribute)) return off(name, attribute, HOLDS_A_SECRET);
    return reader.admin ? undefined : off(name, attribute, `${HOLDS_A_SECRET}, and so is for admins alone`);
  }

  /** Of writing an attribute of this type, or with no type, of invoking an operation. */
  onChanging(name: ObjectName, member: string, type?: string): Off | undefined {
    if (this.#allowsByName(name, member) || matches(HARMLESS, name, member)) return undefined;
    const danger = DANGEROUS.find(([, members]) => matches(members, name, member))?.[0];
    const secret = type === undefined ? isSecretName(member) : holdsSecret(name, member, type);
    if (danger || secret) return off(name, member, danger ?? HOLDS_A_SECRET);
    return matches(this.#allowed, name, member)
      ? undefined
      : off(name, member, "The console does not know what it does");
  }

  #allowsByName(name: ObjectName, member: string): boolean {
    return this.#allowed.some((pattern) => pattern.exact && pattern.matches(name, member));
  }
}

/** Actions are handed no settings, so the feature reads its one itself. The console has checked it at its start. */
export function configuredPolicy(): Policy {
  return new Policy(parseMemberPatterns(process.env.BEANDECK_MBEAN_ALLOW ?? "").unwrapOr([]));
}

export function isHarmless(name: ObjectName, member: string): boolean {
  return matches(HARMLESS, name, member);
}

export function holdsSecret(name: ObjectName, attribute: string, type: string): boolean {
  if (isSecretName(attribute) || matches(HOLD_SECRETS, name, attribute)) return true;
  // A bean named after a secret keeps it under a plain name, such as Value.
  return isSecretName(formatName(name)) && !isNumeric(type) && type !== "boolean";
}

function off(name: ObjectName, member: string, because: string): Off {
  // A semicolon would end the pattern.
  return { because, allowWith: `${formatName(name).replaceAll(";", "?")}#${member}` };
}

function matches(list: readonly MemberPattern[], name: ObjectName, member: string): boolean {
  return list.some((pattern) => pattern.matches(name, member));
}

function patterns(text: string): MemberPattern[] {
  return parseMemberPatterns(text)._unsafeUnwrap();
}

/** For what is kept off, since servers differ: the JDK's `SystemProperties` is WildFly's `systemProperties`. */
function inAnySpelling(text: string): MemberPattern[] {
  return parseMemberPatterns(text, "any")._unsafeUnwrap();
}
