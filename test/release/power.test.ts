import { expect, test } from "vitest";
import { project, sharedData, withoutSharedData } from "../rig.ts";

const random = ["west", "east", "north"].flatMap((at) => [
  `"load_${at}[*]": "rhs:Bus_nodal_balance(*,${at})*"`,
  ...["wind", "solar"].map(
    (kind) =>
      `"${kind}_${at}[*]": { target: "coef:Generator_ext_p_upper(*,${kind}${at})*:Generator_p_nom(${kind}${at})*", scale: -1 }`,
  ),
]);

test.skipIf(withoutSharedData)("nine patterns give a PyPSA model its optimum", { tags: "slow" }, async () => {
  const { fewcast } = project({ "random.yaml": random.join("\n") });
  const flags = "--period day --first-stage *_p_nom(* --random random.yaml --size 8 --effort 2".split(" ");
  const { code, stdout, stderr } = await fewcast(
    "reduce",
    sharedData("power", "day.lp"),
    sharedData("power", "hourly.csv"),
    ...flags,
  );
  expect(code, stderr).toBe(0);
  expect(
    Math.abs(Number(/\nRegret .*?\((?:bound )?([\d,]+)\)/.exec(stdout)[1].replaceAll(",", "")) / 2_558_962_349 - 1),
  ).toBeLessThan(1e-6);
});
