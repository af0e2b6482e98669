"use client";

import { CircleUser, Menu, Search } from "lucide-react";
import { usePathname } from "next/navigation";
import { Dialog } from "radix-ui";
import { lazy, type ReactNode, Suspense, use, useEffect, useState } from "react";
import type { Connection } from "@/components/api/live";
import { CurrentUser } from "@/components/api/permission";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { Status } from "@/components/ui/status";
import { highestRole } from "@/lib/engine/contracts/permission";
import { CONSOLE_PAGES, OVERVIEW, sectionLabel } from "./links";
import { Logo } from "./logo";
import { Navigation } from "./navigation";

const CommandMenu = lazy(() => import("@/components/commands/command-menu"));
const UserMenu = lazy(() => import("./user-menu"));

const CONNECTION = {
  connecting: <Status tone="neutral">Connecting</Status>,
  live: <Status tone="good">Live</Status>,
  lost: <Status tone="bad">Offline</Status>,
};

export function TopBar({ connection }: { connection: Connection }): ReactNode {
  return (
    <header className="sticky top-0 z-30 flex h-12 items-center gap-2 border-b bg-canvas/90 px-2 backdrop-blur md:pr-4 md:pl-6">
      <Drawer />
      <Trail />
      <span role="status" className="px-1 text-muted text-xs">
        {CONNECTION[connection.state]}
      </span>
      <GoTo />
      <Account />
    </header>
  );
}

function Trail(): ReactNode {
  const path = usePathname();
  const segments = path.split("/");
  const steps =
    segments[1] === "apps"
      ? segments.slice(2).map((segment, index) => ({
          label: index === 1 ? sectionLabel(segment) : decodeURIComponent(segment),
          href: segments.slice(0, index + 3).join("/"),
        }))
      : [OVERVIEW, ...CONSOLE_PAGES].filter(({ href }) => href === path);
  return (
    <nav aria-label="Breadcrumb" className="flex min-w-0 flex-1 items-center gap-1.5 text-muted">
      <title>{[...steps.map(({ label }) => label).reverse(), "Beandeck"].join(" · ")}</title>
      {steps.map(({ label, href }, index) => (
        // On a phone the heading below names the third step, and the first two need the room.
        <span key={href} className={index > 1 ? "hidden text-ink sm:contents" : "contents last:text-ink"}>
          {index > 0 && (
            <span aria-hidden className="text-muted">
              /
            </span>
          )}
          <Link href={href} className="truncate hover:text-ink">
            {label}
          </Link>
        </span>
      ))}
    </nav>
  );
}

function GoTo(): ReactNode {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      if (event.key !== "k" || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      setOpen((was) => !was);
    }
    document.addEventListener("keydown", onKey);
    return () => document.removeEventListener("keydown", onKey);
  }, []);
  return (
    <>
      <Button look="quiet" icon={Search} aria-keyshortcuts="Control+K Meta+K" onClick={() => setOpen(true)}>
        <span className="sr-only sm:not-sr-only">Go to</span>
        <kbd className="hidden rounded border px-1 font-sans text-[11px] leading-4 md:inline">Ctrl K</kbd>
      </Button>
      <Suspense>{open && <CommandMenu onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}

function Account(): ReactNode {
  const { grants, readOnly } = use(CurrentUser);
  const [wanted, setWanted] = useState(false);
  const button = (
    <Button look="quiet" icon={CircleUser} aria-haspopup="menu" onClick={() => setWanted(true)}>
      <span className="sr-only">Account</span>
      <span className="hidden capitalize sm:inline">{readOnly ? "Read-only" : highestRole({ grants })}</span>
    </Button>
  );
  return wanted ? (
    <Suspense fallback={button}>
      <UserMenu trigger={button} />
    </Suspense>
  ) : (
    button
  );
}

/** The sidebar, on a screen too narrow to keep it open. */
function Drawer(): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Dialog.Root open={open} onOpenChange={setOpen}>
      <span className="md:hidden">
        <Dialog.Trigger asChild>
          <Button look="quiet" icon={Menu} aria-label="Menu" />
        </Dialog.Trigger>
      </span>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-shade" />
        <Dialog.Content
          aria-describedby={undefined}
          className="fixed inset-y-0 left-0 z-40 flex w-64 flex-col border-r bg-canvas"
        >
          <Dialog.Title className="flex h-12 items-center px-4">
            <Logo />
          </Dialog.Title>
          <Navigation onNavigate={() => setOpen(false)} />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
