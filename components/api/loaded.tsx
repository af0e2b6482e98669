import type { UseQueryResult } from "@tanstack/react-query";
import { RotateCw } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { EmptyState, Skeleton } from "@/components/ui/layout";
import { ToneIcon } from "@/components/ui/status";
import type { ApiError } from "./client";

/** Shows a query's data, which stays through an outage; the shell says how old it is. */
export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T, ApiError>;
  children(data: T): ReactNode;
}): ReactNode {
  const { data, error, refetch } = query;
  const refused = error && error.problem.status >= 400 && error.problem.status < 500;
  if (data !== undefined && !refused) return children(data);
  if (!error) return <Skeleton />;
  return (
    <EmptyState title="This could not be loaded" mark={<ToneIcon tone={refused ? "warn" : "bad"} />}>
      {error.problem.detail}
      {!refused && (
        <Button small icon={RotateCw} onClick={() => refetch()}>
          Try again
        </Button>
      )}
    </EmptyState>
  );
}
