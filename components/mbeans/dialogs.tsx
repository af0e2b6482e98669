import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { SelectField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import type { ActionRequest } from "@/lib/api";
import { isSecretName, MASK } from "@/lib/base/values/secrets";
import { isNameless, shortType } from "@/lib/features/mbeans/java-type";
import { Json } from "@/lib/features/mbeans/shown-value";
import type { AttributeView, OperationView } from "@/lib/features/mbeans/view";
import { Value } from "./value";

interface Subject {
  app: string;
  mbean: string;
}

export function shortSignature({ name, parameters }: OperationView): string {
  return `${name}(${parameters.map(({ type }) => shortType(type)).join(", ")})`;
}

export function WriteDialog({ app, mbean, attribute }: Subject & { attribute: AttributeView }): ReactNode {
  const { name, type, secret, reading } = attribute;
  const value = reading.state === "read" && !secret ? (reading.value ?? "") : "";
  const present = typeof value === "object" ? JSON.stringify(value) : String(value);
  return (
    <ActionDialog
      app={app}
      title={`Set ${name}`}
      verb="Set"
      request={(form) => ({ kind: "mbean.write", mbean, attribute: name, value: form.text("value") })}
    >
      <TypedField
        name="value"
        label={name}
        type={type}
        secret={secret}
        initial={present.includes(MASK) ? "" : present}
      />
    </ActionDialog>
  );
}

export function InvokeDialog({ app, mbean, operation }: Subject & { operation: OperationView }): ReactNode {
  const { signature, parameters } = operation;
  const fields = parameters.map(({ name, type }, index) => ({
    name: `arguments.${index}`,
    label: isNameless(name) ? `Argument ${index + 1}` : name,
    type,
    secret: isSecretName(name),
  }));
  const request = (form?: FormValues): ActionRequest => ({
    kind: "mbean.invoke",
    mbean,
    operation: signature,
    arguments: fields.map(({ name }) => form?.text(name) ?? ""),
  });
  return (
    <ActionDialog
      app={app}
      title={`Invoke ${shortSignature(operation)}`}
      verb="Invoke"
      request={fields.length > 0 ? request : request()}
      detail={({ returned }) =>
        returned !== undefined && (
          <figure aria-label="Returned" className="max-h-80 overflow-auto rounded-md bg-canvas px-3 py-1.5">
            <figcaption className="text-muted text-xs leading-6">Returned, and shown only to you</figcaption>
            <Value value={Json.parse(returned)} label="Returned" />
          </figure>
        )
      }
    >
      {fields.map((field) => (
        <TypedField key={field.name} {...field} />
      ))}
    </ActionDialog>
  );
}

interface TypedFieldProps {
  name: string;
  label: string;
  type: string;
  secret: boolean;
  initial?: string;
}

function TypedField({ type, secret, initial, ...field }: TypedFieldProps): ReactNode {
  const short = shortType(type);
  if (/^boolean$/i.test(short)) return <SelectField {...field} options={["false", "true"]} defaultValue={initial} />;
  const hint = short.endsWith("[]") ? `${short}, as a JSON list` : short;
  return <TextField {...field} type={secret ? "password" : "text"} defaultValue={initial} hint={hint} />;
}
