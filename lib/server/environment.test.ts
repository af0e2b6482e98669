import { expect, test } from "vitest";
import { readSettings } from "./environment";

const REQUIRED = { DATABASE_URL: "postgres://db.example.test/beandeck", BEANDECK_SECRET: "s".repeat(32) };

// Sign-in serves its routes under this URL, so with a path in it nobody could sign in.
test.each(["https://ops.example.test", "https://ops.example.test/", "https://ops.example.test/beandeck"])(
  "the console's URL for %s has no path",
  (BEANDECK_URL) => {
    expect(readSettings({ ...REQUIRED, BEANDECK_URL }).url).toBe("https://ops.example.test");
  },
);
