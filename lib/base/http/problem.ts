import { STATUS_CODES } from "node:http";
import { err, ok, type Result, type ResultAsync } from "neverthrow";
import { z } from "zod";

/** The one error shape: RFC 9457. */
export const Problem = z.object({
  status: z.number(),
  title: z.string(),
  detail: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
});
export type Problem = z.infer<typeof Problem>;

export type OrProblem<T> = ResultAsync<T, Problem> | Promise<Result<T, Problem>>;

export function problem(status: number, detail: string): Problem {
  return { status, title: STATUS_CODES[status] ?? "Error", detail };
}

export function fieldProblem(status: number, field: string, message: string): Problem {
  return { ...problem(status, `${field}: ${message}`), errors: [{ field, message }] };
}

export function validate<T>(schema: z.ZodType<T>, input: unknown): Result<T, Problem> {
  const parsed = schema.safeParse(input, { error: (issue) => (issue.input === undefined ? "is required" : undefined) });
  if (parsed.success) return ok(parsed.data);
  const errors = parsed.error.issues.map(({ path, message }) => ({ field: path.join("."), message }));
  const detail = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join("; ");
  return err({ ...problem(400, detail), errors });
}

export function problemResponse(body: Problem, headers: Record<string, string> = {}): Response {
  return Response.json(body, {
    status: body.status,
    headers: { "content-type": "application/problem+json", "cache-control": "no-store", ...headers },
  });
}
