import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * Stands in for Thanos's query frontend, which by default (`--query-range.align-range-with-step`) rounds the start and
 * the end of a range query down to multiples of its step. Answers its URL.
 */
export async function aligningFrontend(querier, lifetime) {
  const server = createServer(async (request, response) => {
    const form = new URLSearchParams(await text(request));
    const step = Number.parseInt(form.get("step"), 10);
    for (const name of ["start", "end"])
      form.set(name, new Date(Math.floor(Date.parse(form.get(name)) / step) * step).toISOString());
    const answer = await fetch(querier + request.url, { method: "POST", body: form });
    response.writeHead(answer.status).end(await answer.text());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  lifetime.defer(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
