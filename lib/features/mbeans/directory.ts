import { err, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { readCollectionLimit } from "@/lib/base/jolokia/collection-limit";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { type ObjectName, parseObjectName } from "@/lib/base/jolokia/object-name";
import { groupBy } from "@/lib/base/values/collections";
import { unitNames } from "@/lib/protocols/eclipselink/session-name";
import { formatName, maskName } from "./name";

/** An MBean under both its names. */
export interface Located {
  /** What the console shows and stores. */
  mbean: string;
  name: ObjectName;
  /** What the JVM calls it. It can hold a password, and so goes nowhere but back to that JVM. */
  real: string;
}

const ECLIPSELINK = "TopLink";
const SESSION_IN_NAME = /(?<=^Session\().*(?=\)$)|(?<=^Development-).*/s;

export const Listing = z.object({
  names: z.array(z.string()),
  cutAt: z
    .number()
    .optional()
    .describe("The agent's maxCollectionSize, if the list has reached it and so may be partial"),
});

export function listMBeans(jvm: Jvm): Reply<z.infer<typeof Listing>> {
  return ResultAsync.combine([search(jvm, "*:*", true), readCollectionLimit(jvm)]).map(([beans, limit]) => ({
    names: beans.map(({ mbean }) => mbean),
    cutAt: limit !== null && beans.length >= limit ? limit : undefined,
  }));
}

/** Maps a name that the console has shown back to the JVM's. */
export function locate(jvm: Jvm, mbean: string): Reply<Located> {
  const { domain = "" } = parseObjectName(mbean) ?? {};
  return search(jvm, narrowest(mbean, domain), domain === ECLIPSELINK).andThen((found) => {
    const bean = found.find((candidate) => candidate.mbean === mbean);
    return bean ? ok(bean) : err(failure("missing", `There is no MBean ${mbean}.`));
  });
}

/** A pattern for the MBeans that may be shown as `mbean`, which saves a request to the JVM a search of all. */
function narrowest(mbean: string, domain: string): string {
  if (domain === ECLIPSELINK) return `${domain}:*`;
  // Only plain values are sure to be spelt as the JVM spells them, and even those it may have quoted.
  const keys = Object.entries(parseObjectName(mbean)?.keys ?? {});
  const plain = keys.filter(
    ([key, value]) => key !== "duplicate" && /^[\w.-]+$/.test(key) && /^[\w .()/-]+$/.test(value),
  );
  const properties = [...plain.map(([key, value]) => `${key}=*${value}*`), "*"];
  return `${domain.replaceAll("\n", "?")}:${properties.join(",")}`;
}

function search(jvm: Jvm, pattern: string, withSessions: boolean): Reply<Located[]> {
  return ResultAsync.combine([
    jvm.ask({ type: "search", mbean: pattern }, z.array(z.string())),
    withSessions ? readUnitNames(jvm) : okAsync(new Map<string, string>()),
  ]).map(([realNames, units]) => {
    const beans = realNames.toSorted().flatMap((real) => {
      const parsed = parseObjectName(real);
      return parsed ? [located(real, maskName(withUnitName(parsed, units)))] : [];
    });
    // Masking can make two names one.
    return groupBy(beans, ({ mbean }) => mbean).flatMap(([first, ...twins]) => [
      first,
      ...twins.map(({ real, name }, index) =>
        located(real, { ...name, keys: { ...name.keys, duplicate: String(index + 2) } }),
      ),
    ]);
  });
}

function located(real: string, name: ObjectName): Located {
  return { real, name, mbean: formatName(name) };
}

/** The unit's name for each session's, as that is spelt inside the names of its MBeans. */
function readUnitNames(jvm: Jvm): Reply<Map<string, string>> {
  return jvm
    .beans(`${ECLIPSELINK}:Name=Session(*)`, z.object({ SessionName: z.string() }))
    .map((sessions) => {
      const units = unitNames(sessions.map(({ attributes }) => attributes.SessionName));
      return new Map(
        sessions.map(({ name, attributes }) => [
          SESSION_IN_NAME.exec(name.keys.Name ?? "")?.[0] ?? "",
          units.get(attributes.SessionName) ?? "",
        ]),
      );
    })
    .orElse(() => okAsync(new Map<string, string>()));
}

/** A session's name holds a path that differs between nodes and starts, which would make a link or a pin short-lived. */
function withUnitName(name: ObjectName, units: Map<string, string>): ObjectName {
  if (name.domain !== ECLIPSELINK || name.keys.Name === undefined) return name;
  const Name = name.keys.Name.replace(SESSION_IN_NAME, (session) => units.get(session) ?? session);
  return { ...name, keys: { ...name.keys, Name } };
}
