"use client";

import { Command } from "cmdk";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import type { App } from "@/lib/core/fleet/app-endpoints";
import { appHref, CONSOLE_PAGES, cacheHref, OVERVIEW, sectionsOf } from "./links";

const GROUP =
  "**:[[cmdk-group-heading]]:px-2 **:[[cmdk-group-heading]]:py-1.5 **:[[cmdk-group-heading]]:text-muted **:[[cmdk-group-heading]]:text-xs";

export default function CommandMenu({ onClose }: { onClose(): void }): ReactNode {
  const apps = useApi("GET /apps", {}).data?.items ?? [];
  const router = useRouter();

  function go(href: string): void {
    onClose();
    router.push(href);
  }

  return (
    <Command.Dialog
      open
      onOpenChange={onClose}
      label="Go to"
      overlayClassName="fixed inset-0 z-40 bg-shade"
      contentClassName="fixed inset-x-3 top-[12vh] z-40 mx-auto max-w-lg overflow-hidden rounded-xl border border-edge bg-surface shadow-2xl"
    >
      <Command.Input
        placeholder="Go to a page, an app or an entity"
        className="h-11 w-full border-b px-4 outline-none placeholder:text-muted"
      />
      <Command.List className={`max-h-80 overflow-y-auto p-2 ${GROUP}`}>
        <Command.Empty className="p-6 text-center text-muted">Nothing has that name.</Command.Empty>
        {apps.map((app) => (
          <AppGroup key={app.name} app={app} go={go} />
        ))}
        <Command.Group heading="Console">
          {[OVERVIEW, ...CONSOLE_PAGES].map(({ href, label }) => (
            <Item key={href} label={label} onSelect={() => go(href)} />
          ))}
        </Command.Group>
      </Command.List>
    </Command.Dialog>
  );
}

function AppGroup({ app, go }: { app: App; go(href: string): void }): ReactNode {
  const caches = useApi("GET /apps/{app}/caches", { app: app.name }).data?.items ?? [];
  return (
    <Command.Group heading={app.name}>
      {[{ label: "Summary", href: appHref(app.name) }, ...sectionsOf(app)].map(({ href, label }) => (
        <Item key={href} label={label} within={app.name} onSelect={() => go(href)} />
      ))}
      {caches.map((cache) => (
        <Item
          key={cacheHref(app.name, cache)}
          label={cache.entity}
          note={`cache in ${cache.unit}`}
          within={app.name}
          onSelect={() => go(cacheHref(app.name, cache))}
        />
      ))}
    </Command.Group>
  );
}

function Item({
  label,
  note = "",
  within = "",
  onSelect,
}: {
  label: string;
  note?: string;
  within?: string;
  onSelect(): void;
}): ReactNode {
  return (
    <Command.Item
      value={`${label} ${within} ${note}`}
      onSelect={onSelect}
      className="flex h-8 cursor-pointer items-center justify-between rounded-md px-2 data-[selected=true]:bg-raised"
    >
      {label}
      <span className="text-muted text-xs">{note}</span>
    </Command.Item>
  );
}
