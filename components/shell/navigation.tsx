"use client";

import { clsx } from "clsx";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { FiringCount } from "@/components/alerts/firing-count";
import { useApi } from "@/components/api/queries";
import { appTone, isLargeFleet } from "@/components/overview/health";
import { Link } from "@/components/ui/link";
import { Dot } from "@/components/ui/status";
import { ALERTS, appHref, CONSOLE_PAGES, type Destination, OVERVIEW, sectionsOf } from "./links";

/** With more apps than this, only the current one shows its pages. */
const MAX_UNFOLDED = 2;

function bringIntoView(link: HTMLElement | null): void {
  link?.scrollIntoView({ block: "nearest" });
}

export function Navigation({ onNavigate }: { onNavigate?: () => void }): ReactNode {
  const apps = useApi("GET /apps", {}).data?.items ?? [];
  const path = usePathname();

  function item(href: string, current: boolean, content: ReactNode): ReactNode {
    return (
      <Link
        key={href}
        href={href}
        onClick={onNavigate}
        ref={current ? bringIntoView : undefined}
        aria-current={current ? "page" : undefined}
        className={clsx(
          "flex h-7.5 shrink-0 items-center gap-2 rounded-md px-2",
          current ? "bg-line/70 font-medium" : "text-muted hover:bg-raised hover:text-ink",
        )}
      >
        {content}
      </Link>
    );
  }

  function page({ href, label, icon: Icon }: Destination): ReactNode {
    return item(
      href,
      path === href || path.startsWith(`${href}/`),
      <>
        <Icon aria-hidden className="size-4" strokeWidth={1.75} />
        {label}
        {href === ALERTS.href && <FiringCount />}
      </>,
    );
  }

  return (
    <nav aria-label="Main" className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto p-2">
      <div className="flex flex-col gap-px">{[OVERVIEW, ALERTS].map(page)}</div>
      {/* Many apps scroll by themselves, and leave the console's own pages in view. */}
      <div className={clsx("-m-1 flex min-h-24 flex-col overflow-y-auto p-1", isLargeFleet(apps) ? "gap-px" : "gap-3")}>
        {apps.map((app) => (
          <div key={app.name} className="flex flex-col gap-px">
            {item(
              appHref(app.name),
              path === appHref(app.name),
              <>
                <span className="grid size-4 shrink-0 place-items-center">
                  <Dot tone={appTone(app)} />
                </span>
                <span className="truncate font-medium text-ink">{app.name}</span>
              </>,
            )}
            {(apps.length <= MAX_UNFOLDED || `${path}/`.startsWith(`${appHref(app.name)}/`)) && (
              <div className="ml-[15px] flex flex-col gap-px border-l pl-2">{sectionsOf(app).map(page)}</div>
            )}
          </div>
        ))}
      </div>
      <div className="mt-auto flex flex-col gap-px pt-3">
        {CONSOLE_PAGES.filter((each) => each !== ALERTS).map(page)}
      </div>
    </nav>
  );
}
