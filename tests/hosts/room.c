/* A heated room as an FMU of all three versions. It shares no code with enertypes.
   The heating is in kcal/h, temperatures are in K, and the air outside is at 0 degC. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define EXPORT __attribute__((visibility("default")))
enum { LOSS = 1, HEATING, TEMPERATURE, TIME, START, RISE, STATES, BROKEN, WINDOW, MASS, SETS, STOP, WALLS, COUNT = 15 };
typedef void (*logger)(void *, const char *, int, const char *, const char *, ...);
typedef void (*logger3)(void *, int, const char *, const char *);
typedef struct { logger log; void *allocate, *release, *finished; } callbacks;
typedef struct { double v[COUNT]; logger log; logger3 log3; } room;

static room *create(logger log, logger3 log3) {
    room *r = calloc(1, sizeof *r);
    r->v[LOSS] = 100, r->v[START] = 293.15, r->v[MASS] = 1, r->v[WALLS] = 1, r->v[WALLS + 1] = 2;
    r->log = log, r->log3 = log3;
    return r;
}

static int say(room *r, int status, const char *text) {
    if (r->log) r->log(r, "room", status, "log", "%s (code %d)", text, 42);
    else r->log3(0, status, "log", text);
    return status;
}

static int begin(room *r) {
    r->v[TEMPERATURE] = r->v[START];
    return r->v[LOSS] == 13 ? say(r, 3, "unlucky loss") : 0;
}

static int step(room *r, double time, double dt) {
    double *v = r->v, loss = v[LOSS] * (1 + v[WINDOW]), steady = 273.15 + 1.163 * v[HEATING] / loss;
    if (time != v[TIME]) return say(r, 3, "the clock jumped");
    if (v[BROKEN]) return say(r, 3, "the boiler burst");
    v[TEMPERATURE] = steady + (v[TEMPERATURE] - steady) * exp(-loss * dt / (3.6e6 * v[MASS]));
    v[RISE] = v[TEMPERATURE] - v[START];
    v[TIME] += dt;
    return v[WINDOW] ? say(r, 1, "the window is open") : 0;
}

static int save(room *r, void **state) {
    r->v[STATES]++;
    *state = memcpy(malloc(sizeof r->v), r->v, sizeof r->v);
    return 0;
}

static int restore(room *r, void *state) {
    double states = r->v[STATES];
    memcpy(r->v, state, sizeof r->v);
    r->v[STATES] = states;
    return 0;
}

static int forget(room *r, void **state) { return r->v[STATES]--, free(*state), 0; }

#define ACCESS(get, set, type) \
    EXPORT int get(room *r, const unsigned *at, size_t n, type *values) { \
        for (size_t i = 0; i < n; i++) \
            for (int k = 0; k <= (at[i] == WALLS); k++) *values++ = r->v[at[i] + k]; \
        return 0; \
    } \
    EXPORT int set(room *r, const unsigned *at, size_t n, const type *values) { \
        for (size_t i = 0; i < n; i++) { \
            for (int k = 0; k <= (at[i] == WALLS); k++) r->v[at[i] + k] = *values++; \
            r->v[SETS] += at[i] == LOSS || at[i] == START || at[i] == MASS; \
        } \
        return 0; \
    }

ACCESS(room_fmiGetReal, room_fmiSetReal, double)
ACCESS(room_fmiGetInteger, room_fmiSetInteger, int)
ACCESS(room_fmiGetBoolean, room_fmiSetBoolean, char)
EXPORT void *room_fmiInstantiateSlave(char *name, char *guid, char *place, char *mime, double timeout, char visible,
                                      char interactive, callbacks functions, char logging) {
    return create(functions.log, 0);
}
EXPORT int room_fmiInitializeSlave(room *r, double time, char stops, double stop) {
    return r->v[TIME] = time, r->v[STOP] = stop, begin(r);
}
EXPORT int room_fmiDoStep(room *r, double time, double dt) { return step(r, time, dt); }
EXPORT void room_fmiFreeSlaveInstance(room *r) { free(r); }

ACCESS(fmi2GetReal, fmi2SetReal, double)
ACCESS(fmi2GetInteger, fmi2SetInteger, int)
ACCESS(fmi2GetBoolean, fmi2SetBoolean, int)
EXPORT void *fmi2Instantiate(char *name, int kind, char *guid, char *place, callbacks *functions) {
    return create(functions->log, 0);
}
EXPORT int fmi2SetupExperiment(room *r, int tolerant, double tolerance, double time, int stops, double stop) {
    return r->v[TIME] = time, r->v[STOP] = stop, 0;
}
EXPORT int fmi2ExitInitializationMode(room *r) { return begin(r); }
EXPORT int fmi2DoStep(room *r, double time, double dt) { return step(r, time, dt); }
EXPORT int fmi2GetFMUstate(room *r, void **state) { return save(r, state); }
EXPORT int fmi2SetFMUstate(room *r, void *state) { return restore(r, state); }
EXPORT int fmi2FreeFMUstate(room *r, void **state) { return forget(r, state); }
EXPORT void fmi2FreeInstance(room *r) { free(r); }

ACCESS(fmi3GetFloat64, fmi3SetFloat64, double)
ACCESS(fmi3GetInt32, fmi3SetInt32, int)
ACCESS(fmi3GetInt64, fmi3SetInt64, long long)
ACCESS(fmi3GetBoolean, fmi3SetBoolean, bool)
EXPORT void *fmi3InstantiateCoSimulation(char *name, char *token, char *place, bool visible, bool logging, bool events,
                                         bool early, void *wanted, size_t count, void *environment, logger3 log) {
    return create(0, log);
}
EXPORT int fmi3EnterInitializationMode(room *r, bool tolerant, double tolerance, double time, bool stops, double stop) {
    return r->v[TIME] = time, r->v[STOP] = stop, 0;
}
EXPORT int fmi3ExitInitializationMode(room *r) { return begin(r); }
EXPORT int fmi3DoStep(room *r, double time, double dt, bool final, bool *event, bool *ends, bool *early, double *last) {
    *ends = time + dt > 1e9;
    *last = *ends ? 1e9 : time + dt;
    return step(r, time, dt);
}
EXPORT int fmi3GetFMUState(room *r, void **state) { return save(r, state); }
EXPORT int fmi3SetFMUState(room *r, void *state) { return restore(r, state); }
EXPORT int fmi3FreeFMUState(room *r, void **state) { return forget(r, state); }
EXPORT void fmi3FreeInstance(room *r) { free(r); }
