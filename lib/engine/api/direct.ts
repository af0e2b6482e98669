import type { IncomingMessage, ServerResponse } from "node:http";
import { foreignHost } from "@/lib/base/http/hosts";
import { headersOf } from "@/lib/base/http/own-server";
import { SAFETY_HEADERS } from "@/lib/base/http/safety-headers.js";
import { type Api, answerTo, findEndpoint, headersFor, isShared } from "./dispatch";

const PREFIX = "/api/v1";

/**
 * Answers a shared read without Next.js, whose routing costs several times as much as such a read does. It goes through
 * the same dispatcher as any other request. Returns false for a request that is not one.
 */
export function serveSharedRead(api: Api, request: IncomingMessage, response: ServerResponse): boolean {
  if (request.method !== "GET" || !request.url?.startsWith(`${PREFIX}/`)) return false;
  const url = new URL(request.url, "http://console");
  const path = url.pathname.slice(PREFIX.length);
  const found = findEndpoint(api.endpoints, "GET", path);
  if (found.isErr() || !isShared(found.value.endpoint, url)) return false;
  const headers = headersOf(request);
  if (foreignHost(headers, api.services.settings.ownNames)) return false;

  answerTo(api, { method: "GET", url: url.href, headers }, path)
    .then(async (answer) => {
      if (answer instanceof Response)
        response
          .writeHead(answer.status, { ...SAFETY_HEADERS, ...Object.fromEntries(answer.headers) })
          .end(await answer.text());
      else if (answer.isKnownTo(headers)) response.writeHead(304, { ...SAFETY_HEADERS, ...headersFor(answer) }).end();
      else
        response
          .writeHead(200, { ...SAFETY_HEADERS, ...headersFor(answer), "content-length": answer.body.length })
          .end(answer.body);
    })
    .catch(() => response.destroy());
  return true;
}
