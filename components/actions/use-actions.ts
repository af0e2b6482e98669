import { type UseMutationResult, useMutation, useQueryClient } from "@tanstack/react-query";
import { ApiError, callApi } from "@/components/api/client";
import { refresh } from "@/components/api/queries";
import type { ActionRequest } from "@/lib/api";
import type { ActionResult } from "@/lib/engine/contracts/action-result";

type Actions = UseMutationResult<ActionResult[], ApiError, ActionRequest[]>;

/** Previews several actions. One bad request fails them all, so that the form can be put right. */
export function usePreviews(app: string): Actions {
  return useMutation<ActionResult[], ApiError, ActionRequest[]>({
    mutationFn: (requests) => sequentially(requests, (request) => send(app, { ...request, dryRun: true })),
  });
}

/** Runs previewed actions one after another. Once one has run, a failure is that action's outcome and hides no other. */
export function useRuns(app: string, previews: ActionResult[] | undefined): Actions {
  const client = useQueryClient();
  return useMutation<ActionResult[], ApiError, ActionRequest[]>({
    mutationFn: (requests) =>
      sequentially(requests, (request, index) =>
        send(app, request).catch((error: unknown) => {
          if (index === 0 || !(error instanceof ApiError)) throw error;
          const { status, detail: reason } = error.problem;
          const outcome = status >= 400 && status < 500 ? "refused" : "unknown";
          const results = (request.nodes ?? []).map((node) => ({ node, outcome, reason }) as const);
          return { id: null, title: previews?.[index]?.title ?? request.kind, revertible: false, results };
        }),
      ),
    onSuccess: () => refresh(client),
  });
}

function send(app: string, body: ActionRequest): Promise<ActionResult> {
  return callApi("POST /apps/{app}/actions", { app, body });
}

async function sequentially(
  requests: ActionRequest[],
  answer: (request: ActionRequest, index: number) => Promise<ActionResult>,
): Promise<ActionResult[]> {
  const answers: ActionResult[] = [];
  for (const [index, request] of requests.entries()) answers.push(await answer(request, index));
  return answers;
}
