import manifest from "../../../package.json" with { type: "json" };

/** The pinned version of HiGHS. Another one may break ties another way, so it is part of every key. */
export const SOLVER_VERSION: string = manifest.dependencies.highs;
