// Values as they are copied from Java source. Each function returns any other text as it is, apart from trimming it.

/** `10m` for `"10m";`. */
export function unquoted(input: string): string {
  const typed = input.trim().replace(/(?<=\S)\s*;$/, "");
  return /^(["']).*\1$/s.test(typed) ? typed.slice(1, -1).trim() : typed;
}

/** `5000` for `5_000L`. */
export function plainInteger(input: string): string {
  const typed = unquoted(input);
  return /^[+-]?\d(?:[\d_]*\d)?l?$/i.test(typed) ? typed.replace(/[_l]/gi, "") : typed;
}

/** `1000.5` for `1_000.5f`. */
export function plainDecimal(input: string): string {
  const typed = plainInteger(input);
  const [, number] = /^([+-]?(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?)[fd]?$/i.exec(typed) ?? [];
  return number?.replaceAll("_", "") ?? typed;
}

/** `FINE` for `Level.FINE` or `java.util.logging.Level.FINE`. */
export function constantName(input: string): string {
  return unquoted(input).replace(/^(?:[a-z]\w*\.)*(?:[A-Z]\w*\.)+(?=\w+$)/, "");
}

const AMOUNT = String.raw`(?<amount>\d[\d_]*)L?`;
const UNIT = String.raw`(?:[\w.]+\.)?(?<unit>[A-Z]+)`;

const DURATIONS = [
  String.raw`(?:java\.time\.)?Duration\.of(?<unit>[A-Z]+)\(${AMOUNT}\)(?:\.toMillis\(\))?`,
  String.raw`(?:java\.time\.)?Duration\.of\(${AMOUNT},${UNIT}\)(?:\.toMillis\(\))?`,
  String.raw`${UNIT}\.toMillis\(${AMOUNT}\)`,
  `${AMOUNT},${UNIT}`,
].map((form) => new RegExp(`^${form}$`, "i"));

/** `10 Minutes` for `Duration.ofMinutes(10)`, `TimeUnit.MINUTES.toMillis(10)` or `10, TimeUnit.MINUTES`. */
export function plainDuration(input: string): string {
  const typed = plainInteger(input);
  const compact = typed.replace(/\s*([(),])\s*/g, "$1");
  const { amount, unit } = DURATIONS.map((form) => form.exec(compact)?.groups).find(Boolean) ?? {};
  if (amount && unit) return `${plainInteger(amount)} ${unit}`;
  const [, parsed] = /^(?:java\.time\.)?Duration\.parse\("(.*)"\)$/i.exec(compact) ?? [];
  return parsed ?? typed.replace(/(?<=\d)_(?=\d)/g, "");
}
