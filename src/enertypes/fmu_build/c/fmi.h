/* What the layers for FMI 1, 2 and 3 have in common. */
#ifndef FMI_H
#define FMI_H

#include <string.h>

#include "core.h"

#define STATUS(failed) ((failed) ? CORE_ERROR : 0)
#define CATEGORY(status) ((status) == CORE_ERROR ? "logStatusError" : "logStatusWarning")

static inline int fmi_unsupported(core_instance *self, const char *call) {
    return STATUS(core_log(self, CORE_ERROR, "%s is not supported by this FMU.", call));
}

static inline int fmi_missing(core_instance *self, int missing) {
    return !self || (missing && core_log(self, CORE_ERROR, "A call was given a null pointer."));
}

/* In FMI 1 and 2 a message is a format for printf, in which # marks a value reference. */
static inline const char *fmi_escaped(const char *message, char escaped[2 * CORE_MESSAGE]) {
    char *to = escaped;
    for (; *message; *to++ = *message++)
        if (*message == '%' || *message == '#') *to++ = *message;
    *to = 0;
    return escaped;
}

/* Makes an instance, or says why not. */
static inline core_instance *fmi_new(const char *name, const char *guid, core_logger *logger, void (*callback)(void),
                                     void *environment, const char *refusal) {
    core_instance *self = core_new(name, callback ? logger : NULL);
    if (!self) return NULL;
    self->callback = callback;
    self->environment = environment;
    if (!guid || strcmp(guid, self->model->guid))
        refusal = "The GUID is not that of this binary: modelDescription.xml comes from another export.";
    if (!refusal) return self;
    core_log(self, CORE_ERROR, "%s", refusal);
    core_free(self);
    return NULL;
}

/* The bodies of the getters and setters, whose arguments are named self, references, count and values.
   A setter goes on after a bad value, so that each one is reported. */

#define FMI_GET(type, c_type) \
    if (fmi_missing(self, count && (!references || !values))) return CORE_ERROR; \
    for (size_t i = 0; i < count; i++) { \
        double value; \
        if (core_get(self, references[i], type, &value)) return CORE_ERROR; \
        values[i] = (c_type)value; \
    } \
    return 0;

#define FMI_SET(set, type) \
    int failed = 0; \
    if (fmi_missing(self, count && (!references || !values))) return CORE_ERROR; \
    for (size_t i = 0; i < count; i++) \
        failed |= set(self, references[i], type, type == CORE_BOOLEAN ? values[i] != 0 : (double)values[i]); \
    return STATUS(failed);

#define FMI_TEXT(access, value) \
    if (fmi_missing(self, count && (!references || !values))) return CORE_ERROR; \
    for (size_t i = 0; i < count; i++) \
        if (access(self, references[i], value)) return CORE_ERROR; \
    return 0;

#endif
