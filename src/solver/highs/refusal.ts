import { UserError } from "../../task/errors.ts";

/** HiGHS turned a call down, and is still sound. */
export function refusal(cause: string): UserError {
  return new UserError({
    reason: `The solver refused the model (${cause})`,
    hint: "Look for numbers that are infinite or beyond 1e15",
    finding: "numerical",
  });
}
