const conjunction = new Intl.ListFormat("en-GB", { type: "conjunction" });
const grouped = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

export function formatCount(value: number): string {
  return grouped.format(value);
}

export function formatPercent(ratio: number): string {
  return `${(ratio * 100).toFixed(ratio === 0 || ratio === 1 ? 0 : 1)}%`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** "a, b and c", cut short where a sentence would stop being one. */
export function listed(names: readonly string[], most = 8): string {
  return conjunction.format(names.length <= most ? names : [...names.slice(0, most), `${names.length - most} more`]);
}

export function capitalized(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase());
}

/** For text from elsewhere, such as a JVM's error, that another sentence is to follow. */
export function withFullStop(text: string): string {
  return text.trimEnd().replace(/[^.!?]$/u, "$&.");
}
