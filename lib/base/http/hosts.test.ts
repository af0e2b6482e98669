import { expect, test } from "vitest";
import { foreignHost } from "./hosts";

const statusFor = (host) => foreignHost(new Headers({ host }), ["deck.example.test"])?.status;

test.each(["127.0.0.1:3000", "10.1.2.3", "[::1]:3000", "localhost:8080", "a.localhost", "Deck.Example.test.:443"])(
  "%s is the console",
  (host) => expect(statusFor(host)).toBeUndefined(),
);

test.each([
  "",
  "other.test",
  "deck.example.test.other.test",
  "127.0.0.1.other.test",
  "notlocalhost",
  "other.test@localhost",
  "other.test/.localhost",
  "localhost, other.test",
])("%j is not", (host) => expect(statusFor(host)).toBe(421));
