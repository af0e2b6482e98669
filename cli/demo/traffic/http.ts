import { Agent, type Dispatcher } from "undici";

export interface Reply {
  status: number;
  headers: Dispatcher.ResponseData["headers"];
  text: string;
}

interface Request {
  headers?: Record<string, string>;
  /** Makes the request a POST. */
  body?: string | URLSearchParams;
}

// Not `fetch`: Next.js patches it in this process, and at this rate it would cost the console a good part of a core.
const agent = new Agent({ headersTimeout: 5000, bodyTimeout: 5000 });

/** Follows no redirect, so traffic goes only where it is pointed. */
export async function send(url: string, { headers = {}, body }: Request = {}): Promise<Reply> {
  const { origin, pathname, search } = new URL(url);
  const contentType = body instanceof URLSearchParams ? "application/x-www-form-urlencoded" : "application/json";
  const response = await agent.request({
    origin,
    path: pathname + search,
    method: body === undefined ? "GET" : "POST",
    headers: body === undefined ? headers : { "content-type": contentType, ...headers },
    body: body?.toString(),
  });
  return { status: response.statusCode, headers: response.headers, text: await response.body.text() };
}
