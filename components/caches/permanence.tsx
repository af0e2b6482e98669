import type { ReactNode } from "react";
import { Panel, Stack } from "@/components/ui/layout";
import { Code, Snippet } from "@/components/ui/snippet";
import { cacheAnnotation, cacheProperties, type Permanent, permanenceCaveats } from "@/lib/features/caches/permanent";
import type { CacheSettings } from "@/lib/features/caches/settings";
import { caffeineRegion } from "@/lib/features/caches/store";

// How the application itself can be given a cache's present settings.

export function Permanence(settings: CacheSettings & Permanent): ReactNode {
  // A subclass may not have @Cache of its own.
  const owner = { ...settings, entity: settings.root };
  return (
    <Steps>
      <p>
        To have these settings without the console, annotate {owner.entity}, from{" "}
        <Code>org.eclipse.persistence.annotations</Code>:
      </p>
      <Snippet label="the annotation">{cacheAnnotation(owner)}</Snippet>
      <p>
        Or set these in <Code>persistence.xml</Code>, where they win over the annotation:
      </p>
      <Snippet label="the properties">{cacheProperties(owner)}</Snippet>
      {permanenceCaveats(owner).map((caveat) => (
        <p key={caveat}>{caveat}</p>
      ))}
    </Steps>
  );
}

export function StorePermanence({
  store,
  region,
  ...settings
}: CacheSettings & Permanent & { store: string }): ReactNode {
  if (!region) {
    return (
      <Steps>
        <p>
          To cache {settings.entity}, give the unit a cache provider, and annotate it from{" "}
          <Code>org.hibernate.annotations</Code>:
        </p>
        <Snippet label="the annotation">@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)</Snippet>
      </Steps>
    );
  }
  return (
    <Steps>
      {store === "Caffeine" ? (
        <>
          <p>
            To have these settings without the console, and to be able to change both live, put this in{" "}
            <Code>application.conf</Code>:
          </p>
          <Snippet label="the region">{caffeineRegion(region, settings)}</Snippet>
        </>
      ) : (
        <p>
          The settings are those of the region <Code>{region}</Code> in {store}'s own configuration.
        </p>
      )}
    </Steps>
  );
}

function Steps({ children }: { children: ReactNode }): ReactNode {
  return (
    <Stack>
      <Panel title="Make it permanent">
        <div className="flex flex-col gap-3 p-4 text-muted">{children}</div>
      </Panel>
    </Stack>
  );
}
