import type { Prisma } from "./generated/client";

/** Prisma's JSON input type cannot see that an interface holds only JSON. */
export function asJson(value: object): Prisma.InputJsonObject {
  return value as Prisma.InputJsonObject;
}
