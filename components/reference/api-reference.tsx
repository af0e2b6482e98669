"use client";

import { ChevronRight } from "lucide-react";
import { useQueryState } from "nuqs";
import { type ReactNode, useState } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import { groupBy } from "@/lib/base/values/collections";
import { Fields, type Schema, Shape } from "./shape";

type Content = Record<string, { schema?: Schema }>;

interface Operation {
  operationId: string;
  tags: string[];
  summary: string;
  description: string;
  parameters: { name: string; in: string; required?: boolean; description?: string; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content: Content }>;
}

type Route = Operation & { method: string; path: string };

export function ApiReference(): ReactNode {
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const wanted = search.trim().toLowerCase();
  return (
    <Page
      title="API reference"
      description={
        <>
          Send an API token as <Code>Authorization: Bearer</Code>. This page is drawn from{" "}
          <a href="/api/v1/openapi.json" className="text-accent underline">
            the OpenAPI document
          </a>
          .
        </>
      }
      controls={<SearchBox label="Filter routes" value={search} onChange={setSearch} />}
    >
      <Loaded query={useApi("GET /openapi.json", {}, { live: false })}>
        {({ paths }) => {
          const routes = Object.entries(paths as Record<string, Record<string, Operation>>)
            .flatMap(([path, methods]) => Object.entries(methods).map(([method, each]) => ({ ...each, method, path })))
            .filter(({ method, path, summary }) => `${method} ${path} ${summary}`.toLowerCase().includes(wanted));
          return routes.length === 0 ? (
            <EmptyState title="No route matches">Try a part of its path, such as caches.</EmptyState>
          ) : (
            groupBy(routes, ({ tags }) => tags.join()).map((group) => (
              <Panel key={group[0].operationId} title={group[0].tags.join()}>
                <ul className="divide-y">
                  {group.map((route) => (
                    <RouteEntry key={route.operationId} {...route} />
                  ))}
                </ul>
              </Panel>
            ))
          );
        }}
      </Loaded>
    </Page>
  );
}

function RouteEntry({ method, path, summary, description, parameters, requestBody, responses }: Route): ReactNode {
  const [open, setOpen] = useState(false);
  const [status, { content = {} } = {}] = Object.entries(responses)[0] ?? [];
  const fields = parameters.map((parameter) => ({
    name: parameter.name,
    required: parameter.required ?? false,
    schema: { description: parameter.description, ...parameter.schema },
    place: parameter.in,
  }));
  return (
    <li>
      <details className="group" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary className="-outline-offset-2! flex list-none items-start gap-3 px-4 py-2.5 hover:bg-raised/50">
          <ChevronRight aria-hidden className="mt-0.5 size-4 shrink-0 text-muted group-open:rotate-90" />
          <span className="min-w-0">
            <Badge tone={method === "get" ? "neutral" : "warn"}>{method.toUpperCase()}</Badge> <Code>{path}</Code>
            <span className="block text-muted">{summary}</span>
          </span>
        </summary>
        {open && (
          <div className="flex flex-col gap-3 px-4 pb-4 sm:pl-11">
            <p className="text-muted">{description}</p>
            {fields.length > 0 && (
              <Part title="Parameters">
                <Fields fields={fields} />
              </Part>
            )}
            <Bodies title="Body" content={requestBody?.content ?? {}} />
            <Bodies title={`Answer ${status}`} content={content} />
          </div>
        )}
      </details>
    </li>
  );
}

function Bodies({ title, content }: { title: string; content: Content }): ReactNode {
  return Object.entries(content).map(([type, { schema }]) => (
    <Part key={type} title={`${title}, as ${type}`}>
      {schema && <Shape schema={schema} />}
    </Part>
  ));
}

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <h3 className="mb-1 font-medium">{title}</h3>
      {children}
    </div>
  );
}
