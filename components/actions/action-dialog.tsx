"use client";

import { type ComponentProps, type ReactNode, useEffect, useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog, DialogBody, DialogFooter, DismissButton } from "@/components/ui/dialog";
import { ReasonField } from "@/components/ui/fields";
import { DialogForm, type FormValues } from "@/components/ui/form";
import { Skeleton } from "@/components/ui/layout";
import { Notice } from "@/components/ui/status";
import type { ActionRequest } from "@/lib/api";
import { distinct } from "@/lib/base/values/collections";
import { REVERT } from "@/lib/engine/contracts/action";
import type { ActionResult, NodeResult } from "@/lib/engine/contracts/action-result";
import { durationFields, FOR_NOW, HowLong, KEEP, TRIAL } from "./how-long";
import { Consequences, NodeResults, OutcomeSummary } from "./node-results";
import { usePreviews, useRuns } from "./use-actions";

/** Several requests are previewed and confirmed together, and each gets its own audit entry. */
type Requests = ActionRequest | ActionRequest[];

interface ActionDialogProps {
  app: string;
  title: string;
  /** The label of the button that carries it out. */
  verb: string;
  /** What is complete, and is previewed at once; or how to make it from the fields in `children`. */
  request: Requests | ((form: FormValues) => Requests);
  /** Shows what a node answered beyond its outcome. */
  detail?(result: NodeResult): ReactNode;
  /** Shown while the nodes are at work. */
  progress?: ReactNode;
  children?: ReactNode;
}

/** The one way that a page runs an action: fill in, preview on each node, confirm, and read each node's outcome. */
export function ActionDialog({ app, title, verb, request, detail, progress, children }: ActionDialogProps): ReactNode {
  const preview = usePreviews(app);
  const run = useRuns(app, preview.data);
  const [fixed] = useState(() => (typeof request === "function" ? undefined : [request].flat()));
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const [chosenLength, setLength] = useState(KEEP);

  const { mutate: askPreview } = preview;
  useEffect(() => {
    if (fixed) askPreview(fixed);
  }, [fixed, askPreview]);

  const titleOf = (answers: ActionResult[] = []): string => (answers.length === 1 && answers[0]?.title) || title;

  if (run.data) {
    return (
      <Dialog title={titleOf(run.data)}>
        <DialogBody>
          <OutcomeSummary results={run.data.flatMap(({ results }) => results)} />
          <Answers answers={run.data} detail={detail} />
        </DialogBody>
        <DialogFooter>
          <DismissButton primary>Done</DismissButton>
        </DialogFooter>
      </Dialog>
    );
  }

  const planned = preview.data;
  const results = planned?.flatMap((answer) => answer.results) ?? [];
  const allNodes = distinct(results.map(({ node }) => node));
  const ready = results.filter(({ node, outcome }) => outcome === "ready" && !leftOut.includes(node));
  const isPossible = results.some(({ outcome }) => outcome === "ready");
  const risky = ready.some(({ risks }) => risks?.length);

  const isKept = planned?.some(({ kept }) => kept) === true;
  const asksHowLong =
    planned?.every(({ kept }) => kept) &&
    preview.variables?.every(({ kind, keep }) => keep === undefined && kind !== REVERT) === true;
  const length = chosenLength === KEEP && leftOut.length > 0 ? FOR_NOW : chosenLength;
  // A roll-out, or the revert of a kept change, is for the whole app.
  const offersNodes = allNodes.length > 1 && (asksHowLong || !isKept);
  const followUps =
    !asksHowLong || length === KEEP ? distinct(planned?.flatMap((answer) => answer.followUps ?? []) ?? []) : [];

  function chooseLength(chosen: string): void {
    // A trial needs nodes to be compared with.
    if (chosen === TRIAL && leftOut.length === 0) setLeftOut(allNodes.filter((node) => node !== ready[0]?.node));
    setLength(chosen);
  }

  function confirm(form: FormValues): void {
    run.mutate(
      (preview.variables ?? []).map((asked, index) => ({
        ...asked,
        ...asPreviewed(asked, planned?.[index], leftOut),
        ...(asksHowLong ? durationFields(length, form) : {}),
        reason: form.optional("reason"),
      })),
    );
  }

  function back(): void {
    preview.reset();
    run.reset();
  }

  return (
    <Dialog
      title={titleOf(planned)}
      description={planned && !run.isPending ? `A preview for ${app}. Nothing has changed yet.` : undefined}
      busy={run.isPending}
    >
      {!planned && fixed && preview.isPending && <Skeleton rows={3} />}
      <DialogForm
        // Hidden rather than removed, so that going back finds what was typed.
        hidden={planned !== undefined || (fixed !== undefined && !preview.isError)}
        submit="Preview"
        busy={preview.isPending}
        problem={preview.error?.problem}
        onSubmit={(form) => askPreview([typeof request === "function" ? request(form) : request].flat())}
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
          disabledBecause={ready.length === 0 ? "None of the chosen nodes can apply this." : undefined}
          others={
            fixed ? undefined : (
              <Button
                look="quiet"
                onClick={back}
                disabledBecause={run.isPending ? "The action is in progress." : undefined}
              >
                Back
              </Button>
            )
          }
          onSubmit={confirm}
        >
          {(run.isPending && progress) || (
            <Answers answers={planned} choice={offersNodes ? { leftOut, setLeftOut } : undefined} />
          )}
          <Consequences results={ready} />
          {asksHowLong && isPossible && <HowLong value={length} onChange={chooseLength} partial={leftOut.length > 0} />}
          {followUps.map((sentence) => (
            <Notice key={sentence} tone="neutral">
              {sentence}
            </Notice>
          ))}
          {!asksHowLong && planned.some(({ kept, revertible }) => kept && revertible) && (
            <p className="text-muted">It becomes the desired setting, which nodes that restart or join get too.</p>
          )}
          {planned.some(({ kept }) => kept === false) && (
            <p className="text-muted">It is not kept as a desired setting, and ends when a node restarts.</p>
          )}
          {isPossible && <ReasonField autoFocus />}
        </DialogForm>
      )}
    </Dialog>
  );
}

/** Holds a request to its preview: the same nodes, nothing sent to those that refused, and no later change overwritten. */
function asPreviewed(
  { kind }: ActionRequest,
  preview: ActionResult | undefined,
  leftOut: string[],
): Pick<ActionRequest, "nodes" | "skip" | "keep" | "expect"> {
  if (!preview) return {};
  const chosen = preview.results.filter(({ node }) => !leftOut.includes(node));
  const seen = chosen.flatMap(({ node, before }) => (before ? [[node, before] as const] : []));
  return {
    nodes: chosen.map(({ node }) => node),
    skip: chosen.filter(({ outcome }) => outcome !== "ready").map(({ node }) => node),
    ...(preview.kept === undefined ? {} : { keep: preview.kept }),
    expect: preview.revertible || kind === REVERT ? Object.fromEntries(seen) : undefined,
  };
}

function Answers({
  answers,
  ...shared
}: { answers: ActionResult[] } & Omit<ComponentProps<typeof NodeResults>, "results">): ReactNode {
  return answers.map(({ title, results }, index) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: entities of two units can share a title, and the order is fixed
    <div key={index} className="flex flex-col gap-1">
      {answers.length > 1 && <h3 className="wrap-anywhere font-medium">{title}</h3>}
      <NodeResults results={results} {...shared} />
    </div>
  ));
}
