import { beforeAll, describe, expect, test } from "vitest";
import { stageTypes } from "../../stages/index.ts";
import { versionsToRaise } from "./compare.ts";
import { measure, recorded } from "./measure.ts";

describe("the fixed pipeline", () => {
  let now;
  beforeAll(() => void (now = measure()));

  test("gives the recorded results under every recorded key", () => {
    const faults = versionsToRaise(recorded(), now);
    expect(faults, [...faults, "Then run `npm run fingerprints`."].join("\n")).toEqual([]);
  });

  // A key that is not on record is compared with nothing.
  test("has all its keys on record", () => {
    expect(now, "Keys have changed. Run `npm run fingerprints`, and commit the record.").toEqual(recorded());
  });

  // A report states the release's number, so its bytes change with every release.
  test("uses every stage type but the report", () => {
    const absent = stageTypes.map(({ name }) => name).filter((name) => !(name in now));
    expect(absent, "Add the new type to test/fixtures/versions/pipeline.yaml.").toEqual(["report"]);
  });
});

describe("the comparison", () => {
  const type = (version, name, key, results) => ({ version, solver: "1", tasks: { [name]: { key, results } } });
  const before = { solve: type(2, "best", "a", "x"), evaluate: type(8, "quality", "b", "y") };
  const downstream = type(8, "quality", "other", "other");

  test("blames the stage whose results changed, and not the one that takes them", () => {
    expect(versionsToRaise(before, { solve: type(2, "best", "a", "other"), evaluate: downstream })).toEqual([
      'Raise the version in stages/solve.ts to 3: the results of "best" changed under the same key.',
    ]);
  });

  test("follows a task that was renamed", () => {
    expect(versionsToRaise(before, { solve: type(2, "renamed", "a", "other") })).toHaveLength(1);
  });

  test("accepts the same results, a raised version and a new type", () => {
    expect(versionsToRaise(before, before)).toEqual([]);
    const raised = { solve: type(3, "best", "c", "other"), evaluate: downstream, pick: type(1, "days", "d", "z") };
    expect(versionsToRaise(before, raised)).toEqual([]);
  });
});
