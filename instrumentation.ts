export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { publishConsoleHandle } = await import("@/lib/server/handle");
    const { startConsole } = await import("@/lib/server/start");
    publishConsoleHandle(startConsole(process.env));
  }
}
