// A library that passes calls on to a real libhighs, whose path is REAL, but has a HighsInt of 64 bits.
// If SHIM_LOG names a file, each run adds a byte to it. Once the file holds SHIM_AFTER bytes, runs go wrong as
// SHIM_FAULT says: "crash" always, "once" for one run, and "hang" after saying so.
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef int64_t I;
typedef double D;
typedef void *P;

static void *real(const char *name) {
  static void *library;
  if (!library) library = dlopen(REAL, RTLD_NOW);
  return dlsym(library, name);
}

// Without a prototype, each argument is passed as the type that it has.
#define AS(type, name, ...) ((type(*)())real("Highs_" #name))(__VA_ARGS__)
#define CALL(name, ...) AS(int, name, __VA_ARGS__)
#define PASS(name, parameters, ...) I Highs_##name parameters { return CALL(name, __VA_ARGS__); }
#define GET(name, parameters, ...) I Highs_##name parameters { int out = 0, status = CALL(name, __VA_ARGS__); *into = out; return status; }

// These copies are never freed, since tests are short.
static int *narrow(I *values, I count) {
  int *copy = values ? calloc(count + 1, sizeof(int)) : NULL;
  for (I k = 0; copy && k < count; k++) copy[k] = values[k];
  return copy;
}

const char *Highs_version(void) {
  const char *claimed = getenv("SHIM_VERSION");
  return claimed ? claimed : AS(const char *, version);
}
I Highs_getSizeofHighsInt(P h) { return sizeof(I); }
P Highs_create(void) { return AS(P, create); }
void Highs_destroy(P h) { AS(void, destroy, h); }
D Highs_getObjectiveValue(P h) { return AS(D, getObjectiveValue, h); }
P Highs_getCallbackDataOutItem(P data, P name) { return AS(P, getCallbackDataOutItem, data, name); }

I Highs_run(P h) {
  const char *log = getenv("SHIM_LOG"), *fault = getenv("SHIM_FAULT");
  if (log) {
    FILE *file = fopen(log, "a");
    fputc('.', file);
    long late = fault ? ftell(file) - atol(getenv("SHIM_AFTER")) : 0;
    fclose(file);
    if (late > 0 && !strcmp(fault, "hang")) for (fputs("hanging\n", stderr);;) sleep(1);
    if (late == 1 || (late > 0 && !strcmp(fault, "crash"))) *(volatile int *)0 = 1;
  }
  return CALL(run, h);
}

PASS(clearSolver, (P h), h)
PASS(zeroAllClocks, (P h), h)
PASS(getNumCol, (P h), h)
PASS(getNumRow, (P h), h)
PASS(getModelStatus, (P h), h)
PASS(setBoolOptionValue, (P h, P name, I value), h, name, (int)value)
PASS(setIntOptionValue, (P h, P name, I value), h, name, (int)value)
PASS(setDoubleOptionValue, (P h, P name, D value), h, name, value)
PASS(setStringOptionValue, (P h, P name, P value), h, name, value)
PASS(getDoubleOptionValue, (P h, P name, P into), h, name, into)
PASS(getStringOptionValue, (P h, P name, P into), h, name, into)
PASS(getDoubleInfoValue, (P h, P name, P into), h, name, into)
PASS(getObjectiveOffset, (P h, P into), h, into)
PASS(getSolution, (P h, P a, P b, P c, P d), h, a, b, c, d)
PASS(setSolution, (P h, P a, P b, P c, P d), h, a, b, c, d)
PASS(changeColBounds, (P h, I j, D lower, D upper), h, (int)j, lower, upper)
PASS(changeRowBounds, (P h, I i, D lower, D upper), h, (int)i, lower, upper)
PASS(changeColCost, (P h, I j, D cost), h, (int)j, cost)
PASS(changeColsCostByRange, (P h, I from, I to, P costs), h, (int)from, (int)to, costs)
PASS(changeCoeff, (P h, I i, I j, D value), h, (int)i, (int)j, value)
PASS(setCallback, (P h, P callback, P data), h, callback, data)
PASS(startCallback, (P h, I type), h, (int)type)
PASS(stopCallback, (P h, I type), h, (int)type)
PASS(deleteColsBySet, (P h, I n, I *set), h, (int)n, narrow(set, n))
PASS(deleteRowsBySet, (P h, I n, I *set), h, (int)n, narrow(set, n))
PASS(setBasis, (P h, I *columns, I *rows), h, narrow(columns, Highs_getNumCol(h)), narrow(rows, Highs_getNumRow(h)))
PASS(addCols, (P h, I n, P cost, P lower, P upper, I nz, I *starts, I *index, P values),
     h, (int)n, cost, lower, upper, (int)nz, narrow(starts, n), narrow(index, nz), values)
PASS(addRows, (P h, I n, P lower, P upper, I nz, I *starts, I *index, P values),
     h, (int)n, lower, upper, (int)nz, narrow(starts, n), narrow(index, nz), values)
PASS(passMip, (P h, I n, I m, I nz, I format, I sense, D offset, P cost, P a, P b, P c, P d, I *starts, I *index, P values, I *integer),
     h, (int)n, (int)m, (int)nz, (int)format, (int)sense, offset, cost, a, b, c, d, narrow(starts, n), narrow(index, nz), values, narrow(integer, n))
GET(getOptionType, (P h, P name, I *into), h, name, &out)
GET(getInfoType, (P h, P name, I *into), h, name, &out)
GET(getBoolOptionValue, (P h, P name, I *into), h, name, &out)
GET(getIntOptionValue, (P h, P name, I *into), h, name, &out)
GET(getIntInfoValue, (P h, P name, I *into), h, name, &out)
GET(getObjectiveSense, (P h, I *into), h, &out)
GET(getDualRay, (P h, I *into, P ray), h, &out, ray)
GET(getColsByRange, (P h, I from, I to, I *into, P cost, P lower, P upper, I *nz, P a, P b, P c),
    h, (int)from, (int)to, &out, cost, lower, upper, narrow(nz, 1), a, b, c)
GET(getRowsByRange, (P h, I from, I to, I *into, P lower, P upper, I *nz, P a, P b, P c),
    h, (int)from, (int)to, &out, lower, upper, narrow(nz, 1), a, b, c)

I Highs_getBasis(P h, I *columns, I *rows) {
  I n = Highs_getNumCol(h), m = Highs_getNumRow(h);
  int *a = narrow(columns, n), *b = narrow(rows, m), status = CALL(getBasis, h, a, b);
  for (I j = 0; j < n; j++) columns[j] = a[j];
  for (I i = 0; i < m; i++) rows[i] = b[i];
  return status;
}
