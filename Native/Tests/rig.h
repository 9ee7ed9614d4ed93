// Plays the interpreter's part for the port's tests, on the settings of boards/twist-24v.toml.
#ifndef PB_RIG_H
#define PB_RIG_H

#include <stdio.h>
#include <stdlib.h>

#include "model.h"
#include "runner.h"

enum { PERIOD_TICKS = 50 * PB_TICKS_PER_MICROSECOND, MILLISECOND_TICKS = 1000 * PB_TICKS_PER_MICROSECOND };
enum { START_TICKS = 15 * PB_TICKS_PER_MICROSECOND };
enum { HISTORY = 1152, NOMINAL_MILLIVOLTS = 24000, INPUT_MILLIVOLTS = 48000, LIMIT_MILLIAMPS = 8000 };

typedef struct {
    int32_t settings[PB_SETTING_COUNT];
    int64_t history[HISTORY];
    int32_t status[PB_STATUS_COUNT];
} rig_state;

extern rig_state rig;

#define CHECK(condition)                                                                                                           \
    do {                                                                                                                           \
        if (!(condition)) {                                                                                                        \
            printf("FAILED %s, line %d: %s (%.3f V, %.3f A)\n", __func__, __LINE__, #condition, model.volts, model.amperes);       \
            exit(1);                                                                                                               \
        }                                                                                                                          \
    } while (0)

pb_stop rig_exchange(bool run);

// Exchanges once a millisecond, until the time is up or the kernel reports a stop.
pb_stop rig_supervise(int32_t milliseconds);

// A chip out of reset on a powered stage, with the kernel closed.
void rig_power_up(double volts);

// Opens the kernel, and lets it follow the given voltage with the gate off.
void rig_open(double volts);

// Enables the gate at the present voltage.
void rig_enable(void);

// Regulating at half load.
void rig_settle(void);

// Both switches stay open, the heartbeat stays still, and a command that was under way cannot change that.
void rig_check_stopped(void);

// The current in the history, so many cycles before the newest.
int32_t rig_milliamps(int32_t age);

bool is_near(double value, double expected, double share);

#endif
