import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAddress } from "../../src/engine/workers/queue/address.ts";

test("any password gets through when it is escaped, and is never shown", () => {
  const property = fc.property(fc.string({ minLength: 1, unit: "grapheme" }), (password) => {
    expect(parseAddress(`rediss://me:${encodeURIComponent(password)}@example.test:7000/2`)).toEqual({
      shown: "rediss://example.test:7000/2",
      options: {
        host: "example.test",
        port: 7000,
        db: 2,
        username: "me",
        password,
        tls: { servername: "example.test" },
      },
    });
  });
  fc.assert(property, { seed: 1 });
});

test("the port has a default, and an IPv6 address loses its brackets", () => {
  expect(parseAddress("redis://[::1]")).toEqual({
    shown: "redis://[::1]:6379",
    options: { host: "::1", port: 6379, db: 0 },
  });
});

test.each([
  "localhost:6379",
  "http://:secret@host",
  "redis://",
  "redis://me:12/secret@host",
  "redis://me:12#secret@host",
  "redis://:secret%@host",
  "redis://host?password=secret",
])("%s is refused without being quoted", (url) => {
  expect(() => parseAddress(url)).toThrow(/^The queue's URL is not of the form (?!.*secret)/);
});
