import type { ReactNode } from "react";
import { Panel, Stack } from "@/components/ui/layout";
import { Code, Snippet } from "@/components/ui/snippet";
import {
  cacheAnnotation,
  cacheProperties,
  type Permanent,
  permanenceCaveats,
} from "@/lib/features/caches/actions/permanent-configuration";
import type { CacheSettings } from "@/lib/features/caches/model/settings";
import { caffeineRegion, ehcacheHeap } from "@/lib/features/caches/providers/cache-store";
import { knows, type UnknownField } from "@/lib/protocols/connector/unknown-fields";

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
}: CacheSettings & Permanent & { store: string; unknown: UnknownField[] }): ReactNode {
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
  if (store === "Ehcache" && knows(settings, "size")) {
    const { xml, java } = ehcacheHeap(settings);
    return (
      <Steps>
        <p>
          {settings.type === "FULL"
            ? "To give it a limit that can be changed live"
            : "To have this size without the console"}
          , put this in the cache <Code>{region}</Code> of <Code>ehcache.xml</Code>:
        </p>
        <Snippet label="the XML">{xml}</Snippet>
        <p>Or, if the application creates the cache in code, give it these resource pools:</p>
        <Snippet label="the Java">{java}</Snippet>
        <p>Its expiry is set in the same place, and takes effect at the next start.</p>
      </Steps>
    );
  }
  return (
    <Steps>
      {store === "Caffeine" && knows(settings, "size") && knows(settings, "expiry") ? (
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
