import { connection } from "next/server";
import type { ReactNode } from "react";
import { Overview } from "@/components/overview/overview";
import { runningConsole } from "@/lib/server/running";

export default async function OverviewPage(): Promise<ReactNode> {
  // No console runs during the build, so this must wait for a request.
  await connection();
  return <Overview demo={(await runningConsole()).demo} />;
}
