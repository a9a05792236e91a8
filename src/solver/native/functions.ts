// The functions of highs_c_api.h that are used. A `HighsInt` has 32 or 64 bits, as the library was built.
import type { LibraryHandle } from "koffi";

/** An address, which only the library can read. */
export type Pointer = bigint;

/** An array of `HighsInt`. */
export type Integers = Int32Array | BigInt64Array;

/** What each type of C is in JavaScript. koffi gives a 64-bit integer as a number wherever that is exact. */
interface CTypes {
  void: void;
  int: number;
  HighsInt: number;
  double: number;
  "const char *": string;
  "void *": Pointer | null;
  "char *": Uint8Array;
  "HighsInt *": Integers | null;
  "double *": Float64Array | null;
}

type CType = keyof CTypes;
type Arguments<Types extends readonly CType[]> = { -readonly [K in keyof Types]: CTypes[Types[K]] };

const [HIGHS, INT, INTS, REAL, REALS, TEXT] = [
  "void *",
  "HighsInt",
  "HighsInt *",
  "double",
  "double *",
  "const char *",
] as const;

function declare(library: LibraryHandle, wide: boolean) {
  const spelled = (type: CType): string => type.replace("HighsInt", wide ? "int64_t" : "int32_t");
  const func = <Result extends CType, const Types extends readonly CType[]>(
    result: Result,
    name: string,
    ...types: Types
  ): ((...values: Arguments<Types>) => CTypes[Result]) =>
    library.func(`Highs_${name}`, spelled(result), types.map(spelled));
  /** Most functions take the `Highs` object, and give a status or a count. */
  const method = <const Types extends readonly CType[]>(name: string, ...types: Types) =>
    func(INT, name, HIGHS, ...types);
  const matrix = [INTS, INTS, REALS] as const;

  return {
    create: func(HIGHS, "create"),
    destroy: func("void", "destroy", HIGHS),
    run: method("run"),
    clearSolver: method("clearSolver"),
    zeroAllClocks: method("zeroAllClocks"),
    passMip: method("passMip", INT, INT, INT, INT, INT, REAL, REALS, REALS, REALS, REALS, REALS, ...matrix, INTS),
    getOptionType: method("getOptionType", TEXT, INTS),
    setBoolOptionValue: method("setBoolOptionValue", TEXT, INT),
    setIntOptionValue: method("setIntOptionValue", TEXT, INT),
    setDoubleOptionValue: method("setDoubleOptionValue", TEXT, REAL),
    setStringOptionValue: method("setStringOptionValue", TEXT, TEXT),
    getBoolOptionValue: method("getBoolOptionValue", TEXT, INTS),
    getIntOptionValue: method("getIntOptionValue", TEXT, INTS),
    getDoubleOptionValue: method("getDoubleOptionValue", TEXT, REALS),
    getStringOptionValue: method("getStringOptionValue", TEXT, "char *"),
    getInfoType: method("getInfoType", TEXT, INTS),
    getIntInfoValue: method("getIntInfoValue", TEXT, INTS),
    getDoubleInfoValue: method("getDoubleInfoValue", TEXT, REALS),
    getNumCol: method("getNumCol"),
    getNumRow: method("getNumRow"),
    getModelStatus: method("getModelStatus"),
    getObjectiveValue: func(REAL, "getObjectiveValue", HIGHS),
    getObjectiveSense: method("getObjectiveSense", INTS),
    getObjectiveOffset: method("getObjectiveOffset", REALS),
    getColsByRange: method("getColsByRange", INT, INT, INTS, REALS, REALS, REALS, INTS, ...matrix),
    getRowsByRange: method("getRowsByRange", INT, INT, INTS, REALS, REALS, INTS, ...matrix),
    getSolution: method("getSolution", REALS, REALS, REALS, REALS),
    setSolution: method("setSolution", REALS, REALS, REALS, REALS),
    getBasis: method("getBasis", INTS, INTS),
    setBasis: method("setBasis", INTS, INTS),
    getDualRay: method("getDualRay", INTS, REALS),
    changeColBounds: method("changeColBounds", INT, REAL, REAL),
    changeRowBounds: method("changeRowBounds", INT, REAL, REAL),
    changeColCost: method("changeColCost", INT, REAL),
    changeColsCostByRange: method("changeColsCostByRange", INT, INT, REALS),
    changeCoeff: method("changeCoeff", INT, INT, REAL),
    addCols: method("addCols", INT, REALS, REALS, REALS, INT, ...matrix),
    addRows: method("addRows", INT, REALS, REALS, INT, ...matrix),
    deleteColsBySet: method("deleteColsBySet", INT, INTS),
    deleteRowsBySet: method("deleteRowsBySet", INT, INTS),
    setCallback: method("setCallback", "void *", "void *"),
    startCallback: method("startCallback", INT),
    stopCallback: method("stopCallback", INT),
    getCallbackDataOutItem: func("void *", "getCallbackDataOutItem", "void *", TEXT),
  };
}

export type Functions = ReturnType<typeof declare>;

/** Throws if the library lacks one of them. */
export const declareFunctions: (library: LibraryHandle, wide: boolean) => Functions = declare;
