// The control cycle of Controller/Law/ControlLoop*.cs, bit for bit. The equations and their reasons stand there.
// Functions marked PB_FAST run in the interrupt: they use no floats, no allocation and no library calls.
#ifndef PB_LAW_H
#define PB_LAW_H

#include <stdbool.h>
#include <stdint.h>

#include "pb_settings.h"

// The interrupt runs on while flash is busy, so neither its code nor a jump table of its own may lie there.
#if defined(__XTENSA__) && !defined(__clang__)
#define PB_FAST __attribute__((section(".iram1.plugbuck"), flatten, optimize("O2", "no-jump-tables", "no-tree-switch-conversion")))
#elif defined(__XTENSA__)
#define PB_FAST __attribute__((section(".iram1.plugbuck"), flatten))
#else
#define PB_FAST
#endif

// The numbers are those of Hal/KernelCommand.cs. Each takes the arguments of the ControlCycle method of its name.
typedef enum {
    PB_SET_CURRENT_ZERO = 0,
    PB_SET_INPUT = 1,
    PB_SET_CURRENT_LIMITS = 2,
    PB_ALLOW_EXCURSIONS = 3,
    PB_FOLLOW = 4,
    PB_REGULATE = 5,
    PB_MOVE_REFERENCE = 6,
    PB_CLEAR_INTEGRAL = 7,
    PB_GATE = 8,
    PB_RUN = 9,
    PB_SET_DUTY_CEILING = 10,
} pb_command_kind;

// A change to the law whose divisions have been done, so that the interrupt only has to store it.
typedef struct {
    int32_t kind;
    int32_t arguments[4];
    int64_t prepared_q20;
} pb_command;

typedef struct {
    int32_t current;
    int32_t voltage;
    int32_t input;

    // Taken at the wrong point of the ripple: good enough to trip on, not to regulate on.
    bool are_late;
} pb_codes;

typedef struct {
    // Constant once configured. A copy, because the interpreter's arrays move, and may lie in PSRAM.
    int32_t settings[PB_SETTING_COUNT];
    int32_t pwm_steps;
    int32_t lowest_good_current_code;
    int32_t lowest_good_voltage_code;
    int64_t step_per_input_code_q20;
    int64_t step_per_ripple_code_q20;
    int64_t least_step_q20;

    // Set by commands.
    int32_t current_zero_milliamps;
    int32_t lowest_quiet_input_code;
    int32_t lifted_millivolts;
    int32_t ceiling_steps;
    int32_t forward_milliamps;
    int32_t reverse_milliamps;
    int32_t loss_in_sum_millivolts;
    uint32_t allowed_excursion_microseconds;
    bool following;
    int64_t reference_q20;
    int64_t bias_q20;
    int64_t output_per_step_q20;
    int64_t loss_q20;
    int64_t window_floor_q20;
    int64_t open_window_height_q20;

    // Carried from cycle to cycle.
    int32_t duty_steps;
    int32_t limiting;
    bool follows_a_rise;
    uint32_t excursion_microseconds;
    int64_t sum_q20;
    int64_t past_terms_q20;
    int64_t output_q20;
    int64_t carry_q20;
    int64_t limiter_sum_q20;
    int64_t followed_q20;
} pb_law;

// Takes settings that SettingsRules has passed, and begins to follow.
void pb_law_configure(pb_law *law, const int32_t *settings, int32_t pwm_steps);

// Reads only what is constant, so it may run beside a cycle.
pb_command pb_law_prepare(const pb_law *law, int32_t kind, int32_t first, int32_t second, int32_t third, int32_t fourth);

void pb_law_apply(pb_law *law, const pb_command *command);

// Leaves the new duty in duty_steps. False if a sample must trip.
bool pb_law_step(pb_law *law, const pb_codes *codes);

// Between the law's two files.
enum { PB_CURRENT, PB_VOLTAGE, PB_INPUT };
enum { PB_CODES = 4096, PB_LOW_RAIL_CODE = 15, PB_HIGH_RAIL_CODE = 4080 };
#define PB_ONE_Q20 INT64_C(1048576)
int32_t pb_law_convert(const pb_law *law, int32_t channel, int32_t code);

#endif
