// One cycle of the law: the fast trips, the voltage law, the current limit and the duty.
#include "pb_law.h"

enum { KNOTS_PER_CHANNEL = 33, DANGER_WEIGHT = 10, MILD_WEIGHT = 4, DUTY_BITS = 16 };
enum { RISE_CODES = 160, CAUGHT_UP_CODES = 16, SAG_PARTS_OF_LIFTED = 20 };
enum { BAND_PARTS_OF_LIMIT = 8, NOISE_PARTS_OF_LIMIT = 48, BEHIND_PARTS_OF_NOMINAL = 8, RAISED_PARTS_OF_NOMINAL = 80 };
enum { PUSH_FACTOR = 3, MOST_PUSH_PARTS_OF_NOMINAL = 32, GAP_SHARE_Q20 = PB_ONE_Q20 / 4 };

#define SETTING(name) (law->settings[PB_SETTING_##name])

PB_FAST int32_t pb_law_convert(const pb_law *law, int32_t channel, int32_t code)
{
    const int32_t knot = PB_SETTING_KNOTS + channel * KNOTS_PER_CHANNEL + (code >> 7);
    const int32_t below = law->settings[knot];
    return below + (((law->settings[knot + 1] - below) * (code & 127) + 64) >> 7);
}

PB_FAST static bool is_beyond(int32_t value, int32_t level)
{
    return value > level || value < -level;
}

// Charges a sample out of range to the allowance. False if it must trip. The over-current is 0 if there is none.
PB_FAST static bool ride_through(pb_law *law, int32_t over_milliamps, bool voltage_railed, int32_t millivolts)
{
    const int32_t pulse_milliamps = SETTING(PULSE_LIMIT_MILLIAMPS);
    const bool shorted = over_milliamps > pulse_milliamps * 5 / 4 && (voltage_railed || millivolts < SETTING(NOMINAL_MILLIVOLTS) * 3 / 4);
    int32_t weight = voltage_railed ? DANGER_WEIGHT : 1;
    if (over_milliamps > pulse_milliamps && !voltage_railed) {
        weight = over_milliamps > SETTING(OVER_CURRENT_MILLIAMPS) * 5 / 4 ? DANGER_WEIGHT : MILD_WEIGHT;
    }

    const uint32_t spent_microseconds = law->excursion_microseconds + (uint32_t)(weight * SETTING(PERIOD_MICROSECONDS));
    if (shorted || (int32_t)(spent_microseconds - law->allowed_excursion_microseconds) > 0) {
        return false;
    }

    law->excursion_microseconds = spent_microseconds;
    return true;
}

PB_FAST static bool leads_the_bus_up(const pb_law *law, int64_t milliamps, int64_t millivolts)
{
    const int32_t noise_milliamps = SETTING(CURRENT_LIMIT_MILLIAMPS) / NOISE_PARTS_OF_LIMIT;
    return milliamps > (SETTING(LIMITER_LOOKS_AHEAD) == 0 && law->reverse_milliamps == 0 ? -noise_milliamps : 0) &&
           millivolts > (law->reference_q20 >> 20) + SETTING(NOMINAL_MILLIVOLTS) / RAISED_PARTS_OF_NOMINAL;
}

PB_FAST static void begin(pb_law *law, int32_t side, int64_t start_q20, int64_t millivolts)
{
    if (SETTING(LIMITER_LOOKS_AHEAD) != 0) {
        start_q20 = millivolts * PB_ONE_Q20;
    } else if (side < 0 && millivolts < (start_q20 >> 20) - law->loss_in_sum_millivolts) {
        millivolts = (start_q20 >> 20) - law->loss_in_sum_millivolts;
    }

    law->followed_q20 = SETTING(LIMITER_FOLLOW_Q20) * millivolts;
    law->limiter_sum_q20 = start_q20 - law->followed_q20;
}

