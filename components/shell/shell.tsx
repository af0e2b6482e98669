"use client";

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { type ReactNode, useState } from "react";
import { useLiveUpdates } from "@/components/api/live";
import { CurrentUser } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { DialogHost } from "@/components/ui/dialog";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Notice } from "@/components/ui/status";
import type { Actor } from "@/lib/engine/contracts/permission";
import { Logo } from "./logo";
import { Navigation } from "./navigation";
import { TopBar } from "./top-bar";

/** The stream says when to read again, so nothing retries or refetches on its own account. */
const QUERY_DEFAULTS = {
  queries: { retry: false, refetchOnWindowFocus: false, networkMode: "always", staleTime: 1_000, gcTime: 15_000 },
  // A write must fail now, not wait in a queue and run when the network returns.
  mutations: { networkMode: "always" },
} as const;

export function Shell({ user, children }: { user: Actor; children: ReactNode }): ReactNode {
  const [client] = useState(() => new QueryClient({ defaultOptions: QUERY_DEFAULTS }));
  return (
    <QueryClientProvider client={client}>
      <NuqsAdapter>
        <Frame user={user}>{children}</Frame>
      </NuqsAdapter>
    </QueryClientProvider>
  );
}

function Frame({ user, children }: { user: Actor; children: ReactNode }): ReactNode {
  const connection = useLiveUpdates();
  const current = useApi("GET /me", {}).data ?? user;
  return (
    <CurrentUser value={current}>
      <DialogHost>
        <a href="#content" className="sr-only z-50 rounded bg-surface focus:not-sr-only focus:absolute focus:p-2">
          Skip to content
        </a>
        <aside className="fixed inset-y-0 left-0 hidden w-52 flex-col border-r md:flex">
          <Link href="/" className="flex h-12 shrink-0 items-center px-3.5">
            <Logo />
          </Link>
          <Navigation />
        </aside>
        <div className="md:pl-52">
          <TopBar connection={connection} />
          {connection.state === "lost" && (
            <div className="px-4 pt-4 md:px-6">
              <Notice tone="bad">
                {connection.cause ?? "The connection to the console is lost."} What you see was current{" "}
                <Age at={connection.since} />. Trying again…
              </Notice>
            </div>
          )}
          <main id="content">{children}</main>
        </div>
      </DialogHost>
    </CurrentUser>
  );
}
