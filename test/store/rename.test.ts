import { readdirSync, renameSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { writeWhole } from "../../src/engine/store/files.ts";
import { project } from "../rig.ts";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
vi.mock("node:timers/promises", () => ({ setTimeout: () => Promise.resolve() }));
afterEach(() => vi.mocked(renameSync).mockReset());

const held = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

function writing(old) {
  const { folder, path, read } = project({ target: old });
  const done = writeWhole(folder, path("target"), [Buffer.from("ne"), Buffer.from("w")]);
  return { done, state: () => [read("target"), readdirSync(path("tmp"))] };
}

test.each(["EPERM", "EACCES", "EBUSY"])("a rename that fails with %s for a while is tried again", async (code) => {
  vi.mocked(renameSync).mockImplementationOnce(held(code)).mockImplementationOnce(held(code));
  const { done, state } = writing("old");
  await done;
  expect(state()).toEqual(["new", []]);
});

test("a file that stays open is accepted if it has the right content", async () => {
  vi.mocked(renameSync).mockImplementation(held("EPERM"));
  const { done, state } = writing("new");
  await done;
  expect(state()).toEqual(["new", []]);
  expect(renameSync).toHaveBeenCalledTimes(1);
});

test("a file that stays open with other content is an error", async () => {
  vi.mocked(renameSync).mockImplementation(held("EBUSY"));
  const { done, state } = writing("old");
  await expect(done).rejects.toThrow("another program has it open");
  expect(state()).toEqual(["old", []]);
});
