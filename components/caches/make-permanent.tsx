import type { ReactNode } from "react";
import { Fragment } from "react";
import { Panel, Stack } from "@/components/ui/layout";
import { Code, Snippet } from "@/components/ui/snippet";
import {
  cacheAnnotation,
  cacheProperties,
  type Permanent,
  permanenceCaveats,
} from "@/lib/features/caches/actions/permanent-configuration";
import type { CacheSettings } from "@/lib/features/caches/model/settings";
import { cachingAnnotation, configurationSteps } from "@/lib/features/caches/providers/store-configuration";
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
        <p>To cache {settings.entity}, annotate it:</p>
        <Snippet label="the annotation">{cachingAnnotation({ store }, 0)}</Snippet>
      </Steps>
    );
  }
  const size = knows(settings, "size") ? settings.size : null;
  const expiryMs = knows(settings, "expiry") ? settings.expiryMs : undefined;
  return (
    <Steps>
      {configurationSteps({ store, region, api: settings.api, size, expiryMs }).map(({ text, code }) => (
        <Fragment key={text}>
          <p className="wrap-anywhere">{text}</p>
          {code && <Snippet label={code.label}>{code.text}</Snippet>}
        </Fragment>
      ))}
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
