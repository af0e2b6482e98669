import { distinct, groupBy, sum } from "@/lib/base/values/collections";
import { counted, listed } from "@/lib/base/values/words";
import type { OnNode } from "@/lib/engine/fleet/combine";
import type { Finding } from "@/lib/services/findings/finding";
import type { TokenService } from "./probe";

/** While such tokens are issued, the connector reads one back every minute. */
const FORGOTTEN_AFTER_MS = 3_600_000;

/** One for each class that the server's JDBC store writes and then refuses to deserialize. */
export function unreadableFindings(services: OnNode<TokenService>[]): Finding[] {
  const faults = services.flatMap(({ node, unreadableClasses }) =>
    unreadableClasses.filter(({ ageMs }) => ageMs < FORGOTTEN_AFTER_MS).map((fault) => ({ ...fault, node })),
  );
  return groupBy(faults, ({ className }) => className ?? "").map((same) => {
    const [{ className }] = same;
    const failures = counted(
      sum(same, (each) => each.failures),
      "read",
    );
    const { advice, snippet } = fixFor(className);
    return {
      kind: "tokens.store-unreadable",
      severity: "critical",
      title: `The server stores authorizations that it cannot read back${className ? `, because of ${className}` : ""}`,
      evidence: `Introspection, refresh, the code exchange and the client's own revocation answer 500 for them. ${failures} failed on ${listed(distinct(same.map(({ node }) => node)))}. ${advice}`,
      subject: { className: className ?? "unknown" },
      snippet,
    };
  });
}

function fixFor(className: string | null): { advice: string; snippet?: Finding["snippet"] } {
  const inCustomizer = (advice: string, value: string): ReturnType<typeof fixFor> => ({
    advice,
    snippet: { label: "In the token customizer", text: `context.getClaims().claim(name, ${value});` },
  });
  if (className === null)
    return {
      advice:
        "Look for a claim, an attribute or a principal of a class that Spring Security's Jackson modules do not cover. The server's log names it.",
    };
  if (/^java\.util\..*Map/.test(className))
    return inCustomizer(
      "A claim holds a map that the store does not allow. Copy it into a LinkedHashMap.",
      "new LinkedHashMap<>(value)",
    );
  if (/^java\.util\..*(List|Set)/.test(className))
    return inCustomizer(
      "A claim holds a collection that the store does not allow. Copy it into an ArrayList.",
      "new ArrayList<>(value)",
    );
  if (className.startsWith("java."))
    return inCustomizer(
      "A claim holds a value that the store does not allow. Write it as a String or an Integer.",
      "String.valueOf(value)",
    );
  const name = className.replaceAll("$", ".");
  return {
    advice:
      "The principal or a claim is of that class. Give it a constructor that Jackson can use, and allow it in the mapper that the store reads with.",
    snippet: {
      label: "Where the JdbcOAuth2AuthorizationService is made",
      text: [
        "// Spring Security 7",
        `var allowed = BasicPolymorphicTypeValidator.builder().allowIfSubType(${name}.class);`,
        "var json = JsonMapper.builder()",
        "    .addModules(SecurityJacksonModules.getModules(getClass().getClassLoader(), allowed))",
        "    .build();",
        "store.setAuthorizationRowMapper(new JsonMapperOAuth2AuthorizationRowMapper(clients, json));",
        "",
        "// With Spring Authorization Server 1.x, annotate the class instead:",
        "// @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)",
      ].join("\n"),
    },
  };
}
