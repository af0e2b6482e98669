import { count } from "@/lib/base/values/typed-input";

const Size = count(0, Number.MAX_SAFE_INTEGER);

/**
 * The dialog fills in the current minimum. Where that is left as it is above a new maximum, it is not sent, and each
 * node then lowers its minimum to the maximum.
 */
export function sizesToSend(
  currentMin: number,
  min: string | undefined,
  max: string | undefined,
): { min: string | undefined; max: string | undefined } {
  const follows = min === String(currentMin) && (Size.safeParse(max).data ?? Infinity) < currentMin;
  return { min: follows ? undefined : min, max };
}
