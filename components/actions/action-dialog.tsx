"use client";

import { type ReactNode, useEffect, useState } from "react";
import { useWrite } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { DialogForm, type FormValues, ReasonField } from "@/components/ui/form";
import { Skeleton } from "@/components/ui/layout";
import type { ActionRequest } from "@/lib/api";
import type { NodeResult } from "@/lib/core/actions/result";
import { Consequences, NodeResults, OutcomeSummary } from "./node-results";

interface ActionDialogProps {
  app: string;
  title: string;
  /** The label of the button that carries it out. */
  verb: string;
  /** A request that is complete, and is previewed at once; or how to make one from the fields in `children`. */
  request: ActionRequest | ((form: FormValues) => ActionRequest);
  /** Shows what a node answered beyond its outcome. */
  detail?(result: NodeResult): ReactNode;
  children?: ReactNode;
}

/** The one way that a page runs an action: fill in, preview on each node, confirm, and read each node's outcome. */
export function ActionDialog({ app, title, verb, request, detail, children }: ActionDialogProps): ReactNode {
  const preview = useWrite("POST /apps/{app}/actions");
  const run = useWrite("POST /apps/{app}/actions");
  const [fixed] = useState(() => (typeof request === "function" ? undefined : request));
  const [leftOut, setLeftOut] = useState<string[]>([]);

  const { mutate: askPreview } = preview;
  useEffect(() => {
    if (fixed) askPreview({ app, body: { ...fixed, dryRun: true } });
  }, [app, fixed, askPreview]);

  if (run.data) {
    return (
      <Dialog title={run.data.title}>
        <DialogBody>
          <OutcomeSummary results={run.data.results} />
          <NodeResults results={run.data.results} detail={detail} />
        </DialogBody>
        <DialogFooter>
          <DismissButton primary>Done</DismissButton>
        </DialogFooter>
      </Dialog>
    );
  }

  const planned = preview.data;
  const chosen = planned?.results.filter(({ node }) => !leftOut.includes(node)) ?? [];
  const ready = chosen.filter(({ outcome }) => outcome === "ready");
  const risky = ready.some(({ risks }) => risks?.length);

  function carryOut(form: FormValues): void {
    const asked = preview.variables?.body;
    // Naming the nodes keeps the action off one that joined after the preview.
    const nodes = chosen.map(({ node }) => node);
    if (asked) run.mutate({ app, body: { ...asked, dryRun: false, nodes, reason: form.optional("reason") } });
  }

  function back(): void {
    preview.reset();
    run.reset();
  }

  return (
    <Dialog
      title={planned?.title ?? title}
      description={planned ? `A preview for ${app}. Nothing has changed yet.` : undefined}
      busy={run.isPending}
    >
      {!planned && fixed && preview.isPending && <Skeleton rows={3} />}
      <DialogForm
        // Hidden rather than removed, so that going back finds what was typed.
        hidden={planned !== undefined || (fixed !== undefined && !preview.isError)}
        submit="Preview"
        busy={preview.isPending}
        problem={preview.error?.problem}
        onSubmit={(form) =>
          askPreview({ app, body: { ...(typeof request === "function" ? request(form) : request), dryRun: true } })
        }
      >
        {children}
      </DialogForm>
      {planned && (
        <DialogForm
          submit={verb}
          danger={risky}
          busy={run.isPending}
          problem={run.error?.problem}
          confirmWith={risky ? app : undefined}
          disabledBecause={ready.length === 0 ? "No chosen node can carry this out." : undefined}
          others={
            fixed ? undefined : (
              <Button look="quiet" onClick={back}>
                Back
              </Button>
            )
          }
          onSubmit={carryOut}
        >
          <NodeResults
            results={planned.results}
            choice={planned.results.length > 1 ? { leftOut, setLeftOut } : undefined}
          />
          <Consequences results={ready} />
          <ReasonField autoFocus />
        </DialogForm>
      )}
    </Dialog>
  );
}
