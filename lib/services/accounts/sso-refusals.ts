/** Only the key travels in the address, so nobody can put words of their own on the sign-in page. */
export const SSO_REFUSALS = {
  unreachable: "The identity provider did not answer. The console's log has the cause.",
  expired: "The sign-in took too long, or was begun at another address than BEANDECK_URL. Try again.",
  failed: "The identity provider refused the sign-in, or its answer was not valid. The console's log has the cause.",
  "no-role":
    "None of your groups has a role in this console, and you have none by a verified address. Ask an admin for one.",
  "too-many-groups":
    "You are in too many groups for the identity provider to list, so your roles are unknown. Ask its admin to send only the groups that are assigned to this application.",
  taken: "Another user of this console has your address. An admin can remove that user.",
} as const;

export type SsoRefusal = keyof typeof SSO_REFUSALS;
