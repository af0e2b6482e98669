import type { ReactNode } from "react";
import { Notice, ToneIcon } from "@/components/ui/status";
import type { ConnectionTest } from "@/lib/services/nodes/connection-test";
import { AttachSetup, ListenerSetup } from "./setup";

export function ConnectionReport({ test }: { test: ConnectionTest }): ReactNode {
  if (!test.reachable) {
    return <Notice tone="bad">{test.cause}</Notice>;
  }
  const found = (name: string): boolean => test.subjects.some((subject) => subject.name === name && subject.found);
  return (
    <div className="flex flex-col gap-2">
      <Notice tone="good">Connected to Jolokia {test.agent}.</Notice>
      <ul aria-label="What the JVM reports" className="flex flex-col gap-1 px-3">
        {test.subjects.map(({ name, title, found, detail }) => (
          <li key={name} className="flex flex-wrap gap-x-2">
            <ToneIcon tone={found ? "good" : "neutral"} />
            <span className="w-36 shrink-0">{title}</span>
            <span className="wrap-anywhere grow basis-full pl-6 text-muted sm:basis-0 sm:pl-0">{detail}</span>
          </li>
        ))}
      </ul>
      <div className="flex flex-col gap-2 text-muted empty:hidden">
        {!found("caches") && !found("tokens") && <AttachSetup />}
        {found("caches") && !found("notifications") && <ListenerSetup />}
      </div>
    </div>
  );
}
