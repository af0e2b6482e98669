"use client";

import { type MouseEvent, type ReactNode, useState } from "react";
import type { Problem } from "@/lib/base/http/problem";
import { Button } from "./button";
import { DialogBody, DialogFooter, DismissButton } from "./dialog";
import { FieldErrors, TextField } from "./fields";
import { labelsIn, problemText } from "./problem-text";
import { Notice } from "./status";

/** A form's values. A field left empty reads as undefined, which is how the API spells "not given". */
export class FormValues {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  text(name: string): string {
    return String(this.#data.get(name) ?? "");
  }

  all(name: string): string[] {
    return this.#data.getAll(name).map(String);
  }
}

interface FormProps {
  submit: string;
  danger?: boolean;
  busy: boolean;
  /** The server's refusal. It alone validates, so the page and the API can never disagree. */
  problem: Problem | undefined;
  /** A word that has to be typed before the form can be sent. */
  confirmWith?: string | undefined;
  disabledBecause?: string | undefined;
  /** Buttons that replace Cancel. */
  others?: ReactNode;
  hidden?: boolean;
  onSubmit(values: FormValues): void;
  /** Called with the name of a field that is edited. */
  onEdit?(field: string): void;
  children?: ReactNode;
}

/** The one form shell: fields, the server's errors, a typed confirmation where one is due, and the buttons. */
export function DialogForm({
  submit,
  danger,
  busy,
  problem,
  confirmWith,
  disabledBecause,
  others,
  hidden,
  onSubmit,
  onEdit,
  children,
}: FormProps): ReactNode {
  const [typed, setTyped] = useState("");
  const [form, setForm] = useState<HTMLFormElement | null>(null);
  const blocked =
    disabledBecause ??
    (confirmWith !== undefined && typed.trim() !== confirmWith ? `Type ${confirmWith} first.` : undefined);
  return (
    <form
      ref={setForm}
      hidden={hidden}
      onChange={({ target }) => onEdit?.(target.getAttribute("name") ?? "")}
      onSubmit={(event) => {
        event.preventDefault();
        if (!busy && !blocked) onSubmit(new FormValues(event.currentTarget));
      }}
    >
      <DialogBody>
        <FieldErrors value={problem?.errors}>{children}</FieldErrors>
        {confirmWith !== undefined && (
          <TextField
            name="confirmation"
            label={`Type ${confirmWith} to confirm`}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
        )}
        {problem && <Notice tone="bad">{problemText(problem, labelsIn(form))}</Notice>}
      </DialogBody>
      <DialogFooter>
        {others ?? <DismissButton />}
        <Button
          type="submit"
          look={danger ? "danger" : "primary"}
          busy={busy}
          disabledBecause={blocked}
          onClick={ignoreSecondClick}
        >
          {submit}
        </Button>
      </DialogFooter>
    </form>
  );
}

/** The second click of a double click can come before the form is busy, or land on the next step's button. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail > 1) event.preventDefault();
}
