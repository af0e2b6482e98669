import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { EmptyState, Skeleton } from "@/components/ui/layout";
import type { ApiError } from "./client";

/** Shows a query's data, which stays through an outage; the shell says how old it is. */
export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T, ApiError>;
  children(data: T): ReactNode;
}): ReactNode {
  const { data, error } = query;
  const refused = error && error.problem.status >= 400 && error.problem.status < 500;
  if (data !== undefined && !refused) return children(data);
  return error ? <EmptyState title="This could not be loaded">{error.problem.detail}</EmptyState> : <Skeleton />;
}
