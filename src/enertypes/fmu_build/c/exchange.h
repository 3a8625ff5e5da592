/* Model exchange. The host's solver integrates every real input. At each time event the model takes one step on
   their means since the last, so that nothing between events is missed, and the integrals return to zero. */
#ifndef EXCHANGE_H
#define EXCHANGE_H

#include <math.h>

#include "core.h"

/* variables.py lays out these cells: the head, then one state for each real input in order. */
typedef struct {
    double integral;
    double low, high; /* of the values given since the last step */
    double held;
} exchange_state;

typedef struct {
    double step_size, time, next_event;
    int64_t continuous, moved;    /* the mode; whether the host has yet to hear that the integrals were reset */
    int64_t initialised, solving; /* whether initialisation has ended; whether continuous time has ever begun */
    exchange_state states[];
} exchange_head;

static exchange_head *exchange_of(const core_instance *self) {
    return (exchange_head *)(self->state + self->model->exchange);
}

/* The real inputs come first among the inputs, so state k belongs to input k. */
static size_t exchange_count(const core_instance *self) {
    size_t count = self->model->input_count;
    while (count && self->model->variables[self->model->inputs[count - 1].index].whole) count--;
    return count;
}

static const core_variable *exchange_variable(const core_instance *self, size_t k) {
    return &self->model->variables[self->model->inputs[k].index];
}

static double *exchange_input(const core_instance *self, size_t k) {
    return (double *)(self->state + exchange_variable(self, k)->offset);
}

static double exchange_tolerance(const exchange_head *head) { return 1e-9 * head->step_size + 1e-14 * fabs(head->time); }

static void exchange_begin_interval(core_instance *self) {
    exchange_head *head = exchange_of(self);
    for (size_t k = 0, count = exchange_count(self); k < count; k++) {
        head->states[k].integral = 0;
        head->states[k].low = head->states[k].high = *exchange_input(self, k);
    }
    double passed = floor((head->time - self->clock->start + exchange_tolerance(head)) / head->step_size);
    head->next_event = self->clock->start + (passed + 1) * head->step_size;
}

/* OpenModelica sets the parameters after it has ended initialisation, so the model starts only when it is needed. */
static int exchange_start_if_waiting(core_instance *self) {
    if (!self || !self->exchange || self->clock->phase != CORE_INITIALISING || !exchange_of(self)->initialised)
        return 0;
    if (core_start(self)) return 1;
    exchange_of(self)->time = self->clock->time;
    exchange_begin_interval(self);
    return 0;
}

/* A mean lies among the values given, and only a solver's error takes it a hair past a limit. */
static double exchange_mean(const core_variable *variable, const exchange_state *state, double dt) {
    double mean = state->integral / dt, slack = 1e-4 * (state->high - state->low) + 1e-9;
    mean = mean < state->low ? state->low : mean > state->high ? state->high : mean;
    if (mean < variable->low && mean >= variable->low - slack) return variable->low;
    return mean > variable->high && mean <= variable->high + slack ? variable->high : mean;
}

static int exchange_fail(core_instance *self) {
    self->clock->phase = CORE_FAILED;
    core_write_results(self);
    return 1;
}

/* Until its first event OpenModelica integrates whatever lies in memory. That event should come at once. */
static int exchange_discard_unsolved(core_instance *self) {
    exchange_head *head = exchange_of(self);
    if (head->time - self->clock->time > 1e-3 * head->step_size + 1e-9 * fabs(head->time)) {
        core_log(self, CORE_ERROR, "Time has run to %.12g s without the host entering continuous-time mode, so the "
                 "inputs were not integrated. In OpenModelica, declare the FMU as its import.txt file shows.", head->time);
        return exchange_fail(self);
    }
    exchange_begin_interval(self);
    head->moved = 1;
    return 0;
}

/* Steps the model up to the solver's time. */
static int exchange_step(core_instance *self) {
    exchange_head *head = exchange_of(self);
    double dt = head->time - self->clock->time;
    size_t count = exchange_count(self);
    if (!head->solving) return exchange_discard_unsolved(self);
    if (dt <= exchange_tolerance(head)) return 0;
    for (size_t k = 0; k < count; k++) {
        const core_variable *variable = exchange_variable(self, k);
        double mean = exchange_mean(variable, &head->states[k], dt);
        if (!(variable->low <= mean && mean <= variable->high)) {
            core_log(self, CORE_ERROR, "%s at %.12g s: the mean %.12g is not valid. It must be %s.", variable->name,
                     self->clock->time, mean, variable->requirement);
            return exchange_fail(self);
        }
        head->states[k].held = *exchange_input(self, k);
        *exchange_input(self, k) = mean;
    }
    int failed = core_step(self, self->clock->time, dt);
    for (size_t k = 0; k < count; k++) *exchange_input(self, k) = head->states[k].held;
    if (failed) return 1;
    exchange_begin_interval(self);
    head->moved = 1;
    return 0;
}

static int exchange_step_if_due(core_instance *self) {
    const exchange_head *head = exchange_of(self);
    return (!head->solving || head->time >= head->next_event - exchange_tolerance(head)) && exchange_step(self);
}

/* core_set for an instance in either interface. */
static int exchange_set(core_instance *self, uint32_t reference, int type, double value) {
    if (!self->exchange || self->clock->phase != CORE_RUNNING) return core_set(self, reference, type, value);
    exchange_head *head = exchange_of(self);
    if (type != CORE_REAL) { /* a switch has no mean, so the step ends where it changes */
        double before;
        if (core_get(self, reference, type, &before)) return 1;
        int ends = before != value && !head->continuous && self->model->variables[reference - 1].role == CORE_INPUT;
        return (ends && exchange_step(self)) || core_set(self, reference, type, value);
    }
    if (core_set(self, reference, type, value)) return 1;
    exchange_state *state = head->states;
    for (const core_input *input = self->model->inputs; input->index != reference - 1; input++) state++;
    if (!head->continuous && head->time - self->clock->time <= exchange_tolerance(head)) state->low = state->high = value;
    state->low = fmin(state->low, value);
    state->high = fmax(state->high, value);
    return 0;
}

#endif
