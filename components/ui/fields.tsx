"use client";

import { clsx } from "clsx";
import { type ComponentProps, createContext, type ReactNode, use, useId } from "react";
import type { Problem } from "@/lib/base/http/problem";

export const CONTROL =
  "h-8 min-w-0 text-ellipsis rounded-md border border-edge bg-surface px-2.5 placeholder:text-muted";

/** The server's validation errors, by field. */
export const FieldErrors = createContext<Problem["errors"]>(undefined);

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
}

interface ControlProps {
  id: string;
  name: string;
  className: string;
  "data-label": string;
  "aria-invalid": true | undefined;
  "aria-describedby": string | undefined;
}

function Field({ name, label, hint, control }: FieldProps & { control(props: ControlProps): ReactNode }): ReactNode {
  const id = useId();
  const invalid = use(FieldErrors)?.some(({ field }) => field === name);
  return (
    <div className="flex min-w-0 flex-1 flex-col gap-1">
      <label htmlFor={id} className="wrap-anywhere font-medium">
        {label}
      </label>
      {control({
        id,
        name,
        "data-label": label,
        className: clsx(CONTROL, "aria-invalid:border-bad"),
        "aria-invalid": invalid || undefined,
        "aria-describedby": hint && `${id}-hint`,
      })}
      {hint && (
        <p id={`${id}-hint`} className="text-muted text-xs">
          {hint}
        </p>
      )}
    </div>
  );
}

export function TextField({ name, label, hint, ...input }: FieldProps & ComponentProps<"input">): ReactNode {
  return (
    <Field
      name={name}
      label={label}
      hint={hint}
      control={(props) => <input autoComplete="off" spellCheck={false} {...props} {...input} />}
    />
  );
}

export function TextAreaField({ name, label, hint, ...area }: FieldProps & ComponentProps<"textarea">): ReactNode {
  return (
    <Field
      name={name}
      label={label}
      hint={hint}
      control={({ className, ...props }) => (
        <textarea
          autoComplete="off"
          spellCheck={false}
          className={clsx(className, "min-h-14 py-1.5 font-mono text-xs")}
          {...props}
          {...area}
        />
      )}
    />
  );
}

interface SelectFieldProps extends FieldProps, Omit<ComponentProps<"select">, "name"> {
  options: readonly string[];
  /** The label of a first option that reads as not given. */
  none?: string;
}

export function SelectField({ name, label, hint, options, none, ...select }: SelectFieldProps): ReactNode {
  return (
    <Field
      name={name}
      label={label}
      hint={hint}
      control={(props) => (
        <select {...props} {...select}>
          {none && <option value="">{none}</option>}
          {options.map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      )}
    />
  );
}

export function CheckField({
  name,
  label,
  hint,
  defaultChecked,
}: FieldProps & { defaultChecked?: boolean }): ReactNode {
  return (
    <label className="flex cursor-pointer items-start gap-2.5">
      <input type="checkbox" name={name} data-label={label} defaultChecked={defaultChecked} className="mt-1" />
      <span>
        <span className="font-medium">{label}</span>
        <span className="block text-muted text-xs">{hint}</span>
      </span>
    </label>
  );
}

export function FieldRow({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-col gap-4 sm:flex-row">{children}</div>;
}

export function ReasonField({ autoFocus }: { autoFocus?: boolean }): ReactNode {
  return (
    <TextField
      name="reason"
      label="Reason"
      placeholder="Optional. It goes in the audit log."
      maxLength={1000}
      autoFocus={autoFocus}
    />
  );
}

interface Choice {
  value: string;
  meaning: string;
  disabledBecause?: string | undefined;
}

interface ChoiceFieldProps {
  name: string;
  label: string;
  choices: Choice[];
  defaultValue?: string;
  /** For a choice that the form's owner keeps. */
  value?: string;
  onChange?(value: string): void;
}

export function ChoiceField({
  name,
  label,
  choices,
  defaultValue,
  value: chosen,
  onChange,
}: ChoiceFieldProps): ReactNode {
  const wide = choices.some(({ value }) => value.length > 10);
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 font-medium">{label}</legend>
      <div className="divide-y overflow-hidden rounded-md border border-edge">
        {choices.map(({ value, meaning, disabledBecause }) => (
          <label
            key={value}
            className="flex cursor-pointer items-start gap-2.5 px-2.5 py-1.5 has-disabled:cursor-not-allowed has-checked:bg-primary/8 has-disabled:text-muted"
          >
            <input
              type="radio"
              name={name}
              data-label={label}
              value={value}
              {...(chosen === undefined ? { defaultChecked: value === defaultValue } : { checked: value === chosen })}
              disabled={disabledBecause !== undefined}
              onChange={() => onChange?.(value)}
              className="mt-1"
            />
            <span className="flex flex-col gap-x-2.5 sm:flex-row">
              <span className={clsx("shrink-0 font-medium", wide ? "sm:w-36" : "sm:w-21")}>{value}</span>
              <span className="text-muted text-xs leading-5">{disabledBecause ?? meaning}</span>
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
