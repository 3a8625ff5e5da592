/* The core's way into the translated Type. */
#include "model.h"

#include "core.h"

size_t core_context_size(void) { return sizeof(et_context) + 16; }

const char *core_run(core_instance *self, char *state, int method, double time, double dt) {
    /* A jump buffer may need an alignment that malloc does not give. */
    et_context *cx = (et_context *)((char *)self->context + (-(uintptr_t)self->context & 15));
    cx->model = state;
    cx->scratch = self->scratch;
    if (!et_call(cx, method == CORE_STEP ? ET_STEP : method == CORE_START ? ET_START : ET_RESULTS, time, dt))
        return NULL;
    size_t length = strlen(cx->message);
    snprintf(cx->message + length, sizeof cx->message - length, " (%s, line %d)", cx->file, (int)cx->line);
    return cx->message;
}
