/* FMI 3.0 for co-simulation. */
#include "fmi.h"
#include "fmi3Functions.h"

#define VARIABLES fmi3Instance self, const fmi3ValueReference references[], size_t count
#define INSTANCE \
    fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible, fmi3Boolean logging
#define CALLBACKS fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger
#define ONLY_CO_SIMULATION "This FMU is for co-simulation without event mode."

static void tell(core_instance *self, int status, const char *message) {
    ((fmi3LogMessageCallback)self->callback)(self->environment, (fmi3Status)status, CATEGORY(status), message);
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Status fmi3SetDebugLogging(fmi3Instance self, fmi3Boolean on, size_t count, const fmi3String categories[]) {
    return STATUS(!self); /* errors and warnings are always logged, and nothing else is */
}

fmi3Instance fmi3InstantiateCoSimulation(INSTANCE, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         const fmi3ValueReference intermediates[], size_t count, CALLBACKS,
                                         fmi3IntermediateUpdateCallback update) {
    return fmi_new(name, token, tell, (void (*)(void))logger, environment, event_mode ? ONLY_CO_SIMULATION : NULL);
}

fmi3Instance fmi3InstantiateModelExchange(INSTANCE, CALLBACKS) {
    return fmi_new(name, token, tell, (void (*)(void))logger, environment, ONLY_CO_SIMULATION);
}

fmi3Instance fmi3InstantiateScheduledExecution(INSTANCE, CALLBACKS, fmi3ClockUpdateCallback update,
                                               fmi3LockPreemptionCallback lock, fmi3UnlockPreemptionCallback unlock) {
    return fmi_new(name, token, tell, (void (*)(void))logger, environment, ONLY_CO_SIMULATION);
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance self, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    if (core_in_phase(self, "fmi3EnterInitializationMode", CORE_INSTANTIATED, CORE_INSTANTIATED) ||
        core_setup(self, start, has_stop, stop))
        return fmi3Error;
    ((core_instance *)self)->clock->phase = CORE_INITIALISING;
    return fmi3OK;
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance self) {
    return STATUS(core_in_phase(self, "fmi3ExitInitializationMode", CORE_INITIALISING, CORE_INITIALISING) ||
                  core_start(self));
}

fmi3Status fmi3Terminate(fmi3Instance self) { return STATUS(core_terminate(self)); }
fmi3Status fmi3Reset(fmi3Instance self) { return STATUS(core_reset(self)); }
void fmi3FreeInstance(fmi3Instance self) { core_free(self); }

fmi3Status fmi3DoStep(fmi3Instance self, fmi3Float64 time, fmi3Float64 dt, fmi3Boolean never_back,
                      fmi3Boolean *event, fmi3Boolean *terminate, fmi3Boolean *early, fmi3Float64 *reached) {
    if (fmi_missing(self, !event || !terminate || !early || !reached)) return fmi3Error;
    int failed = core_step(self, time, dt);
    *event = *terminate = *early = fmi3False;
    *reached = ((core_instance *)self)->clock->time;
    return STATUS(failed);
}

/* Every variable is a scalar. */
#define ACCESS(name, c_type, body) \
    fmi3Status name(VARIABLES, c_type values[], size_t value_count) { \
        if (value_count != count) return STATUS(core_log(self, CORE_ERROR, #name " needs one value for each reference.")); \
        body \
    }
ACCESS(fmi3GetFloat64, fmi3Float64, FMI_GET(CORE_REAL, fmi3Float64))
ACCESS(fmi3GetInt32, fmi3Int32, FMI_GET(CORE_INTEGER, fmi3Int32))
ACCESS(fmi3GetBoolean, fmi3Boolean, FMI_GET(CORE_BOOLEAN, fmi3Boolean))
ACCESS(fmi3GetString, fmi3String, FMI_TEXT(core_get_text, &values[i]))
ACCESS(fmi3SetFloat64, const fmi3Float64, FMI_SET(core_set, CORE_REAL))
ACCESS(fmi3SetInt32, const fmi3Int32, FMI_SET(core_set, CORE_INTEGER))
ACCESS(fmi3SetBoolean, const fmi3Boolean, FMI_SET(core_set, CORE_BOOLEAN))
ACCESS(fmi3SetString, const fmi3String, FMI_TEXT(core_set_text, values[i]))

static fmi3Status no_such_variable(core_instance *self, const char *type, size_t count) {
    return STATUS(!self || (count && core_log(self, CORE_ERROR, "No variable has the type %s.", type)));
}

#define ABSENT(name, type, ...) fmi3Status name(VARIABLES, __VA_ARGS__) { return no_such_variable(self, #type, count); }
#define ABSENT_NUMBERS(type) \
    ABSENT(fmi3Get##type, type, fmi3##type values[], size_t value_count) \
    ABSENT(fmi3Set##type, type, const fmi3##type values[], size_t value_count)
ABSENT_NUMBERS(Float32)
ABSENT_NUMBERS(Int8)
ABSENT_NUMBERS(UInt8)
ABSENT_NUMBERS(Int16)
ABSENT_NUMBERS(UInt16)
ABSENT_NUMBERS(UInt32)
ABSENT_NUMBERS(Int64)
ABSENT_NUMBERS(UInt64)
ABSENT(fmi3GetBinary, Binary, size_t sizes[], fmi3Binary values[], size_t value_count)
ABSENT(fmi3SetBinary, Binary, const size_t sizes[], const fmi3Binary values[], size_t value_count)
ABSENT(fmi3GetClock, Clock, fmi3Clock values[])
ABSENT(fmi3SetClock, Clock, const fmi3Clock values[])
ABSENT(fmi3GetIntervalDecimal, Clock, fmi3Float64 intervals[], fmi3IntervalQualifier qualifiers[])
ABSENT(fmi3GetIntervalFraction, Clock, fmi3UInt64 counters[], fmi3UInt64 resolutions[], fmi3IntervalQualifier qualifiers[])
ABSENT(fmi3GetShiftDecimal, Clock, fmi3Float64 shifts[])
ABSENT(fmi3GetShiftFraction, Clock, fmi3UInt64 counters[], fmi3UInt64 resolutions[])
ABSENT(fmi3SetIntervalDecimal, Clock, const fmi3Float64 intervals[])
ABSENT(fmi3SetIntervalFraction, Clock, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
ABSENT(fmi3SetShiftDecimal, Clock, const fmi3Float64 shifts[])
ABSENT(fmi3SetShiftFraction, Clock, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])

fmi3Status fmi3GetFMUState(fmi3Instance self, fmi3FMUState *state) { return STATUS(core_save(self, state)); }
fmi3Status fmi3SetFMUState(fmi3Instance self, fmi3FMUState state) { return STATUS(core_restore(self, state)); }
fmi3Status fmi3FreeFMUState(fmi3Instance self, fmi3FMUState *state) { return STATUS(core_release(self, state)); }

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance self, fmi3FMUState state, size_t *size) {
    return STATUS(core_serialised_size(self, state, size));
}

fmi3Status fmi3SerializeFMUState(fmi3Instance self, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    return STATUS(core_serialise(self, state, bytes, size));
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance self, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    return STATUS(core_deserialise(self, bytes, size, state));
}

#define UNSUPPORTED(name, ...) fmi3Status name(__VA_ARGS__) { return fmi_unsupported(self, #name); }
#define DERIVATIVE \
    VARIABLES, const fmi3ValueReference known[], size_t known_count, const fmi3Float64 seeds[], size_t seed_count, \
        fmi3Float64 values[], size_t value_count
UNSUPPORTED(fmi3GetDirectionalDerivative, DERIVATIVE)
UNSUPPORTED(fmi3GetAdjointDerivative, DERIVATIVE)
UNSUPPORTED(fmi3GetOutputDerivatives, VARIABLES, const fmi3Int32 orders[], fmi3Float64 values[], size_t value_count)
UNSUPPORTED(fmi3GetNumberOfVariableDependencies, fmi3Instance self, fmi3ValueReference reference, size_t *count)
UNSUPPORTED(fmi3GetVariableDependencies, fmi3Instance self, fmi3ValueReference dependent, size_t its_indices[],
            fmi3ValueReference independents[], size_t their_indices[], fmi3DependencyKind kinds[], size_t count)
UNSUPPORTED(fmi3EnterConfigurationMode, fmi3Instance self)
UNSUPPORTED(fmi3ExitConfigurationMode, fmi3Instance self)
UNSUPPORTED(fmi3EnterEventMode, fmi3Instance self)
UNSUPPORTED(fmi3EnterStepMode, fmi3Instance self)
UNSUPPORTED(fmi3EnterContinuousTimeMode, fmi3Instance self)
UNSUPPORTED(fmi3EvaluateDiscreteStates, fmi3Instance self)
UNSUPPORTED(fmi3UpdateDiscreteStates, fmi3Instance self, fmi3Boolean *again, fmi3Boolean *terminate,
            fmi3Boolean *nominals_changed, fmi3Boolean *values_changed, fmi3Boolean *has_next, fmi3Float64 *next)
UNSUPPORTED(fmi3CompletedIntegratorStep, fmi3Instance self, fmi3Boolean never_back, fmi3Boolean *enter_event_mode,
            fmi3Boolean *terminate)
UNSUPPORTED(fmi3SetTime, fmi3Instance self, fmi3Float64 time)
UNSUPPORTED(fmi3SetContinuousStates, fmi3Instance self, const fmi3Float64 values[], size_t count)
UNSUPPORTED(fmi3GetContinuousStates, fmi3Instance self, fmi3Float64 values[], size_t count)
UNSUPPORTED(fmi3GetContinuousStateDerivatives, fmi3Instance self, fmi3Float64 values[], size_t count)
UNSUPPORTED(fmi3GetNominalsOfContinuousStates, fmi3Instance self, fmi3Float64 values[], size_t count)
UNSUPPORTED(fmi3GetEventIndicators, fmi3Instance self, fmi3Float64 values[], size_t count)
UNSUPPORTED(fmi3GetNumberOfEventIndicators, fmi3Instance self, size_t *count)
UNSUPPORTED(fmi3GetNumberOfContinuousStates, fmi3Instance self, size_t *count)
UNSUPPORTED(fmi3ActivateModelPartition, fmi3Instance self, fmi3ValueReference clock, fmi3Float64 time)
