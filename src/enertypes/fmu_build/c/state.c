/* Saved states. An instance keeps a list of its own, so that it never follows a pointer it did not hand out. */
#include "core.h"

#include <stdlib.h>
#include <string.h>

struct core_saved {
    core_saved *next;
    uint64_t cells[];
};

/* Serialised, a state is the model's GUID, the bytes, and a checksum of both. */
static size_t serialised_size(const core_instance *self) { return strlen(self->model->guid) + self->state_size + 8; }

static uint64_t checksum(const unsigned char *bytes, size_t size) { /* FNV-1a */
    uint64_t sum = 0xcbf29ce484222325u;
    while (size--) sum = (sum ^ *bytes++) * 0x100000001b3u;
    return sum;
}

static core_saved **place_of(core_instance *self, const void *saved) {
    if (!self) return NULL;
    for (core_saved **place = &self->saved; *place; place = &(*place)->next)
        if (*place == saved) return place;
    core_log(self, CORE_ERROR, "This is no saved state of this instance. To move a state to another instance, "
             "serialise it.");
    return NULL;
}

static int missing(core_instance *self, const void *pointer) {
    return !self || (!pointer && core_log(self, CORE_ERROR, "A call on a saved state was given a null pointer."));
}

static core_saved *keep(core_instance *self, const void *state, core_saved *saved) {
    if (!saved) {
        if (!(saved = malloc(sizeof *saved + self->state_size))) {
            core_log(self, CORE_ERROR, "Out of memory.");
            return NULL;
        }
        saved->next = self->saved;
        self->saved = saved;
    }
    memcpy(saved->cells, state, self->state_size);
    for (size_t i = 0; i < self->model->span_count; i++) /* no address goes into a state */
        saved->cells[self->model->spans[2 * i] / 8] = 0;
    return saved;
}

int core_save(core_instance *self, void **saved) {
    if (missing(self, saved) || (*saved && !place_of(self, *saved))) return 1;
    return !(*saved = keep(self, self->state, *saved));
}

int core_restore(core_instance *self, void *saved) {
    if (!place_of(self, saved)) return 1;
    memcpy(self->state, ((core_saved *)saved)->cells, self->state_size);
    core_attach(self->model, self->state);
    free(self->preview);
    self->preview = NULL;
    return 0;
}

int core_release(core_instance *self, void **saved) {
    if (!self) return 1;
    if (!saved || !*saved) return 0;
    core_saved **place = place_of(self, *saved);
    if (!place) return 1;
    *place = (*place)->next;
    free(*saved);
    *saved = NULL;
    return 0;
}

int core_serialised_size(core_instance *self, void *saved, size_t *size) {
    if (missing(self, size) || !place_of(self, saved)) return 1;
    *size = serialised_size(self);
    return 0;
}

int core_serialise(core_instance *self, void *saved, void *bytes, size_t size) {
    if (missing(self, bytes) || !place_of(self, saved)) return 1;
    size_t head = strlen(self->model->guid), needed = serialised_size(self);
    if (size < needed)
        return core_log(self, CORE_ERROR, "The state needs %lu bytes, not %lu.", (unsigned long)needed,
                        (unsigned long)size);
    memcpy(bytes, self->model->guid, head);
    memcpy((char *)bytes + head, ((core_saved *)saved)->cells, self->state_size);
    uint64_t sum = checksum(bytes, needed - 8);
    memcpy((char *)bytes + needed - 8, &sum, 8);
    return 0;
}

int core_deserialise(core_instance *self, const void *bytes, size_t size, void **saved) {
    if (missing(self, bytes) || missing(self, saved)) return 1;
    size_t head = strlen(self->model->guid), needed = serialised_size(self);
    if (size < head || memcmp(bytes, self->model->guid, head))
        return core_log(self, CORE_ERROR, "These bytes are no state of this FMU.");
    uint64_t sum = size < needed ? 0 : checksum(bytes, needed - 8);
    if (size < needed || memcmp((const char *)bytes + needed - 8, &sum, 8))
        return core_log(self, CORE_ERROR, "The serialised state is cut short or damaged.");
    /* Hosts differ on whether *saved is set beforehand, so it is never read. */
    return !(*saved = keep(self, (const char *)bytes + head, NULL));
}
