import { groupBy } from "@/lib/base/values/collections";
import type { Source } from "@/lib/engine/contracts/desired-state";

/** The `<property>` elements of each unit, with what has no property in comments. A data source has no unit. */
export function persistenceXml(sources: (Source & { unit: string | null })[]): string {
  return groupBy(sources, ({ unit }) => JSON.stringify(unit))
    .map((ofUnit) => {
      const [{ unit }] = ofUnit;
      const lines = ofUnit.flatMap(({ properties, notes }) => [...propertyLines(properties), ...notes.map(comment)]);
      if (unit === null) return lines.join("\n");
      const body = lines.map((line) => `    ${line}`).join("\n");
      return `<persistence-unit name="${escapeXml(unit)}">\n  <properties>\n${body}\n  </properties>\n</persistence-unit>`;
    })
    .join("\n\n");
}

export function propertyLines(properties: Source["properties"]): string[] {
  return Object.entries(properties).map(
    ([name, value]) => `<property name="${escapeXml(name)}" value="${escapeXml(String(value))}"/>`,
  );
}

/** Two hyphens in a row would end it. */
function comment(note: string): string {
  return `<!-- ${note.replace(/-(?=-)/g, "- ")} -->`;
}

function escapeXml(text: string): string {
  return text.replace(/[<&"]/g, (char) => `&#${char.charCodeAt(0)};`);
}
