import { runningConsole } from "@/lib/server/running";

export const dynamic = "force-dynamic";

export async function GET(request: Request): Promise<Response> {
  return (await runningConsole()).api(request, "/metrics");
}
