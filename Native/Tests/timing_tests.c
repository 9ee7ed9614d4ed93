// An interpreter, an ADC or an interrupt that does not keep time.
#include "rig.h"

TEST(lapsed_lease_stops_and_a_late_renewal_does_not_restart)
{
    rig_settle();
    const int64_t renewed_tick = model.tick;
    model_run(3900);
    CHECK(!model.braked);
    model_run(20000);
    CHECK(model.braked && model.braked_tick - renewed_tick < 4 * MILLISECOND_TICKS + 2 * PERIOD_TICKS);
    CHECK(model.beat_tick < model.braked_tick && rig_exchange(true) == PB_STOP_LEASE);
    rig_check_stopped();
}

TEST(lapsed_lease_with_the_gate_off_only_stops_the_heartbeat)
{
    rig_open(24);
    model_run(10000);
    CHECK(model.tick - model.beat_tick > (int64_t)5 * MILLISECOND_TICKS);
    CHECK(rig_exchange(true) == PB_STOP_NONE && rig_supervise(1) == PB_STOP_NONE && model.tick - model.beat_tick < PERIOD_TICKS + 100);
}

TEST(dead_handler_shows_and_the_gate_still_turns_off)
{
    rig_settle();
    model.handler_is_dead = true;
    CHECK(rig_supervise(1) == PB_STOP_NONE && rig.status[PB_STATUS_CYCLES] == 0);
    pb_post(PB_GATE, false, 0, 0, 0);
    CHECK(model.braked);
}

TEST(stuck_adc_stops)
{
    bool *faults[] = {&model.adc_never_finishes, &model.adc_stays_busy};
    for (int index = 0; index < 2; index++) {
        rig_settle();
        const int64_t stuck_tick = model.tick;
        *faults[index] = true;
        CHECK(rig_supervise(1) == PB_STOP_STALLED && model.braked_tick - stuck_tick < (int64_t)2 * PERIOD_TICKS);
        rig_check_stopped();
    }
}

TEST(slow_adc_shows_in_the_delay)
{
    rig_open(24);
    model.conversion_ticks = 15 * PB_TICKS_PER_MICROSECOND;
    CHECK(rig_supervise(1) == PB_STOP_NONE && rig.status[PB_STATUS_DELAY_MICROSECONDS] >= 30);
}

// The sample then falls at the ripple's trough, 0.9 A below the mean.
enum { LATE_TICKS = 2 * PB_TICKS_PER_MICROSECOND };

static void run_late_cycle(void)
{
    model.added_latency_ticks = LATE_TICKS;
    model_run_cycle();
    model.added_latency_ticks = 0;
}

static void hold_interrupts(int32_t microseconds)
{
    model.handler_is_dead = true;
    model_run(microseconds);
    model.handler_is_dead = false;
}

TEST(late_sample_holds_the_duty_and_is_counted)
{
    rig_settle();
    model_run_cycle();
    const pb_law timely = pb.law;
    run_late_cycle();
    CHECK(pb.law.duty_steps == timely.duty_steps && pb.law.sum_q20 == timely.sum_q20);
    CHECK(rig_exchange(true) == PB_STOP_NONE && rig.status[PB_STATUS_LATE_CYCLES] == 1 && is_near(rig_milliamps(0), 4000, 0.08));
    CHECK(rig_supervise(1) == PB_STOP_NONE && rig.status[PB_STATUS_LATE_CYCLES] == 0);
}

TEST(late_sample_is_left_out_of_the_delay)
{
    rig_settle();
    const int32_t timely_microseconds = rig.status[PB_STATUS_DELAY_MICROSECONDS];
    run_late_cycle();
    CHECK(rig_supervise(1) == PB_STOP_NONE && rig.status[PB_STATUS_DELAY_MICROSECONDS] == timely_microseconds);
}

TEST(late_sample_still_trips)
{
    rig_settle();
    model_run_cycle();
    model.comparator_amperes = 1e9;
    model.load_siemens = 100;
    run_late_cycle();
    CHECK(model.braked && rig_exchange(true) == PB_STOP_OUT_OF_RANGE);
}

TEST(one_late_sample_in_each_millisecond_is_ridden_through)
{
    rig_settle();
    model.load_siemens = 0.3;
    for (int milliseconds = 0; milliseconds < 20; milliseconds++) {
        run_late_cycle();
        CHECK(rig_supervise(1) == PB_STOP_NONE && rig.status[PB_STATUS_LATE_CYCLES] == 1);
    }

    CHECK(is_near(model.volts, 24, 0.01));
}

TEST(samples_that_stay_late_stop)
{
    rig_settle();
    const int64_t late_tick = model.tick;
    model.added_latency_ticks = LATE_TICKS;
    CHECK(rig_supervise(1) == PB_STOP_LATE && model.braked_tick - late_tick < (int64_t)6 * PERIOD_TICKS);
    rig_check_stopped();
}

TEST(missed_cycles_are_counted_and_many_stop)
{
    rig_settle();
    model_run_cycle();
    hold_interrupts(120);
    CHECK(rig_supervise(3) == PB_STOP_NONE && pb.recorded + 1 < model.tick / PERIOD_TICKS);
    model_run_cycle();
    hold_interrupts(420);
    CHECK(rig_supervise(1) == PB_STOP_LATE && is_near(rig.status[PB_STATUS_LATE_CYCLES], 8, 0.2));
    rig_check_stopped();
}

TEST(missed_cycles_with_the_gate_off_are_no_fault)
{
    rig_open(24);
    hold_interrupts(2000);
    CHECK(rig_exchange(true) == PB_STOP_NONE && rig_supervise(4) == PB_STOP_NONE);
    rig_enable();
    CHECK(rig_supervise(1) == PB_STOP_NONE && !model.braked);
}

// Three conversions then take 57 us of the 50.
TEST(handler_that_outlasts_its_period_stops_and_lets_its_core_breathe)
{
    rig_settle();
    model.conversion_ticks = 19 * PB_TICKS_PER_MICROSECOND;
    const pb_stop cause = rig_supervise(1);
    model.idle_ticks = 0;
    model_run(1000);
    CHECK(model.idle_ticks > MILLISECOND_TICKS / 10 && cause == PB_STOP_LATE);
    rig_check_stopped();
}
