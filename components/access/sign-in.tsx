"use client";

import { KeyRound } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { SIGN_IN_ENDED } from "@/components/api/client";
import { Logo } from "@/components/shell/logo";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/fields";
import { FormValues } from "@/components/ui/form";
import { Code } from "@/components/ui/snippet";
import { Notice } from "@/components/ui/status";
import { SSO_REFUSALS } from "@/lib/services/accounts/sso-refusals";

const REFUSALS: Record<number, string> = {
  400: "That is not an e-mail address and a password.",
  401: "The e-mail address or the password is wrong.",
  403: "This URL does not match BEANDECK_URL. Set that variable to it.",
  421: "This host name is not in BEANDECK_URL or BEANDECK_ALLOWED_HOSTS. Add it to one of them.",
  429: "Too many attempts. Wait a minute.",
  503: "The console's database is down, or takes no writes.",
};

/** No limit on attempts lasts longer. */
const LOCK_MS = 60_000;

function signOn(): void {
  location.assign(`/api/auth/sso/start?${new URLSearchParams({ next: location.pathname + location.search })}`);
}

export function SignIn({ ssoName }: { ssoName: string | undefined }): ReactNode {
  const [state, setState] = useState<{ busy: boolean; refusal?: string; ended?: boolean }>({ busy: true });
  // Until the page's script runs, sending the form would only reload the page and lose what was typed.
  useEffect(() => {
    const cause = new URLSearchParams(location.search).get("sso");
    const refusal = Object.entries(SSO_REFUSALS).find(([key]) => key === cause)?.[1];
    setState({ busy: false, refusal, ended: sessionStorage.getItem(SIGN_IN_ENDED) !== null });
    sessionStorage.removeItem(SIGN_IN_ENDED);
  }, []);

  useEffect(() => {
    if (state.refusal !== REFUSALS[429]) return;
    const timer = setTimeout(() => setState({ busy: false }), LOCK_MS);
    return () => clearTimeout(timer);
  }, [state.refusal]);

  async function signIn(form: FormValues): Promise<void> {
    setState({ busy: true });
    const response = await fetch("/api/auth/sign-in/email", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ email: form.text("email").trim(), password: form.text("password") }),
    }).catch(() => undefined);
    if (response?.ok) location.reload();
    else setState({ busy: false, refusal: REFUSALS[response?.status ?? 0] ?? "The console did not answer." });
  }

  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center gap-5 p-4 pb-24">
      <title>Sign in · Beandeck</title>
      <Logo />
      <form
        method="post"
        className="flex flex-col gap-4 rounded-xl border bg-surface p-5"
        onChange={() => state.refusal === REFUSALS[401] && setState({ busy: false })}
        onSubmit={(event) => {
          event.preventDefault();
          signIn(new FormValues(event.currentTarget));
        }}
      >
        <h1 className="font-semibold text-lg tracking-tight">Sign in</h1>
        {state.ended && <Notice tone="warn">Your session has ended. Sign in again to continue.</Notice>}
        <TextField name="email" label="E-mail" type="email" autoComplete="username" required autoFocus />
        <TextField name="password" label="Password" type="password" autoComplete="current-password" required />
        {state.refusal && <Notice tone="bad">{state.refusal}</Notice>}
        <Button type={state.busy ? "button" : "submit"} look="primary" busy={state.busy}>
          Sign in
        </Button>
        {ssoName && (
          <div className="flex flex-col border-t pt-4">
            <Button icon={KeyRound} busy={state.busy} onClick={signOn}>
              Continue with {ssoName}
            </Button>
          </div>
        )}
      </form>
      <p className="text-muted text-xs">
        The first sign-in is printed where the console was started. <Code>beandeck reset-password</Code> makes a new
        one.
      </p>
    </main>
  );
}
