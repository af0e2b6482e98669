"use client";

import { clsx } from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Hint } from "./hint";

const LOOKS = {
  primary: "bg-primary text-on-fill hover:brightness-110",
  danger: "bg-destructive text-on-fill hover:brightness-110",
  plain: "border border-edge bg-surface text-ink hover:bg-raised",
  quiet: "text-muted hover:bg-raised hover:text-ink",
};

export interface ButtonProps extends Omit<ComponentProps<"button">, "disabled" | "className"> {
  look?: keyof typeof LOOKS;
  small?: boolean;
  icon?: LucideIcon;
  busy?: boolean;
  /** There is no `disabled`: a control that cannot be used has to say why. */
  disabledBecause?: string | undefined;
}

export function Button({
  look = "plain",
  small,
  icon,
  busy,
  disabledBecause,
  onClick,
  children,
  ...rest
}: ButtonProps): ReactNode {
  const Icon = busy ? LoaderCircle : icon;
  // aria-disabled, unlike disabled, keeps the button focusable, so that its reason can be reached by keyboard.
  const inert = busy || disabledBecause !== undefined;
  return (
    <Hint text={disabledBecause}>
      <button
        type="button"
        {...rest}
        aria-disabled={inert || undefined}
        onClick={inert ? (event) => event.preventDefault() : onClick}
        className={clsx(
          "inline-flex shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md font-medium transition-colors",
          small ? "h-7 px-2 text-xs" : "h-8 px-2.5",
          LOOKS[look],
          inert && "cursor-not-allowed opacity-50",
        )}
      >
        {Icon && <Icon aria-hidden className={clsx("size-3.5", busy && "animate-spin")} />}
        {children}
      </button>
    </Hint>
  );
}
