import NextLink from "next/link";
import type { ComponentProps, ReactNode } from "react";

/** Pages hold no data, so fetching one ahead gains nothing, and would cost a request for each link that a live table shows. */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink prefetch={false} {...props} />;
}
