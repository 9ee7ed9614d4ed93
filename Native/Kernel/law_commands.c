// The adjustments that are made to the law between cycles.
#include "pb_law.h"

enum { LARGEST_MILLIAMPS = 1 << 21 };

static int32_t lowest_good_code(const pb_law *law, int32_t channel)
{
    return pb_law_convert(law, channel, PB_LOW_RAIL_CODE) < 0 ? PB_LOW_RAIL_CODE + 1 : 0;
}

static void run(pb_law *law, int32_t kind, int32_t argument)
{
    const pb_command command = pb_law_prepare(law, kind, argument, 0, 0, 0);
    pb_law_apply(law, &command);
}

void pb_law_configure(pb_law *law, const int32_t *settings, int32_t pwm_steps)
{
    *law = (pb_law){.pwm_steps = pwm_steps};
    for (int index = 0; index < PB_SETTING_COUNT; index++) {
        law->settings[index] = settings[index];
    }

    law->lowest_good_current_code = lowest_good_code(law, PB_CURRENT);
    law->lowest_good_voltage_code = lowest_good_code(law, PB_VOLTAGE);
    const int64_t span_millivolts = pb_law_convert(law, PB_INPUT, PB_CODES * 3 / 4) - pb_law_convert(law, PB_INPUT, PB_CODES / 4);
    law->step_per_input_code_q20 = span_millivolts * PB_ONE_Q20 / (PB_CODES / 2) / pwm_steps;
    law->step_per_ripple_code_q20 = (law->step_per_input_code_q20 * settings[PB_SETTING_INPUT_GAIN_Q20]) >> 20;
    law->least_step_q20 = settings[PB_SETTING_INPUT_MIN_MILLIVOLTS] * PB_ONE_Q20 / pwm_steps;
    run(law, PB_SET_INPUT, settings[PB_SETTING_INPUT_MAX_MILLIVOLTS]);
    run(law, PB_SET_DUTY_CEILING, settings[PB_SETTING_MAX_DUTY_STEPS]);
    run(law, PB_REGULATE, 0);
    run(law, PB_FOLLOW, 0);
}

// The sum that holds V* on the modelled load.
static int64_t bias_q20(const int32_t *settings, int64_t millivolts)
{
    const int64_t upper_millivolts = settings[PB_SETTING_NOMINAL_MILLIVOLTS] * 7 / 10;
    int64_t milliamps = settings[PB_SETTING_LOAD_MICROSIEMENS] * millivolts / 1000000 + settings[PB_SETTING_LOAD_MILLIAMPS] +
                        settings[PB_SETTING_LOAD_MILLIWATTS] * INT64_C(1000) /
                            (millivolts > upper_millivolts ? millivolts : upper_millivolts);
    if (milliamps > LARGEST_MILLIAMPS) {
        milliamps = LARGEST_MILLIAMPS;
    }

    const int64_t scale_q20 = PB_ONE_Q20 + settings[PB_SETTING_PAST_OUTPUT_GAIN_Q20];
    const int64_t ohms_q20 = settings[PB_SETTING_CURRENT_GAIN_Q20] + ((scale_q20 * settings[PB_SETTING_RESISTANCE_Q20]) >> 20);
    return scale_q20 * millivolts + ohms_q20 * milliamps;
}

pb_command pb_law_prepare(const pb_law *law, int32_t kind, int32_t first, int32_t second, int32_t third, int32_t fourth)
{
    pb_command command = {.kind = kind, .arguments = {first, second, third, fourth}};
    if (kind == PB_SET_INPUT) {
        command.prepared_q20 = first * PB_ONE_Q20 / law->pwm_steps;
    } else if (kind == PB_REGULATE || kind == PB_MOVE_REFERENCE) {
        command.prepared_q20 = bias_q20(law->settings, first);
    }

    return command;
}

