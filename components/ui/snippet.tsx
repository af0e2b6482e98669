"use client";

import { Check, Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

export function Snippet({ label, children }: { label: string; children: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  return (
    <figure aria-label={label} className="flex w-full items-start rounded-md border bg-canvas text-left text-ink">
      <pre className="wrap-anywhere min-w-0 flex-1 whitespace-pre-wrap px-3 py-2 font-mono text-xs leading-5">
        {children}
      </pre>
      <span className="p-1">
        <Button
          look="quiet"
          small
          icon={copied ? Check : Copy}
          aria-label={copied ? "Copied" : `Copy ${label}`}
          // The clipboard exists only on localhost and over TLS.
          onClick={() => navigator.clipboard?.writeText(children).then(() => setCopied(true))}
          onBlur={() => setCopied(false)}
        />
      </span>
    </figure>
  );
}

export function Code({ children }: { children: ReactNode }): ReactNode {
  return <code className="wrap-anywhere font-mono text-xs">{children}</code>;
}