PB_FAST static bool is_left_behind(const pb_law *law, int64_t milliamps, int64_t millivolts)
{
    const int32_t nominal_millivolts = SETTING(NOMINAL_MILLIVOLTS);
    const int64_t bus_millivolts = millivolts < nominal_millivolts ? millivolts : nominal_millivolts;
    return milliamps < -SETTING(CURRENT_LIMIT_MILLIAMPS) / BAND_PARTS_OF_LIMIT &&
           (law->output_q20 >> 20) + nominal_millivolts / BEHIND_PARTS_OF_NOMINAL < bus_millivolts;
}

PB_FAST static int64_t catch_up(pb_law *law, int64_t millivolts)
{
    const int64_t start_q20 = (millivolts + law->loss_in_sum_millivolts) * PB_ONE_Q20;
    law->limiting = -1;
    begin(law, -1, start_q20, millivolts);
    return start_q20 + law->loss_q20;
}

PB_FAST static void hurry(pb_law *law, int64_t spare_milliamps, int64_t millivolts)
{
    const int32_t band_milliamps = SETTING(CURRENT_LIMIT_MILLIAMPS) / BAND_PARTS_OF_LIMIT;
    if (spare_milliamps <= band_milliamps && spare_milliamps >= -band_milliamps) {
        return;
    }

    const int64_t wanted_q20 = (-spare_milliamps - band_milliamps) * SETTING(LIMITER_INTEGRAL_Q20) * PUSH_FACTOR;
    const int64_t most_q20 = SETTING(NOMINAL_MILLIVOLTS) * (PB_ONE_Q20 / MOST_PUSH_PARTS_OF_NOMINAL);
    if (wanted_q20 > 0 && law->limiting > 0 && SETTING(LIMITER_SMOOTHING_Q20) < PB_ONE_Q20) {
        const int64_t push_q20 = wanted_q20 < most_q20 ? wanted_q20 : most_q20;
        law->limiter_sum_q20 -= push_q20;
        law->followed_q20 -= 2 * push_q20;
    }

    const int64_t gap_millivolts =
        ((law->limiter_sum_q20 + SETTING(LIMITER_FOLLOW_Q20) * millivolts) >> 20) - millivolts - law->loss_in_sum_millivolts;
    if (SETTING(PULSE_LIMIT_MILLIAMPS) != 0 && (gap_millivolts > 0) == (spare_milliamps < 0)) {
        law->limiter_sum_q20 -= GAP_SHARE_Q20 * gap_millivolts;
    }
}

PB_FAST static int64_t limit(pb_law *law, int64_t asked_q20, int64_t milliamps, int64_t millivolts)
{
    if (law->following) {
        return millivolts * PB_ONE_Q20;
    }

    const bool looks_ahead = SETTING(LIMITER_LOOKS_AHEAD) != 0;
    int32_t side = law->limiting;
    if (side == 0) {
        const int64_t height_q20 = (looks_ahead ? asked_q20 - millivolts * PB_ONE_Q20 : SETTING(RESISTANCE_Q20) * milliamps) +
                                   SETTING(LIMITER_GAIN_Q20) * milliamps - law->window_floor_q20;
        if ((uint64_t)height_q20 < (uint64_t)law->open_window_height_q20) {
            return asked_q20;
        }

        side = height_q20 < 0 ? -1 : 1;
    }

    if (is_left_behind(law, milliamps, millivolts)) {
        return catch_up(law, millivolts);
    }

    const int64_t limit_milliamps = side > 0 ? law->forward_milliamps : -law->reverse_milliamps;
    const int64_t drop_q20 = SETTING(RESISTANCE_Q20) * limit_milliamps + law->loss_q20;
    const int64_t spare_milliamps = limit_milliamps - milliamps;
    if (law->limiting == 0) {
        begin(law, side, law->output_q20 - drop_q20, millivolts);
    } else {
        law->followed_q20 += ((SETTING(LIMITER_SMOOTHING_Q20) >> 8) * (SETTING(LIMITER_FOLLOW_Q20) * millivolts - law->followed_q20)) >> 12;
        if (SETTING(LIMITER_INTEGRAL_Q20) != 0) {
            hurry(law, spare_milliamps, millivolts);
        }
    }

    law->limiter_sum_q20 += SETTING(LIMITER_INTEGRAL_Q20) * spare_milliamps;
    int64_t output_q20 = law->followed_q20 + drop_q20 + SETTING(LIMITER_GAIN_Q20) * spare_milliamps + law->limiter_sum_q20;
    if (side < 0 && leads_the_bus_up(law, milliamps, millivolts)) {
        output_q20 -= law->loss_q20 > 0 ? law->loss_q20 : 0;
        if (output_q20 > law->output_q20) {
            law->limiter_sum_q20 -= SETTING(LIMITER_INTEGRAL_Q20) == 0 ? 0 : output_q20 - law->output_q20;
            output_q20 = law->output_q20;
        }
    }

    const bool holds = side > 0 ? asked_q20 > output_q20 : asked_q20 < output_q20;
    law->limiting = holds ? side : 0;
    return holds ? output_q20 : asked_q20;
}

