"use client";

import { Check } from "lucide-react";
import { DropdownMenu as Menu } from "radix-ui";
import { type ReactElement, type ReactNode, use, useState } from "react";
import { PasswordDialog } from "@/components/access/password-dialog";
import { SignOutFailure, signOut } from "@/components/access/sign-out";
import { CurrentUser } from "@/components/api/permission";
import { useShowDialog } from "@/components/ui/dialog";
import { describeGrants } from "@/lib/engine/contracts/permission";
import { THEME_COOKIE, THEMES, toTheme } from "./theme";

const ITEM =
  "flex h-7.5 cursor-pointer items-center justify-between rounded px-2 outline-none data-highlighted:bg-raised";
const SEPARATOR = "my-1 border-t";

/** It is loaded when its button is first pressed, and so starts open. */
export default function UserMenu({ trigger }: { trigger: ReactElement }): ReactNode {
  const { email, grants } = use(CurrentUser);
  const show = useShowDialog();
  return (
    <Menu.Root defaultOpen modal={false}>
      <Menu.Trigger asChild>{trigger}</Menu.Trigger>
      <Menu.Portal>
        <Menu.Content
          align="end"
          sideOffset={4}
          className="z-40 w-60 rounded-lg border border-edge bg-surface p-1 shadow-xl"
        >
          <Menu.Label className="px-2 py-1 text-muted">
            <p className="truncate">{email}</p>
            <p className="text-xs">{describeGrants(grants)}</p>
          </Menu.Label>
          <Menu.Separator className={SEPARATOR} />
          <ThemeChoice />
          <Menu.Separator className={SEPARATOR} />
          <Menu.Item className={ITEM} onSelect={() => show(<PasswordDialog />)}>
            Change password
          </Menu.Item>
          <Menu.Item
            className={ITEM}
            onSelect={() => signOut().then((failure) => failure && show(<SignOutFailure cause={failure} />))}
          >
            Sign out
          </Menu.Item>
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}

function ThemeChoice(): ReactNode {
  const [theme, setTheme] = useState<string>(() => toTheme(document.documentElement.dataset.theme));

  function choose(chosen: string): void {
    setTheme(chosen);
    document.documentElement.dataset.theme = chosen;
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing over plain HTTP.
    document.cookie = `${THEME_COOKIE}=${chosen}; path=/; max-age=31536000; samesite=lax`;
  }

  return (
    <Menu.RadioGroup value={theme} onValueChange={choose}>
      {THEMES.map((each) => (
        <Menu.RadioItem key={each} value={each} className={ITEM}>
          <span className="first-letter:uppercase">{each} theme</span>
          <Menu.ItemIndicator>
            <Check aria-hidden className="size-3.5" />
          </Menu.ItemIndicator>
        </Menu.RadioItem>
      ))}
    </Menu.RadioGroup>
  );
}
