import { runningConsole } from "@/lib/server/running";

export const dynamic = "force-dynamic";

async function handle(request: Request): Promise<Response> {
  return (await runningConsole()).api(request, new URL(request.url).pathname.slice("/api/v1".length));
}

export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
