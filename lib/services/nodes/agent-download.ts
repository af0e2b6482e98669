import { readFile } from "node:fs/promises";
import { err, ok } from "neverthrow";
import { problem } from "@/lib/base/http/problem";
import { endpoint, mediaType } from "@/lib/engine/contracts/endpoint";
import { AGENT_JAR_NAME, NO_AGENT_JAR } from "@/lib/protocols/connector/setup";

const JAR = "application/java-archive";

export const agentDownloadEndpoint = endpoint({
  route: "GET /agent.jar",
  summary: "Download the agent, for a JVM's -javaagent flag",
  role: "registrar",
  keepsToApps: true,
  response: mediaType(JAR),
  handle: async ({ services: { settings } }) => {
    const jar = settings.agentJar && (await readFile(settings.agentJar).catch(() => undefined));
    if (!jar) return err(problem(404, NO_AGENT_JAR));
    const headers = { "content-type": JAR, "content-disposition": `attachment; filename="${AGENT_JAR_NAME}"` };
    return ok(new Response(new Uint8Array(jar), { headers }));
  },
});
