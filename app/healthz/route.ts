import { runningConsole } from "@/lib/server/running";

export const dynamic = "force-dynamic";

export async function GET(): Promise<Response> {
  const trouble = await (await runningConsole()).databaseProblem();
  return trouble
    ? Response.json({ status: "failing", detail: trouble }, { status: 503 })
    : Response.json({ status: "ok" });
}
