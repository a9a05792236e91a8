// Finds the user's libhighs, and loads it through koffi.
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type * as Koffi from "koffi";
import { summarise, UserError } from "../../task/errors.ts";
import { declareFunctions, type Functions, type Pointer } from "./functions.ts";

export interface Library {
  /** An absolute path, or a name on the system's search path. */
  readonly file: string;
  readonly version: string;
  /** Whether a `HighsInt` has 64 bits. */
  readonly wide: boolean;
  readonly functions: Functions;
  /** Makes a function into a `HighsCCallbackType` for the length of one call. It reads `data_out`, and may interrupt. */
  withCallback<T>(stops: (data: Pointer) => boolean, use: (callback: Pointer) => T): T;
  read(address: Pointer | null, type: "double" | "int64_t"): number;
}

const VARIABLE = "FEWCAST_HIGHS_LIBRARY";
/** The first release that has every option that we set. */
const [MAJOR, MINOR] = [1, 11];
const GET_HIGHS =
  `Install HiGHS ${MAJOR}.${MINOR} or later, as with \`conda install -c conda-forge highs\`, ` +
  `and activate that environment or set ${VARIABLE} to the library's file`;

/** Native calls run on a stack of koffi's, whose default is a quarter of what programs usually get. */
const STACK_BYTES = 8 * 2 ** 20;

function loadKoffi(): typeof Koffi {
  try {
    // oxlint-disable-next-line typescript/no-unsafe-return -- the types are the package's own
    return createRequire(import.meta.url)("koffi");
  } catch (thrown) {
    throw new UserError({
      reason: `The native solver needs the optional package koffi, which did not load (${summarise(thrown)})`,
      hint: "Run `npm install --include=optional` where fewcast is installed",
    });
  }
}

function enlargeStack(koffi: typeof Koffi): void {
  try {
    koffi.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // koffi's settings are fixed once it has loaded any library.
  }
}

/** Where to look, in order. Only the first is tried if the user named it, or it is in their conda environment. */
function candidates(): string[] {
  const { [VARIABLE]: named, CONDA_PREFIX: conda } = process.env;
  const windows = process.platform === "win32";
  const mac = process.platform === "darwin";
  const names = windows ? ["highs.dll"] : mac ? ["libhighs.dylib"] : ["libhighs.so", "libhighs.so.1"];
  const within = (folder: string): string | undefined => names.map((name) => resolve(folder, name)).find(existsSync);
  if (named) return [(existsSync(named) && statSync(named).isDirectory() && within(named)) || resolve(named)];
  const inConda = conda && within(windows ? join(conda, "Library", "bin") : join(conda, "lib"));
  return inConda ? [inConda] : [...names, ...(mac ? [`/opt/homebrew/lib/${names[0]}`] : [])];
}

function loadFirst(koffi: typeof Koffi, files: readonly string[]): { file: string; handle: Koffi.LibraryHandle } {
  const causes: string[] = [];
  for (const file of files) {
    try {
      return { file, handle: koffi.load(file) };
    } catch (thrown) {
      causes.push(
        `${file}: ${summarise(thrown).replace("Failed to load shared library: ", "").replace(`${file}: `, "")}`,
      );
    }
  }
  const cause = causes.find((text) => !/no such file/i.test(text)) ?? causes[0];
  throw new UserError({ reason: `Cannot load native HiGHS (${cause})`, hint: GET_HIGHS });
}

function open(koffi: typeof Koffi, files: readonly string[]): Library {
  const { file, handle } = loadFirst(koffi, files);
  const unfit = (reason: string): UserError => new UserError({ place: { file }, reason, hint: GET_HIGHS });
  const needed = <T>(lookUp: () => T): T => {
    try {
      return lookUp();
    } catch (thrown) {
      throw unfit(`this is not HiGHS, or is too old (${summarise(thrown)})`);
    }
  };

  const version = String(needed(() => handle.func("const char *Highs_version()"))());
  const [major, minor] = version.replace(/^v/, "").split(".").map(Number);
  if (!(major > MAJOR || (major === MAJOR && minor >= MINOR))) throw unfit(`HiGHS ${version} is too old`);
  // The answer is small, so it reads the same at either width.
  const wide = needed(() => handle.func("int Highs_getSizeofHighsInt(void *)"))(null) === 8;
  const callbackType = koffi.pointer(koffi.proto("void", ["int", "void *", "void *", "void *", "void *"]));
  return {
    file,
    version,
    wide,
    functions: needed(() => declareFunctions(handle, wide)),
    withCallback(stops, use) {
      // The first field of `data_in` is `user_interrupt`.
      const listen = (_type: number, _text: Pointer, dataOut: Pointer, dataIn: Pointer): void =>
        koffi.encode(dataIn, "int", Number(stops(dataOut)));
      const callback = koffi.register(listen, callbackType);
      try {
        return use(callback);
      } finally {
        koffi.unregister(callback);
      }
    },
    read: (address, type) => (address ? Number(koffi.decode(address, type)) : NaN),
  };
}

/** koffi unloads a library that nothing refers to, and HiGHS's thread-local scheduler must not outlive its code. */
const opened = new Map<string, Library>();

/** Throws a `UserError` that says how to get whatever is missing. */
export function openLibrary(file?: string): Library {
  const files = file === undefined ? candidates() : [file];
  const known = opened.get(files[0]);
  if (known) return known;
  const koffi = loadKoffi();
  enlargeStack(koffi);
  const library = open(koffi, files);
  opened.set(files[0], library);
  return library;
}
