// The release suite takes only the slow tests from a file outside test/release, as `npm test` runs its others.
import { beforeEach } from "vitest";

beforeEach(({ task, skip }) => skip(!task.tags?.includes("slow")));
