/* FMI 2.0, for co-simulation and model exchange. */
#include "exchange.h"
#include "fmi.h"
#include "fmi2Functions.h"

#define VARIABLES fmi2Component self, const fmi2ValueReference references[], size_t count

static void tell(core_instance *self, int status, const char *message) {
    char escaped[2 * CORE_MESSAGE];
    fmi2CallbackLogger logger = (fmi2CallbackLogger)self->callback;
    logger(self->environment, self->name, (fmi2Status)status, CATEGORY(status), fmi_escaped(message, escaped));
}

static int wrong_interface(core_instance *self, const char *call, int exchange) {
    return !self || (self->exchange != exchange &&
                     core_log(self, CORE_ERROR, "%s is not allowed in %s.", call,
                              exchange ? "co-simulation" : "model exchange"));
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component self, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    return STATUS(!self); /* errors and warnings are always logged, and nothing else is */
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
    if (!functions) return NULL;
    int offered = type == fmi2CoSimulation || (type == fmi2ModelExchange && core_tables()->exchange);
    core_instance *self = fmi_new(name, guid, tell, (void (*)(void))functions->logger, functions->componentEnvironment,
                                  offered ? NULL : "This FMU is for co-simulation. Export it with --for modelica.");
    if (self) self->exchange = type == fmi2ModelExchange;
    return self;
}

fmi2Status fmi2SetupExperiment(fmi2Component self, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    return STATUS(core_setup(self, start, has_stop, stop));
}

fmi2Status fmi2EnterInitializationMode(fmi2Component component) {
    core_instance *self = component;
    if (core_in_phase(self, "fmi2EnterInitializationMode", CORE_INSTANTIATED, CORE_INSTANTIATED)) return fmi2Error;
    self->clock->phase = CORE_INITIALISING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component component) {
    core_instance *self = component;
    if (core_in_phase(self, "fmi2ExitInitializationMode", CORE_INITIALISING, CORE_INITIALISING)) return fmi2Error;
    if (!self->exchange) return STATUS(core_start(self));
    exchange_of(self)->initialised = 1;
    return fmi2OK;
}

/* In model exchange a run may end between two events. */
static int last_step(core_instance *self) {
    return self && self->exchange && self->clock->phase == CORE_RUNNING && exchange_step(self);
}

fmi2Status fmi2Terminate(fmi2Component self) {
    return STATUS(exchange_start_if_waiting(self) || last_step(self) || core_terminate(self));
}

fmi2Status fmi2Reset(fmi2Component self) {
    last_step(self);
    return STATUS(core_reset(self));
}

void fmi2FreeInstance(fmi2Component self) {
    last_step(self);
    core_free(self);
}

fmi2Status fmi2GetReal(VARIABLES, fmi2Real values[]) { FMI_GET(CORE_REAL, fmi2Real) }
fmi2Status fmi2GetInteger(VARIABLES, fmi2Integer values[]) { FMI_GET(CORE_INTEGER, fmi2Integer) }
fmi2Status fmi2GetBoolean(VARIABLES, fmi2Boolean values[]) { FMI_GET(CORE_BOOLEAN, fmi2Boolean) }
fmi2Status fmi2GetString(VARIABLES, fmi2String values[]) { FMI_TEXT(core_get_text, &values[i]) }
fmi2Status fmi2SetReal(VARIABLES, const fmi2Real values[]) { FMI_SET(exchange_set, CORE_REAL) }
fmi2Status fmi2SetInteger(VARIABLES, const fmi2Integer values[]) { FMI_SET(exchange_set, CORE_INTEGER) }
fmi2Status fmi2SetBoolean(VARIABLES, const fmi2Boolean values[]) { FMI_SET(exchange_set, CORE_BOOLEAN) }
fmi2Status fmi2SetString(VARIABLES, const fmi2String values[]) { FMI_TEXT(core_set_text, values[i]) }

fmi2Status fmi2GetFMUstate(fmi2Component self, fmi2FMUstate *state) { return STATUS(core_save(self, state)); }
fmi2Status fmi2SetFMUstate(fmi2Component self, fmi2FMUstate state) { return STATUS(core_restore(self, state)); }
fmi2Status fmi2FreeFMUstate(fmi2Component self, fmi2FMUstate *state) { return STATUS(core_release(self, state)); }

fmi2Status fmi2SerializedFMUstateSize(fmi2Component self, fmi2FMUstate state, size_t *size) {
    return STATUS(core_serialised_size(self, state, size));
}

fmi2Status fmi2SerializeFMUstate(fmi2Component self, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    return STATUS(core_serialise(self, state, bytes, size));
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component self, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    return STATUS(core_deserialise(self, bytes, size, state));
}

/* Co-simulation */

fmi2Status fmi2DoStep(fmi2Component self, fmi2Real time, fmi2Real dt, fmi2Boolean never_back) {
    return STATUS(wrong_interface(self, "fmi2DoStep", 0) || core_step(self, time, dt));
}

