import { runningConsole } from "@/lib/core/lifecycle/running";

export const dynamic = "force-dynamic";

export async function GET(): Promise<Response> {
  const healthy = await (await runningConsole()).healthy();
  return Response.json({ status: healthy ? "ok" : "database unreachable" }, { status: healthy ? 200 : 503 });
}
