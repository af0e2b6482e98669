import { runningConsole } from "@/lib/server/running";

export const dynamic = "force-dynamic";

async function handle(request: Request): Promise<Response> {
  return (await runningConsole()).signIn(request);
}

export { handle as GET, handle as POST };
