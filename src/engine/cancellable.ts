// A stage sees promises, and the engine runs fibers. This is how cancellation crosses between the two.
import * as Cause from "effect/Cause";
import * as Effect from "effect/Effect";
import * as Exit from "effect/Exit";
import * as FiberSet from "effect/FiberSet";
import type * as Scope from "effect/Scope";
import { Cancelled } from "../task/deadline.ts";
import type { Deadline, Ending } from "./deadline.ts";
import type { TaskError } from "./errors.ts";

type Start<R> = <T>(effect: Effect.Effect<T, TaskError, R>, deadline: Deadline) => Promise<T>;

/**
 * Gives a function that starts an effect, which is interrupted at its deadline or when the scope closes. Its promise
 * then rejects with `Cancelled`. `onLate` hears of work that a deadline stopped, or kept from starting.
 */
export function cancellable<R>(onLate: () => void): Effect.Effect<Start<R>, never, R | Scope.Scope> {
  return Effect.map(
    FiberSet.makeRuntime<R>(),
    (fork) =>
      <T>(effect: Effect.Effect<T, TaskError, R>, deadline: Deadline) => {
        const running = new Promise<T>((resolve, reject) => {
          const refuse = (ending: Ending): void => {
            if (ending === "late") onLate();
            reject(new Cancelled());
          };
          const ended = deadline.ending();
          if (ended) return refuse(ended);
          const fiber = fork(effect);
          const release = deadline.watch((ending) => {
            release();
            refuse(ending);
            fiber.interruptUnsafe();
          });
          fiber.addObserver((exit) => {
            release();
            if (Exit.isSuccess(exit)) resolve(exit.value);
            else reject(Cause.hasInterruptsOnly(exit.cause) ? new Cancelled() : Cause.squash(exit.cause));
          });
        });
        // A stage that has already failed awaits its other jobs no more.
        running.catch(() => undefined);
        return running;
      },
  );
}
