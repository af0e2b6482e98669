import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { ChoiceField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";
import { distinct } from "@/lib/base/values/collections";
import { describeGrants, type Grant, type TokenRole } from "@/lib/engine/contracts/permission";

const MEANINGS: Record<TokenRole, string> = {
  viewer: "Reads every page, and changes nothing.",
  operator: "Also tunes caches and pools.",
  admin: "Also revokes tokens and, for all apps, manages nodes and users.",
  registrar: "Lets a JVM register itself, and can read nothing.",
};

export function Grants({ grants }: { grants: Grant[] }): ReactNode {
  return <span className="wrap-anywhere">{describeGrants(grants)}</span>;
}

export function GrantFields({ roles, grant }: { roles: readonly TokenRole[]; grant?: Grant | undefined }): ReactNode {
  const watched = useApi("GET /apps", {}).data?.items.map(({ name }) => name) ?? [];
  const apps = distinct([...watched, ...(grant?.apps ?? [])]).sort();
  return (
    <>
      <ChoiceField
        name="role"
        label="Role"
        defaultValue={grant?.role ?? "viewer"}
        choices={roles.map((value) => ({ value, meaning: MEANINGS[value] }))}
      />
      {apps.length > 0 && (
        <fieldset>
          <legend className="font-medium">Only for these apps</legend>
          <p className="mb-1 text-muted text-xs">With none ticked, the role holds for every app.</p>
          <div className="flex max-h-32 flex-wrap gap-x-5 gap-y-1 overflow-y-auto">
            {apps.map((app) => (
              <label key={app} className="flex min-h-6 cursor-pointer items-center gap-2">
                <input type="checkbox" name="apps" value={app} defaultChecked={grant?.apps.includes(app)} />
                {app}
              </label>
            ))}
          </div>
        </fieldset>
      )}
    </>
  );
}

export function grantIn(form: FormValues): { role: string; apps: string[] } {
  return { role: form.text("role"), apps: form.all("apps") };
}
