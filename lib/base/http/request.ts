import { err, type Result } from "neverthrow";
import { parseBoundedJson } from "@/lib/base/values/bounded-json";
import { decodeText } from "@/lib/base/values/decode";
import { type Problem, problem } from "./problem";

const MAX_BODY_BYTES = 1024 * 1024;

/** Matches a path against a pattern such as `/apps/{app}/caches`, and gives the decoded parameters. */
export function matchPath(pattern: string, path: string): Record<string, string> | undefined {
  const expected = pattern.split("/");
  const actual = path.split("/");
  if (expected.length !== actual.length) return undefined;
  const params: Record<string, string> = {};
  for (const [index, part] of expected.entries()) {
    const segment = decodeSegment(actual[index] ?? "");
    if (part.startsWith("{") && segment) params[part.slice(1, -1)] = segment;
    else if (part !== segment) return undefined;
  }
  return params;
}

function decodeSegment(segment: string): string | undefined {
  try {
    const decoded = decodeURIComponent(segment);
    return decoded.includes("\0") ? undefined : decoded;
  } catch {
    return undefined;
  }
}

/** An empty parameter is what an empty form field sends, and means the same as none. */
export function queryOf(url: URL): Record<string, string | string[]> {
  const entries = [...new Set(url.searchParams.keys())].flatMap((name) => {
    const values = url.searchParams.getAll(name).filter((value) => value !== "");
    return values.length === 0 ? [] : [[name, values.length === 1 ? values[0] : values]];
  });
  return Object.fromEntries(entries);
}

export async function jsonBodyOf(request: Request): Promise<Result<unknown, Problem>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = request.body?.getReader();
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    size += read.value.length;
    if (size > MAX_BODY_BYTES) return err(problem(413, "The body is larger than 1 MB."));
    chunks.push(read.value);
  }
  return decodeText(Buffer.concat(chunks))
    .mapErr(() => problem(400, "The body is not valid JSON in UTF-8."))
    .andThen((text) =>
      parseBoundedJson(text.trim() || "{}", { strict: true }).mapErr((what) =>
        problem(400, `The body is not valid JSON: it is ${what}.`),
      ),
    );
}

/** A browser attaches cookies to what another site sends, and says so in these headers. */
export function isCrossSite({ headers }: Request, ownUrl: string): boolean {
  const site = headers.get("sec-fetch-site");
  if (site) return site !== "same-origin" && site !== "none";
  const origin = headers.get("origin");
  if (origin === null || origin === new URL(ownUrl).origin) return false;
  return !URL.canParse(origin) || new URL(origin).host !== headers.get("host");
}

export const CROSS_SITE = problem(403, "Requests from other sites are refused.");
