/* A plain FMI 2 host, with no Python in it.

   host LIBRARY GUID RESOURCES STEP COUNT ITEM...

   An item is REFERENCE=VALUE, a real to set before every step, or REFERENCE, a real to read after every step.
   It prints the last value of each that it reads, then the seconds that a step took. */
#define _POSIX_C_SOURCE 199309L
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define FIND(library, name) GetProcAddress(library, name)
static double now(void) { return (double)clock() / CLOCKS_PER_SEC; }
#else
#include <dlfcn.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define FIND dlsym
static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}
#endif

#define MOST 1000
#define LOAD(name) name##TYPE *name = (name##TYPE *)FIND(library, #name)
#define CHECK(call) if ((call) != fmi2OK) return fprintf(stderr, "failed: %s\n", #call), 1

static void logger(void *environment, const char *name, fmi2Status status, const char *category, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vfprintf(stderr, format, values);
    va_end(values);
    fputc('\n', stderr);
}

int main(int count, char **arguments) {
    if (count < 6 || count > MOST) return 2;
    void *library = OPEN(arguments[1]);
    if (!library) return fprintf(stderr, "cannot load %s\n", arguments[1]), 1;
    LOAD(fmi2Instantiate);
    LOAD(fmi2SetupExperiment);
    LOAD(fmi2EnterInitializationMode);
    LOAD(fmi2ExitInitializationMode);
    LOAD(fmi2SetReal);
    LOAD(fmi2DoStep);
    LOAD(fmi2GetReal);
    LOAD(fmi2Terminate);
    LOAD(fmi2FreeInstance);

    double dt = atof(arguments[4]), given[MOST], read[MOST];
    long steps = atol(arguments[5]);
    fmi2ValueReference inputs[MOST], outputs[MOST];
    size_t input_count = 0, output_count = 0;
    for (int i = 6; i < count; i++) {
        const char *value = strchr(arguments[i], '=');
        if (value) given[input_count] = atof(value + 1);
        *(value ? &inputs[input_count++] : &outputs[output_count++]) = (fmi2ValueReference)atol(arguments[i]);
    }

    fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL};
    fmi2Component fmu = fmi2Instantiate("host", fmi2CoSimulation, arguments[2], arguments[3], &callbacks, 0, 1);
    if (!fmu) return 1;
    CHECK(fmi2SetupExperiment(fmu, 0, 0, 0, 0, 0));
    CHECK(fmi2EnterInitializationMode(fmu));
    CHECK(fmi2ExitInitializationMode(fmu));
    double began = now();
    for (long k = 0; k < steps; k++) {
        CHECK(fmi2SetReal(fmu, inputs, input_count, given));
        CHECK(fmi2DoStep(fmu, (double)k * dt, dt, 1));
        CHECK(fmi2GetReal(fmu, outputs, output_count, read));
    }
    double taken = now() - began;
    for (size_t i = 0; i < output_count; i++) printf("%.17g\n", read[i]);
    printf("%g\n", taken / (double)steps);
    fflush(stdout);
    CHECK(fmi2Terminate(fmu));
    fmi2FreeInstance(fmu);
    return 0;
}
