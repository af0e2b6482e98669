export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { publishConsoleHandle } = await import("@/lib/core/lifecycle/handle");
    const { startConsole } = await import("@/lib/core/lifecycle/start");
    const { features } = await import("@/lib/features");
    publishConsoleHandle(startConsole(features, process.env));
  }
}
