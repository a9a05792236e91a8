import { expect, test } from "vitest";
import { project } from "../rig.ts";

const model = (demand) => `Minimize\n cost: stock + 4 short\nSubject To\n meet: stock + short >= ${demand}\nEnd\n`;
const FILES = {
  "m.lp": model(10),
  "h.csv": "id,rhs:meet\na,10\nb,20\nc,60\n",
  "series.csv": "demand\n10\n20\n60\n",
  "random.yaml": '"demand[0]": "rhs:meet"\n',
  "days/a.lp": model(10),
  "days/b.lp": model(20),
};
const slow = { tags: "slow" };

async function told(...args) {
  const { fewcast, read } = project(FILES);
  const command = ["reduce", ...args, "--first-stage", "stock", "--size", "1"];
  const { code, stdout, stderr } = await fewcast(...command);
  expect(code, stderr).toBe(0);
  const { tasks } = JSON.parse((await fewcast(...command, "--json")).stdout);
  return [
    ...[stdout, read("results/report.html")].map((text) => text.includes("periods operated separately")),
    tasks.some(({ metrics }) => metrics["separate-periods"] === true),
  ];
}

test("the terminal, the report and the JSON say that a series was cut into periods", async () => {
  expect(await told("m.lp", "series.csv", "--period", "1", "--random", "random.yaml")).toEqual([true, true, true]);
});

test("they say the same of inputs that were cut already, and of no others", slow, async () => {
  expect(await told("m.lp", "h.csv", "--separate-periods")).toEqual([true, true, true]);
  expect(await told("days", "--separate-periods")).toEqual([true, true, true]);
  expect(await told("m.lp", "h.csv")).toEqual([false, false, false]);
});
