/** "com.acme.Orders.list(Orders.java:12)" without its line, which a new release of the application would change. */
export function methodOf(callSite: string): string {
  return callSite.replace(/\(.*/s, "");
}

/** The same as "Orders.list". */
export function shortMethodOf(callSite: string): string {
  return methodOf(callSite).split(".").slice(-2).join(".");
}
