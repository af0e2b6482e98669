import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import { distinct } from "@/lib/base/values/collections";

/** As much of JSON Schema as the page shows. */
export interface Schema {
  type?: string | string[];
  description?: string | undefined;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

interface Field {
  name: string;
  required: boolean;
  schema: Schema;
  place?: string;
}

/** The fields of an object, of a list's items, or of each form that a body can take. */
export function Shape({ schema }: { schema: Schema }): ReactNode {
  if (schema.items) return <Shape schema={schema.items} />;
  const forms = formsOf(schema).filter(({ properties, items }) => properties || items);
  if (forms.length > 1) {
    return forms.map((form) => (
      <details key={JSON.stringify(form)} className="py-0.5">
        <summary className="min-h-6">
          <Code>{labelOf(form)}</Code> <span className="text-muted">{form.description}</span>
        </summary>
        <Shape schema={form} />
      </details>
    ));
  }
  if (forms[0]) return <Shape schema={forms[0]} />;
  const { properties = {}, required = [] } = schema;
  const fields = Object.entries(properties).map(([name, each]) => ({
    name,
    schema: each,
    required: required.includes(name),
  }));
  return fields.length > 0 && <Fields fields={fields} />;
}

export function Fields({ fields }: { fields: Field[] }): ReactNode {
  return (
    <ul className="flex flex-col gap-1 border-l pl-3">
      {fields.map(({ name, required, schema, place }) => (
        <li key={name} className="wrap-anywhere">
          <Code>{required ? name : `${name}?`}</Code>{" "}
          <span className="text-muted text-xs">
            {typeOf(schema)}
            {place && `, in the ${place}`}
          </span>
          {schema.description && <p className="text-muted">{schema.description}</p>}
          <Shape schema={schema} />
        </li>
      ))}
    </ul>
  );
}

function formsOf({ anyOf, oneOf }: Schema): Schema[] {
  return anyOf ?? oneOf ?? [];
}

function labelOf({ properties = {} }: Schema): string {
  const fixed = Object.entries(properties).find(([, field]) => field.const !== undefined);
  return fixed ? `${fixed[0]}: ${fixed[1].const}` : Object.keys(properties).join(", ");
}

function typeOf(schema: Schema): string {
  const choices = schema.const === undefined ? schema.enum : [schema.const];
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(" | ");
  if (schema.items) return `list of ${typeOf(schema.items)}`;
  return distinct([...[schema.type ?? []].flat(), ...formsOf(schema).map(typeOf)]).join(" | ") || "any";
}
