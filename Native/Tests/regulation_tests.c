// A healthy stage, in closed loop.
#include "rig.h"

TEST(start_reaches_the_reference)
{
    rig_open(0);
    model.load_siemens = 1.0 / 6;
    rig_enable();
    for (int32_t millivolts = 1000; millivolts <= NOMINAL_MILLIVOLTS; millivolts += 1000) {
        pb_post(PB_MOVE_REFERENCE, millivolts, 0, 0, 0);
        CHECK(rig_supervise(1) == PB_STOP_NONE);
    }

    CHECK(rig_supervise(15) == PB_STOP_NONE && is_near(model.volts, 24, 0.01) && model.peak_amperes < 8);
}

// The ripple is 0.9 A either way.
static bool reads_the_mean_current(void)
{
    int32_t milliamps = 0;
    for (int32_t age = 0; age < 16; age++) {
        milliamps += rig_milliamps(age) / 16;
    }

    return is_near(milliamps, 4000, 0.05);
}

TEST(samples_keep_their_phase_and_read_the_mean_current)
{
    rig_settle();
    const int32_t late_ticks = model.latest_current_sample_ticks - START_TICKS;
    CHECK(late_ticks >= 0 && late_ticks < PB_TICKS_PER_MICROSECOND / 4 && rig.status[PB_STATUS_DELAY_MICROSECONDS] <= 22);
    CHECK(rig.status[PB_STATUS_CYCLES] >= 19 && rig.status[PB_STATUS_CYCLES] <= 21);
    CHECK(reads_the_mean_current());
}

TEST(cycle_may_start_with_the_period_or_in_the_middle_of_a_pulse)
{
    for (int32_t nanoseconds = 0; nanoseconds <= 12500; nanoseconds += 12500) {
        rig.settings[PB_SETTING_CYCLE_START_NANOSECONDS] = nanoseconds;
        rig_settle();
        CHECK(reads_the_mean_current() && is_near(model.volts, 24, 0.01));
    }
}

TEST(duty_is_loaded_as_the_period_of_its_samples_ends)
{
    rig_settle();
    model_run_cycle();
    const int32_t before_steps = pb.law.duty_steps;
    pb_post(PB_MOVE_REFERENCE, NOMINAL_MILLIVOLTS - 2000, 0, 0, 0);
    model_run_cycle();
    model_advance(PERIOD_TICKS - 1 - (int32_t)(model.tick % PERIOD_TICKS));
    CHECK(model.edges[1] - model.edges[0] == before_steps && pb.law.duty_steps < before_steps - 10);
    model_advance(1);
    CHECK(model.edges[1] - model.edges[0] == pb.law.duty_steps);
}

TEST(sample_waits_for_a_lagging_sensor)
{
    for (int32_t microseconds = 1; microseconds <= 9; microseconds += 8) {
        rig.settings[PB_SETTING_SAMPLE_NANOSECONDS] = 1000 * microseconds;
        rig_open(24);
        CHECK(is_near(model.latest_current_sample_ticks - START_TICKS, 160 * microseconds + 15, 0.1));
        CHECK(rig.status[PB_STATUS_DELAY_MICROSECONDS] == microseconds + 21);
    }
}

TEST(load_step_recovers)
{
    rig_settle();
    model.load_siemens = 0.3;
    CHECK(rig_supervise(15) == PB_STOP_NONE && is_near(model.volts, 24, 0.01));
}

TEST(overload_holds_the_limit)
{
    rig_settle();
    model.load_siemens = 1.25 / 3;
    CHECK(rig_supervise(5) == PB_STOP_NONE);
    model.coulombs = 0;
    CHECK(rig_supervise(5) == PB_STOP_NONE && is_near(model.coulombs / 5e-3, 8, 0.06) && rig.status[PB_STATUS_LIMITING] == 1);
}

TEST(input_step_is_fed_forward)
{
    rig_settle();
    model.input_volts = 44;
    model_run(150);
    CHECK(is_near((model.edges[1] - model.edges[0]) / 800.0, 24.0 / 44, 0.04));
}

TEST(bus_and_ntc_take_turns)
{
    rig.settings[PB_SETTING_BUS_PIN] = 36;
    rig.settings[PB_SETTING_TEMPERATURE_PIN] = 39;
    rig_open(24);
    CHECK(is_near(pb_law_convert(&pb.law, PB_ADC_BUS, rig.status[PB_STATUS_BUS_CODE]), 24000, 0.01));
    CHECK(rig.status[PB_STATUS_TEMPERATURE_CODE] == 1234);
}

TEST(find_gives_the_first_crossing)
{
    const int64_t history[] = {9 << 16, 1 << 16, 2 << 16, 8 << 16};
    CHECK(pb_find(history, 4, 1, 4, 16, 5, true) == 2 && pb_find(history, 4, 1, 2, 16, 5, false) == 0);
    CHECK(pb_find(history, 4, 1, 1, 16, 5, true) == -1);
}
