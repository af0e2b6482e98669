import { err, ok, Result } from "neverthrow";
import { type ObjectName, parseObjectName } from "./object-name";

/** An ObjectName pattern, `#`, and the name of an attribute or an operation: `com.acme:type=Jobs,*#pause*`. */
export interface MemberPattern {
  /** Whether the member is named outright, with no wildcard. */
  exact: boolean;
  matches(name: ObjectName, member: string): boolean;
}

/** `any` ignores letter case, and the separators in a member's name: `InputArguments` then matches `input-arguments`. */
type Spelling = "exact" | "any";

/** Reads patterns that have a semicolon or a line break between them. */
export function parseMemberPatterns(text: string, spelling: Spelling = "exact"): Result<MemberPattern[], string> {
  const entries = text.split(/[;\n]/).map((entry) => entry.trim());
  return Result.combine(entries.filter(Boolean).map((entry) => parseMemberPattern(entry, spelling)));
}

function parseMemberPattern(entry: string, spelling: Spelling): Result<MemberPattern, string> {
  const [, beans = "", member = ""] = /^(.+)#([\w$.*?-]+)$/s.exec(entry) ?? [];
  const otherKeysAllowed = /[:,]\*$/.test(beans);
  const wanted = /^[^:]+:\*$/.test(beans)
    ? { domain: beans.slice(0, -2), keys: {} }
    : parseObjectName(beans.replace(/,\*$/, ""));
  if (!wanted) return err(`"${entry}" is not an MBean pattern, # and a member, such as com.acme:type=Jobs,*#pause`);

  const domain = glob(wanted.domain, spelling);
  const keys = Object.entries<string>(wanted.keys).map(([key, value]) => ({ key, value: glob(value, spelling) }));
  const plain = (name: string): string => (spelling === "any" ? name.replace(/[._-]/g, "") : name);
  const members = glob(plain(member), spelling);
  return ok({
    exact: !/[*?]/.test(member),
    matches: (name, candidate) =>
      members.test(plain(candidate)) &&
      domain.test(name.domain) &&
      (otherKeysAllowed || Object.keys(name.keys).length === keys.length) &&
      keys.every(({ key, value }) => Object.hasOwn(name.keys, key) && value.test(name.keys[key] ?? "")),
  });
}

function glob(pattern: string, spelling: Spelling): RegExp {
  const literal = pattern.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("?", ".").replace(/\*+/g, ".*")}$`, spelling === "any" ? "is" : "s");
}
