"use client";

import { Command as Menu } from "cmdk";
import { usePathname, useRouter } from "next/navigation";
import { Fragment, type ReactNode, use, useState } from "react";
import { CurrentUser } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { isLargeFleet } from "@/components/overview/health";
import { appHref } from "@/components/shell/links";
import { useShowDialog } from "@/components/ui/dialog";
import { useSettled } from "@/components/ui/filters";
import { whyDenied } from "@/lib/engine/contracts/permission";
import type { App } from "@/lib/services/nodes/app-endpoints";
import { appCommands, type Command, consoleCommands, matching } from "./commands";

const HEADINGS =
  "**:[[cmdk-group-heading]]:px-2 **:[[cmdk-group-heading]]:py-1.5 **:[[cmdk-group-heading]]:text-muted **:[[cmdk-group-heading]]:text-xs";

interface GroupProps {
  /** Whether it lists the actions, or the places. */
  actions: boolean;
  search: string;
  onChoose(command: Command): void;
}

export default function CommandMenu({ onClose }: { onClose(): void }): ReactNode {
  const [search, setSearch] = useState("");
  const apps = useApi("GET /apps", {}).data?.items ?? [];
  const admin = whyDenied(use(CurrentUser), "admin", null) === undefined;
  const users = useApi("GET /users", {}, { live: false, enabled: admin && search !== "" }).data?.items;
  const rules = useApi("GET /alert-rules", {}, { live: false, enabled: search !== "" }).data?.items;
  const router = useRouter();
  const show = useShowDialog();
  const path = usePathname();
  const detailed = isLargeFleet(apps) ? appsInQuestion(apps, search, path) : apps;

  function onChoose({ href, opens }: Command): void {
    onClose();
    if (href) router.push(href);
    else show(opens);
  }

  return (
    <Menu.Dialog
      open
      onOpenChange={onClose}
      label="Go to"
      shouldFilter={false}
      overlayClassName="fixed inset-0 z-40 bg-shade"
      contentClassName="fixed inset-x-3 top-[12vh] z-40 mx-auto max-w-lg overflow-hidden rounded-xl border border-edge bg-surface shadow-2xl"
    >
      <Menu.Input
        value={search}
        onValueChange={setSearch}
        placeholder="A page, tab, node, entity, pool, rule, user or action"
        className="h-11 w-full border-b px-4 outline-none placeholder:text-muted"
      />
      <Menu.List className={`max-h-80 overflow-y-auto p-2 ${HEADINGS}`}>
        <Menu.Empty className="p-6 text-center text-muted">
          Nothing has that name.{detailed !== apps && " To look inside another app, type its name too."}
        </Menu.Empty>
        {/* Every place comes before any action, so that "rev" finds Review before it offers to revoke. */}
        {[false, true].map((actions) => (
          <Fragment key={String(actions)}>
            {apps.map((app) => (
              <AppGroup key={app.name} app={app} detailed={detailed.includes(app)} {...{ actions, search, onChoose }} />
            ))}
            <Group heading="Console" commands={consoleCommands(users, rules)} {...{ actions, search, onChoose }} />
          </Fragment>
        ))}
      </Menu.List>
    </Menu.Dialog>
  );
}

const MAX_NAMED_APPS = 3;

/** The app whose page is open, and those that a typed word comes close to singling out. */
function appsInQuestion(apps: App[], search: string, path: string): App[] {
  const named = search
    .toLowerCase()
    .split(/\s+/)
    .flatMap((word) => {
      const found = apps.filter(({ name }) => name.toLowerCase().includes(word));
      return found.length <= MAX_NAMED_APPS ? found : found.filter(({ name }) => name.toLowerCase() === word);
    });
  return [...named, ...apps.filter(({ name }) => `${path}/`.startsWith(`${appHref(name)}/`))];
}

/** An app's users are too many to list, and are searched for where its tokens are. */
function AppGroup({ app, detailed, ...group }: GroupProps & { app: App; detailed: boolean }): ReactNode {
  const wanted = (subject: string): { live: false; enabled: boolean } => ({
    live: false,
    enabled: detailed && app.subjects.includes(subject),
  });
  const request = { app: app.name };
  const lastWord = useSettled(group.search.trim().split(/\s+/).at(-1));
  const commands = appCommands(app, {
    caches: useApi("GET /apps/{app}/caches", { ...request, query: { nodes: "none" } }, wanted("caches")).data?.items,
    pools: useApi("GET /apps/{app}/pools", request, wanted("pools")).data?.items,
    units: useApi("GET /apps/{app}/units", request, wanted("units")).data?.items,
    queries: useApi("GET /apps/{app}/query-caches", request, wanted("caches")).data?.items,
    clients: useApi("GET /apps/{app}/clients", request, wanted("tokens")).data?.items,
    tokens: useApi(
      "GET /apps/{app}/tokens",
      { ...request, query: { q: lastWord, subjectType: "user", limit: 200 } },
      { live: false, enabled: detailed && Boolean(lastWord) && app.subjects.includes("tokens") },
    ).data?.items,
  });
  // Until something is typed, a large fleet lists each app by its summary alone.
  const listed = detailed || group.search.trim() !== "" ? commands : commands.slice(0, 1);
  return <Group heading={app.name} app={app.name} commands={listed} {...group} />;
}

function Group({
  heading,
  app,
  commands,
  actions,
  search,
  onChoose,
}: GroupProps & { heading: string; app?: string; commands: Command[] }): ReactNode {
  const user = use(CurrentUser);
  const allowed = commands.filter(({ needs }) =>
    needs ? actions && !user.readOnly && !whyDenied(user, needs, app ?? null) : !actions,
  );
  const found = matching(allowed, search, heading);
  if (found.length === 0) return null;
  return (
    <Menu.Group heading={actions ? `${heading}: actions` : heading}>
      {found.map((command) => {
        const value = JSON.stringify([heading, command.label, command.note]);
        return (
          <Menu.Item
            key={value}
            value={value}
            onSelect={() => onChoose(command)}
            className="flex h-8 cursor-pointer items-center justify-between gap-3 rounded-md px-2 data-[selected=true]:bg-raised"
          >
            <span className="truncate">{command.label}</span>
            <span className="shrink-0 text-muted text-xs">{command.note}</span>
          </Menu.Item>
        );
      })}
    </Menu.Group>
  );
}
