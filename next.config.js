import { SAFETY_HEADERS } from "./lib/base/http/safety-headers.js";

/** @type {import("next").NextConfig} */
export default {
  output: "standalone",
  poweredByHeader: false,
  images: { unoptimized: true },
  // `npm test` runs tsc over all the source; doing it again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
  // Without these the output holds no native module, so one build runs on every platform.
  outputFileTracingExcludes: { "*": ["node_modules/@img/**", "node_modules/sharp/**"] },
  headers: async () => [
    { source: "/:path*", headers: Object.entries(SAFETY_HEADERS).map(([key, value]) => ({ key, value })) },
  ],
};
