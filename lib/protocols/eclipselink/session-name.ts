import { groupBy } from "@/lib/base/values/collections";
import { maskSecrets } from "@/lib/base/values/secrets";

// Unless it is given one, EclipseLink names a session `<root URL>_<unit>`, followed by its connection properties.
// The URL can change at every start and the properties can hold a password, so neither may name a unit in the console.

const CONNECTION_PROPERTIES =
  /_(?:transactionType|jtaDataSource|nonJtaDataSource|url|user|connection-spec|connection-factory|connector)=.*$/s;
const ROOT_AND_UNIT = /^(.*\w:.*(?:\/|\.[jwe]ar))_(.+)$/s;

/** Where servers put an application's name in the path that they unpack it to, most telling first. */
const APPLICATION = [/\/(?:applications|_WL_user)\/([^/]+)\//, /([^/]+?)(?:\.war)?!?\/WEB-INF\//, /([^/]+)\.[jwe]ar\b/];

interface SessionName {
  unit: string;
  application: string | undefined;
}

function parse(sessionName: string): SessionName {
  const name = sessionName.replace(CONNECTION_PROPERTIES, "");
  const [, root = "", unit = name.replace(/^\//, "")] = ROOT_AND_UNIT.exec(name) ?? [];
  return { unit: maskSecrets(unit), application: APPLICATION.map((place) => place.exec(root)?.[1]).find(Boolean) };
}

/**
 * A name for each session that outlasts a restart: the unit's, with the application's before it where two share one.
 * `taken` are names that other units of the JVM have.
 */
export function unitNames(sessionNames: readonly string[], taken: readonly string[] = []): Map<string, string> {
  const sessions = sessionNames.toSorted().map((session) => ({ session, ...parse(session) }));
  const qualified = groupBy(sessions, ({ unit }) => unit).flatMap((namesakes) =>
    namesakes.map(({ session, unit, application }) => {
      const clashes = namesakes.length > 1 || taken.includes(unit);
      return { session, name: clashes && application ? `${application}/${unit}` : unit };
    }),
  );
  return new Map(
    groupBy(qualified, ({ name }) => name).flatMap((twins) =>
      twins.map(({ session, name }, index) => {
        const ordinal = index + (taken.includes(name) ? 2 : 1);
        return [session, ordinal === 1 ? name : `${name} (${ordinal})`];
      }),
    ),
  );
}

/** As Java's `String.hashCode`, with which the connector says which session is its own without giving its name away. */
export function hashOf(sessionName: string): number {
  let hash = 0;
  for (let index = 0; index < sessionName.length; index++)
    hash = (Math.imul(hash, 31) + sessionName.charCodeAt(index)) | 0;
  return hash;
}
