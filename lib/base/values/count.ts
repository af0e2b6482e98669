import { err, ok, type Result } from "neverthrow";
import { plainDecimal, plainInteger } from "./java-literal";

/** Reads "5000", "5,000", "5 000", "5_000L" or "5k". "5.000" is five in one country and five thousand in the next: refused. */
export function parseCount(input: string): Result<number, string> {
  const typed = plainInteger(input).toLowerCase();
  if (/^-\d/.test(typed)) return err("must not be negative");
  if (/^\d+$|^[1-9]\d{0,2}([,_\s]\d{3})+$/.test(typed)) return exact(Number(typed.replace(/\D/g, "")));

  const thousands = /^(\d+(?:\.\d{1,2})?)\s*k$/.exec(typed);
  if (thousands) return exact(Math.round(Number(thousands[1]) * 1000));
  return err(`"${input}" is not a whole number such as 5000, 5,000 or 5k`);
}

function exact(count: number): Result<number, string> {
  return Number.isSafeInteger(count) ? ok(count) : err("is too large");
}

/** The same, or "0.5", "-2" or "80%". "5.000" and "0,5" are refused. */
export function parseAmount(input: string): Result<number, string> {
  const typed = plainDecimal(input);
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(typed))
    return err(`"${typed}" is ambiguous: write ${typed.replace(".", "")} or ${typed}0`);
  const [, amount, percent] = /^(-?(?:\d+|\d*\.\d+))\s*(%)?$/.exec(typed) ?? [];
  if (amount) return ok(Number(percent ? `${amount}e-2` : amount));
  return parseCount(typed).mapErr(() => "must be a number, such as 0.5");
}
