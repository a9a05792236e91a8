import { defineKind, type Ref } from "../task/ref.ts";
import type { Norm, Triangle } from "../math/vectors.ts";
import type { Features } from "./features.ts";
import type { Outcomes } from "../model/outcomes.ts";

export interface Distances {
  readonly features: Ref<Features>;
  readonly outcomes: Ref<Outcomes>;
  readonly norm: Norm;
  /** In single precision it is rounded down, so that a lower bound on these distances holds for the true ones. */
  readonly triangle: Triangle;
}

export const distancesKind = defineKind<Distances>("distances");
