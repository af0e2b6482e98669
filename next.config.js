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
    {
      source: "/:path*",
      headers: [
        { key: "X-Content-Type-Options", value: "nosniff" },
        { key: "X-Frame-Options", value: "DENY" },
        { key: "Referrer-Policy", value: "same-origin" },
      ],
    },
  ],
};
