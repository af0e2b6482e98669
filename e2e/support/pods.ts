import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

let lastStartTime = 1_700_000_000_000;

/** For vitest: an address with a stand-in for a JVM, which reports its start time and records what else it is asked. */
export async function startPod() {
  const server = createServer(async (request, response) => {
    const answers = JSON.parse(await text(request)).map((asked) => {
      const isOfRuntime = asked.mbean === "java.lang:type=Runtime";
      if (!isOfRuntime) pod.asked.push(asked);
      else if (pod.hidesStartTime) return { status: 403, error: "Forbidden" };
      const value = Array.isArray(asked.attribute) ? { Name: "1@pod", StartTime: pod.startTime } : pod.startTime;
      return { status: 200, value: isOfRuntime ? value : "secret" };
    });
    response.end(JSON.stringify(answers));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const pod = {
    port,
    url: `http://127.0.0.1:${port}/jolokia/`,
    startTime: ++lastStartTime,
    hidesStartTime: false,
    asked: [],
    /** Another JVM takes the address. */
    replace() {
      pod.startTime = ++lastStartTime;
    },
    stop: () => void server.close().closeAllConnections(),
  };
  onTestFinished(pod.stop);
  return pod;
}