// The output that one PWM step gives at this input.
PB_FAST static int64_t step_at(pb_law *law, int32_t input_code, int64_t millivolts)
{
    const int32_t lowest_code = law->lowest_quiet_input_code;
    const int32_t highest_code = lowest_code + 2 * SETTING(INPUT_NOISE_CODES);
    if ((input_code >= lowest_code && input_code <= highest_code) || input_code <= PB_LOW_RAIL_CODE || input_code >= PB_HIGH_RAIL_CODE) {
        return law->output_per_step_q20;
    }

    const int32_t swing_codes = input_code - (input_code < lowest_code ? lowest_code : highest_code);
    const bool has_jumped = is_beyond(swing_codes, SETTING(INPUT_JUMP_CODES));
    if (!has_jumped) {
        const bool lifts_the_output = swing_codes > RISE_CODES && millivolts > law->lifted_millivolts;
        const bool has_sagged = millivolts <= law->lifted_millivolts - law->lifted_millivolts / SAG_PARTS_OF_LIFTED;
        law->follows_a_rise = law->follows_a_rise ? swing_codes > CAUGHT_UP_CODES && !has_sagged : lifts_the_output;
    }

    const int64_t slope_q20 = has_jumped || law->follows_a_rise ? law->step_per_input_code_q20 : law->step_per_ripple_code_q20;
    const int64_t step_q20 = law->output_per_step_q20 + swing_codes * slope_q20;
    return step_q20 > law->least_step_q20 ? step_q20 : law->least_step_q20;
}

// A 64-bit division is a library call. This one rounds toward zero, and saturates beyond what a duty can be.
PB_FAST static int32_t divide(int64_t wanted_q20, int64_t step_q20)
{
    if (wanted_q20 < 0) {
        return wanted_q20 > -step_q20 ? 0 : -1;
    }

    if (wanted_q20 >= step_q20 << DUTY_BITS) {
        return 1 << DUTY_BITS;
    }

    // A step is at least 1 V in 16,000, so it has 17 bits or more. Its top 16 give a quotient that is at most 3 too small.
    const int shift = 64 - DUTY_BITS - __builtin_clzll((uint64_t)step_q20);
    int32_t steps = (int32_t)((uint32_t)(wanted_q20 >> shift) / ((uint32_t)(step_q20 >> shift) + 1));
    for (int64_t rest_q20 = wanted_q20 - steps * step_q20; rest_q20 >= step_q20; rest_q20 -= step_q20) {
        steps++;
    }

    return steps;
}

PB_FAST static int32_t meet_the_bus(pb_law *law, int32_t asked_steps, int64_t step_q20, int64_t milliamps, int64_t millivolts)
{
    if (milliamps < -SETTING(CURRENT_LIMIT_MILLIAMPS) / BAND_PARTS_OF_LIMIT &&
        (law->ceiling_steps * step_q20) >> 20 < millivolts - SETTING(NOMINAL_MILLIVOLTS) / BEHIND_PARTS_OF_NOMINAL) {
        const int32_t steps = divide(millivolts * PB_ONE_Q20, step_q20);
        law->ceiling_steps = steps < SETTING(MAX_DUTY_STEPS) ? steps : SETTING(MAX_DUTY_STEPS);
    }

    return asked_steps < law->ceiling_steps ? asked_steps : law->ceiling_steps;
}