PB_FAST static void set_input(pb_law *law, const pb_command *command)
{
    law->output_per_step_q20 = command->prepared_q20;
    law->lifted_millivolts = command->arguments[2];
    law->lowest_quiet_input_code = command->arguments[1] - law->settings[PB_SETTING_INPUT_NOISE_CODES];
    if (law->carry_q20 >= law->output_per_step_q20) {
        law->carry_q20 = law->output_per_step_q20 - 1;
    }
}

PB_FAST static int32_t with_slack(int32_t limit_milliamps, int32_t noise_milliamps)
{
    const int32_t slack_milliamps = noise_milliamps - (limit_milliamps >> 4);
    return slack_milliamps > 0 ? limit_milliamps + slack_milliamps : limit_milliamps;
}

PB_FAST static void set_current_limits(pb_law *law, const pb_command *command)
{
    law->forward_milliamps = command->arguments[0];
    law->reverse_milliamps = command->arguments[1];
    law->loss_in_sum_millivolts = law->settings[PB_SETTING_LIMITER_LOOKS_AHEAD] ? 0 : command->arguments[2];
    const int32_t ceiling_milliamps = with_slack(law->forward_milliamps, command->arguments[3]);
    const int32_t floor_milliamps = with_slack(law->reverse_milliamps, command->arguments[3]);
    const int64_t ohms_q20 = (int64_t)law->settings[PB_SETTING_LIMITER_GAIN_Q20] + law->settings[PB_SETTING_RESISTANCE_Q20];
    law->loss_q20 = law->settings[PB_SETTING_LIMITER_LOOKS_AHEAD] ? command->arguments[2] * PB_ONE_Q20 : 0;
    law->window_floor_q20 = law->loss_q20 - ohms_q20 * floor_milliamps;
    law->open_window_height_q20 = ohms_q20 * (ceiling_milliamps + floor_milliamps);
}

PB_FAST static void set_reference(pb_law *law, const pb_command *command)
{
    law->reference_q20 = command->arguments[0] * PB_ONE_Q20 + PB_ONE_Q20 / 2;
    law->bias_q20 = command->prepared_q20;
}

PB_FAST static void regulate(pb_law *law, const pb_command *command)
{
    const int64_t output_millivolts = command->arguments[1];
    const int64_t milliamps = command->arguments[2];
    set_reference(law, command);
    law->past_terms_q20 = -law->settings[PB_SETTING_PAST_OUTPUT_GAIN_Q20] * output_millivolts;
    law->sum_q20 = output_millivolts * PB_ONE_Q20 - law->past_terms_q20 + law->settings[PB_SETTING_CURRENT_GAIN_Q20] * milliamps;
    if (law->following) {
        law->following = false;
        law->output_q20 = output_millivolts * PB_ONE_Q20;
        law->carry_q20 = law->output_per_step_q20 >> 1;
    }
}

PB_FAST void pb_law_apply(pb_law *law, const pb_command *command)
{
    switch (command->kind) {
    case PB_SET_CURRENT_ZERO:
        law->current_zero_milliamps = command->arguments[0];
        break;
    case PB_SET_INPUT:
        set_input(law, command);
        break;
    case PB_SET_DUTY_CEILING:
        law->ceiling_steps = command->arguments[0];
        break;
    case PB_SET_CURRENT_LIMITS:
        set_current_limits(law, command);
        break;
    case PB_ALLOW_EXCURSIONS:
        law->allowed_excursion_microseconds = (uint32_t)command->arguments[0];
        break;
    case PB_FOLLOW:
        law->following = true;
        law->limiting = 0;
        break;
    case PB_REGULATE:
        regulate(law, command);
        break;
    case PB_MOVE_REFERENCE:
        law->sum_q20 += command->prepared_q20 - law->bias_q20;
        set_reference(law, command);
        break;
    case PB_CLEAR_INTEGRAL:
        law->sum_q20 = law->bias_q20;
        break;
    default:
        break;
    }
}