fmi2Status fmi2GetRealStatus(fmi2Component self, const fmi2StatusKind kind, fmi2Real *value) {
    if (fmi_missing(self, !value)) return fmi2Error;
    if (kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = ((core_instance *)self)->clock->time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component self, const fmi2StatusKind kind, fmi2Boolean *value) {
    if (fmi_missing(self, !value)) return fmi2Error;
    if (kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

#define NO_STATUS(name, type) \
    fmi2Status name(fmi2Component self, const fmi2StatusKind kind, type *value) { return self ? fmi2Discard : fmi2Error; }
NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetStringStatus, fmi2String)

#define UNSUPPORTED(name, ...) fmi2Status name(__VA_ARGS__) { return fmi_unsupported(self, #name); }
UNSUPPORTED(fmi2SetRealInputDerivatives, VARIABLES, const fmi2Integer orders[], const fmi2Real values[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, VARIABLES, const fmi2Integer orders[], fmi2Real values[])
UNSUPPORTED(fmi2CancelStep, fmi2Component self)
UNSUPPORTED(fmi2GetDirectionalDerivative, VARIABLES, const fmi2ValueReference known[], size_t known_count,
            const fmi2Real seeds[], fmi2Real values[])

/* Model exchange */

static int not_running(core_instance *self, const char *call) {
    return wrong_interface(self, call, 1) || exchange_start_if_waiting(self) ||
           core_in_phase(self, call, CORE_RUNNING, CORE_RUNNING);
}

static int bad_states(core_instance *self, const char *call, const fmi2Real *values, size_t count) {
    if (wrong_interface(self, call, 1) || fmi_missing(self, count && !values)) return 1;
    return count != exchange_count(self) &&
           core_log(self, CORE_ERROR, "%s: there are %lu continuous states, not %lu.", call,
                    (unsigned long)exchange_count(self), (unsigned long)count);
}

fmi2Status fmi2EnterEventMode(fmi2Component self) {
    if (not_running(self, "fmi2EnterEventMode")) return fmi2Error;
    exchange_of(self)->continuous = 0;
    return STATUS(exchange_step_if_due(self));
}

fmi2Status fmi2NewDiscreteStates(fmi2Component self, fmi2EventInfo *info) {
    if (not_running(self, "fmi2NewDiscreteStates") || fmi_missing(self, !info) || exchange_step_if_due(self))
        return fmi2Error;
    exchange_head *head = exchange_of(self);
    *info = (fmi2EventInfo){.valuesOfContinuousStatesChanged = head->moved != 0,
                            .nextEventTimeDefined = fmi2True,
                            .nextEventTime = head->next_event};
    head->moved = 0;
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component self) {
    if (not_running(self, "fmi2EnterContinuousTimeMode")) return fmi2Error;
    exchange_of(self)->continuous = exchange_of(self)->solving = 1;
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component self, fmi2Boolean never_back, fmi2Boolean *enter_event_mode,
                                       fmi2Boolean *terminate) {
    if (not_running(self, "fmi2CompletedIntegratorStep") || fmi_missing(self, !enter_event_mode || !terminate))
        return fmi2Error;
    *enter_event_mode = exchange_of(self)->time > exchange_of(self)->next_event; /* the host overran a time event */
    *terminate = fmi2False;
    return fmi2OK;
}

fmi2Status fmi2SetTime(fmi2Component component, fmi2Real time) {
    core_instance *self = component;
    if (wrong_interface(self, "fmi2SetTime", 1) || exchange_start_if_waiting(self)) return fmi2Error;
    if (self->clock->phase < CORE_RUNNING) return STATUS(core_setup(self, time, 1, self->clock->stop));
    if (!isfinite(time)) return STATUS(core_log(self, CORE_ERROR, "The time must be a finite number, in s."));
    exchange_of(self)->time = time;
    return fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component self, const fmi2Real values[], size_t count) {
    if (bad_states(self, "fmi2SetContinuousStates", values, count)) return fmi2Error;
    for (size_t k = 0; k < count; k++) exchange_of(self)->states[k].integral = values[k];
    return fmi2OK;
}

#define STATES(name, value) \
    fmi2Status name(fmi2Component self, fmi2Real values[], size_t count) { \
        if (bad_states(self, #name, values, count)) return fmi2Error; \
        for (size_t k = 0; k < count; k++) values[k] = value; \
        return fmi2OK; \
    }
STATES(fmi2GetContinuousStates, exchange_of(self)->states[k].integral)
STATES(fmi2GetDerivatives, *exchange_input(self, k))
STATES(fmi2GetNominalsOfContinuousStates, 1.0)

fmi2Status fmi2GetEventIndicators(fmi2Component self, fmi2Real values[], size_t count) {
    return STATUS(wrong_interface(self, "fmi2GetEventIndicators", 1) ||
                  (count && core_log(self, CORE_ERROR, "There are no event indicators.")));
}