// Returns the output that the duty's limits have left.
PB_FAST static int64_t set_duty(pb_law *law, int64_t output_q20, int64_t step_q20, int64_t milliamps, int64_t millivolts)
{
    const int64_t wanted_q20 = output_q20 + law->carry_q20;
    const int32_t steps = divide(wanted_q20, step_q20);
    if (steps >= SETTING(MIN_DUTY_STEPS) && steps <= law->ceiling_steps) {
        law->duty_steps = steps;
        law->carry_q20 = wanted_q20 - steps * step_q20;
        return output_q20;
    }

    law->duty_steps = steps > law->ceiling_steps ? meet_the_bus(law, steps, step_q20, milliamps, millivolts) : SETTING(MIN_DUTY_STEPS);
    law->carry_q20 = 0;
    const int64_t clamped_q20 = law->duty_steps * step_q20;
    if (SETTING(LIMITER_INTEGRAL_Q20) != 0 && law->limiting != 0) {
        law->limiter_sum_q20 += clamped_q20 - output_q20;
    }

    return clamped_q20;
}

PB_FAST static void regulate(pb_law *law, int64_t milliamps, int64_t millivolts, int32_t input_code)
{
    const int64_t error_millivolts = ((law->reference_q20 - SETTING(DROOP_Q20) * milliamps) >> 20) - millivolts;
    const int64_t sum_q20 = law->sum_q20 + SETTING(INTEGRAL_GAIN_Q20) * error_millivolts;
    const int64_t asked_q20 =
        sum_q20 + law->past_terms_q20 + SETTING(ERROR_GAIN_Q20) * error_millivolts - SETTING(CURRENT_GAIN_Q20) * milliamps;
    const int64_t step_q20 = step_at(law, input_code, millivolts);
    const int64_t output_q20 = set_duty(law, limit(law, asked_q20, milliamps, millivolts), step_q20, milliamps, millivolts);

    // The sum stands still while it pushes against a limit.
    if (output_q20 == asked_q20 || (output_q20 > asked_q20) == (error_millivolts > 0)) {
        law->sum_q20 = sum_q20;
    }

    const int32_t band_millivolts = SETTING(DEAD_BAND_MILLIVOLTS);
    if (band_millivolts != 0) {
        if (law->limiting == 0 && error_millivolts < band_millivolts && error_millivolts > -band_millivolts) {
            law->sum_q20 += (step_q20 >> 1) - law->carry_q20;
        }

        law->carry_q20 = step_q20 >> 1;
    }

    law->output_q20 = output_q20;
    law->past_terms_q20 = SETTING(PAST_ERROR_GAIN_Q20) * error_millivolts - SETTING(PAST_OUTPUT_GAIN_Q20) * (output_q20 >> 20);
}

PB_FAST bool pb_law_step(pb_law *law, const pb_codes *codes)
{
    const int32_t milliamps = pb_law_convert(law, PB_CURRENT, codes->current) - law->current_zero_milliamps;
    const int32_t millivolts = pb_law_convert(law, PB_VOLTAGE, codes->voltage);
    const bool current_railed = codes->current < law->lowest_good_current_code || codes->current >= PB_HIGH_RAIL_CODE;
    const bool voltage_railed = codes->voltage < law->lowest_good_voltage_code || codes->voltage >= PB_HIGH_RAIL_CODE;
    const bool over_current = current_railed || is_beyond(milliamps, SETTING(OVER_CURRENT_MILLIAMPS));
    const bool over_voltage = voltage_railed || is_beyond(millivolts, SETTING(OVER_VOLTAGE_MILLIVOLTS));
    const int32_t size_milliamps = current_railed ? INT32_MAX : milliamps < 0 ? -milliamps : milliamps;
    if ((over_current || over_voltage) && !ride_through(law, over_current ? size_milliamps : 0, voltage_railed, millivolts)) {
        law->duty_steps = 0;
        return false;
    }

    // A railed sensor says nothing, and a late sample misleads, so the duty stays as it is.
    if (!current_railed && !voltage_railed && !codes->are_late) {
        regulate(law, milliamps, millivolts, codes->input);
    }

    return true;
}
