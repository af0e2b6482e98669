"use client";

import { CalendarClock } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { Dialog, useShowDialog } from "@/components/ui/dialog";
import { FieldRow, ReasonField, TextField } from "@/components/ui/fields";
import { DialogForm } from "@/components/ui/form";
import type { ApiResponse } from "@/lib/api";
import { formatDuration } from "@/lib/base/values/duration";
import type { CacheProps } from "../dialogs";
import { SampleField } from "./verify-dialog";

type Schedule = ApiResponse<"POST /apps/{app}/check-schedules">;

export function ScheduleButton({ app, cache }: CacheProps): ReactNode {
  const schedules = useApi("GET /apps/{app}/check-schedules", { app }).data?.items;
  const schedule = schedules?.find(({ unit, entity }) => unit === cache.unit && entity === cache.entity);
  return (
    <GuardedButton
      needs="operator"
      app={app}
      small
      icon={CalendarClock}
      opens={<ScheduleDialog app={app} cache={cache} schedule={schedule} />}
    >
      {schedule ? `Checked every ${formatDuration(schedule.everySeconds * 1000)}` : "Schedule"}
    </GuardedButton>
  );
}

function ScheduleDialog({
  app,
  cache: { unit, entity },
  schedule,
}: CacheProps & { schedule: Schedule | undefined }): ReactNode {
  const show = useShowDialog();
  const save = useWrite("POST /apps/{app}/check-schedules");
  const stop = useWrite("DELETE /apps/{app}/check-schedules/{unit}/{entity}");
  const close = { onSuccess: () => show(null) };
  return (
    <Dialog
      title={`Check the ${entity} cache on a schedule`}
      description="Each node compares its cache with the database, and changes nothing. What it finds is charted."
      busy={save.isPending || stop.isPending}
    >
      <DialogForm
        submit="Save"
        busy={save.isPending}
        problem={(save.error ?? stop.error)?.problem}
        others={
          schedule && (
            <Button
              look="quiet"
              busy={stop.isPending}
              onClick={() => stop.mutate({ app, unit, entity, body: {} }, close)}
            >
              Stop checking
            </Button>
          )
        }
        onSubmit={(form) => {
          const timing = { every: form.text("every"), sample: form.optional("sample") };
          save.mutate({ app, body: { unit, entity, ...timing, reason: form.optional("reason") } }, close);
        }}
      >
        <FieldRow>
          <TextField
            name="every"
            label="Every"
            required
            defaultValue={formatDuration((schedule?.everySeconds ?? 300) * 1000)}
            hint="From 5s to 1d."
          />
          <SampleField defaultValue={schedule?.sample ?? undefined} />
        </FieldRow>
        <ReasonField />
      </DialogForm>
    </Dialog>
  );
}
