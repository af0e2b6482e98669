import { headers } from "next/headers";
import type { ReactNode } from "react";
import { SignIn } from "@/components/access/sign-in";
import { Shell } from "@/components/shell/shell";
import { runningConsole } from "@/lib/server/running";

/** Pages hold no data of their own: it all comes from the API, which checks every request itself. */
export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const request = new Headers(await headers());
  const { identify, ssoName } = await runningConsole();
  const user = await identify(request);
  // The form stands in for the page at its own address, so a link from a colleague survives signing in.
  return user ? <Shell user={user}>{children}</Shell> : <SignIn ssoName={ssoName} />;
}
