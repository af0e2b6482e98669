import { randomBytes } from "node:crypto";
import { type NextRequest, NextResponse } from "next/server";
import { contentPolicy } from "@/lib/base/http/content-policy";
import { runningConsole } from "@/lib/server/running";

/** Pages alone. The API checks the host itself, and is spared a copy of each body. */
export const config = { matcher: "/((?!api/v1/|api/auth/|_next/static/|healthz$|metrics$).*)" };

export async function proxy(request: NextRequest): Promise<Response> {
  const refusal = (await runningConsole()).refuseForeignHost(request.headers);
  if (refusal) return refusal;
  const policy = contentPolicy(randomBytes(16).toString("base64"), process.env.NODE_ENV === "development");
  // Next.js takes the nonce for its own scripts from the request.
  const headers = new Headers(request.headers);
  headers.set("content-security-policy", policy);
  return NextResponse.next({ request: { headers }, headers: { "content-security-policy": policy } });
}
