import type { ReactNode } from "react";
import { ChoiceField, type FormValues } from "@/components/ui/form";
import { ROLES, type Role } from "@/lib/core/auth/permission";

const MEANINGS: Record<Role, string> = {
  viewer: "Reads every page, and changes nothing.",
  operator: "Also tunes caches and pools.",
  admin: "Also revokes tokens, and manages nodes and users.",
};

export function RoleField({ defaultValue = "viewer" }: { defaultValue?: Role }): ReactNode {
  return (
    <ChoiceField
      name="role"
      label="Role"
      defaultValue={defaultValue}
      choices={ROLES.map((value) => ({ value, meaning: MEANINGS[value] }))}
    />
  );
}

export function roleIn(form: FormValues): Role {
  return ROLES.find((role) => role === form.text("role")) ?? "viewer";
}
