// The interpreter's side of the kernel: it hands commands over, and collects the cycles that have run.
#include "pb_hardware.h"
#include "pb_shared.h"

enum {
    TICKS_PER_SECOND = PB_TICKS_PER_MICROSECOND * 1000000,
    LEASE_PERIODS = 4,

    // A sample may be late by this part of a PWM period, which is an eighth of the ripple at half duty, and by a few polls.
    LATE_PARTS = 16,
    POLLING_TICKS = PB_TICKS_PER_MICROSECOND / 5,

    // What the scope's ring has to spare, and well short of where the handler is writing.
    MOST_COLLECTED = 128,
    MOST_WAITING = PB_RECORDS * 3 / 4,
    CODE_BITS = 12,
    DUTY_BITS = 16,
};

static struct {
    bool is_open;
    bool run_sent;
    uint32_t collected;
    uint32_t seen_stops;
    uint32_t seen_late_cycles;
} caller;

// From this core, because the handler may be what has failed. The count voids every gate-on that was given before.
static void turn_gate_off(void)
{
    PB_STORE_IN_ORDER(pb.gate_offs, pb.gate_offs + 1);
    bool was_releasing = false;
    do {
        // A release that had already read the count ends within a microsecond, and the last brake comes after it.
        was_releasing = PB_LOAD_IN_ORDER(pb.is_releasing);
        pb_hw_brake();
    } while (was_releasing);
}

static bool queue_is_full(void)
{
    return pb.posted - PB_LOAD(pb.applied) >= PB_COMMANDS;
}

bool pb_open(const int32_t *settings)
{
    pb_close();
    const int32_t hertz = settings[PB_SETTING_PWM_HERTZ];
    const int32_t period_microseconds = settings[PB_SETTING_PERIOD_MICROSECONDS];
    const bool fits = period_microseconds > 0 && period_microseconds <= UINT16_MAX / PB_TICKS_PER_MICROSECOND;
    if (!fits || hertz < 1000000 / (period_microseconds + 1) || hertz > TICKS_PER_SECOND) {
        return false;
    }

    const int32_t steps = (TICKS_PER_SECOND + hertz / 2) / hertz;
    const int32_t start_tick = settings[PB_SETTING_CYCLE_START_NANOSECONDS] * PB_TICKS_PER_MICROSECOND / 1000;
    pb = (pb_shared){
        .period_ticks = (period_microseconds * PB_TICKS_PER_MICROSECOND + steps / 2) / steps * steps,
        .start_tick = start_tick,
        .sample_tick = start_tick + settings[PB_SETTING_SAMPLE_NANOSECONDS] * PB_TICKS_PER_MICROSECOND / 1000,
        .allowed_late_ticks = steps / LATE_PARTS + POLLING_TICKS,
        .lease_cycles = LEASE_PERIODS * settings[PB_SETTING_SUPERVISION_MICROSECONDS] / period_microseconds,
        .has_bus = settings[PB_SETTING_BUS_PIN] >= 0,
        .has_temperature = settings[PB_SETTING_TEMPERATURE_PIN] >= 0,
        .pending = PB_ADC_SENSORS,
    };
    pb_law_configure(&pb.law, settings, steps);
    caller.run_sent = false;
    caller.collected = 0;
    caller.seen_stops = 0;
    caller.seen_late_cycles = 0;
    const int32_t interrupt_tick = (pb.sample_tick + pb.period_ticks - PB_LEAD_TICKS) % pb.period_ticks;
    caller.is_open = pb_hw_open(pb.law.settings, steps, pb.period_ticks, interrupt_tick);
    return caller.is_open;
}

void pb_close(void)
{
    if (caller.is_open) {
        caller.is_open = false;
        turn_gate_off();
        pb_hw_close();
    }
}

void pb_post(int32_t kind, int32_t first, int32_t second, int32_t third, int32_t fourth)
{
    if (!caller.is_open) {
        return;
    }

    const bool is_full = queue_is_full();
    if (is_full || ((kind == PB_GATE || kind == PB_RUN) && first == 0)) {
        turn_gate_off();
    }

    if (is_full) {
        PB_STORE(pb.overflows, pb.overflows + 1);
    } else {
        // Each way on says what its sender knew, so that the handler can drop one that has been overtaken.
        second = kind == PB_GATE ? (int32_t)pb.gate_offs : kind == PB_RUN ? (int32_t)caller.seen_stops : second;
        pb.commands[pb.posted % PB_COMMANDS] = pb_law_prepare(&pb.law, kind, first, second, third, fourth);
        PB_STORE(pb.posted, pb.posted + 1);
    }
}

static int32_t count_still_cycles(int32_t cycles, int64_t previous_entry, int32_t code)
{
    const bool is_still = code == ((previous_entry >> DUTY_BITS) & (PB_CODES - 1)) && code > PB_LOW_RAIL_CODE && code < PB_HIGH_RAIL_CODE;
    return is_still ? cycles + (cycles < INT32_MAX) : 0;
}

static void collect(uint32_t end, int64_t *history, int32_t length, int32_t *status)
{
    uint32_t longest_ticks = 0;
    status[PB_STATUS_CYCLES] = (int32_t)(end - caller.collected);
    for (; caller.collected != end; caller.collected++) {
        const pb_record *entry = &pb.records[caller.collected % PB_RECORDS];
        const int64_t codes = (entry->codes[PB_ADC_VOLTAGE] << CODE_BITS) | entry->codes[PB_ADC_CURRENT];
        status[PB_STATUS_STILL_CYCLES] =
            count_still_cycles(status[PB_STATUS_STILL_CYCLES], history[status[PB_STATUS_NEWEST]], entry->codes[PB_ADC_CURRENT]);
        status[PB_STATUS_NEWEST] = (status[PB_STATUS_NEWEST] + 1) % length;
        history[status[PB_STATUS_NEWEST]] = (codes << DUTY_BITS) | entry->duty_steps;
        longest_ticks = entry->delay_ticks > longest_ticks ? entry->delay_ticks : longest_ticks;
        status[PB_STATUS_INPUT_CODE] = entry->codes[PB_ADC_INPUT];
        status[PB_STATUS_BUS_CODE] = entry->codes[PB_ADC_BUS];
        status[PB_STATUS_TEMPERATURE_CODE] = entry->codes[PB_ADC_TEMPERATURE];
        status[PB_STATUS_LIMITING] = entry->limiting;
        status[PB_STATUS_EXCURSION_MICROSECONDS] = (int32_t)entry->excursion_microseconds;
        status[PB_STATUS_INTEGRAL_HIGH] = (int32_t)(entry->integral_q20 >> 32);
        status[PB_STATUS_INTEGRAL_LOW] = (int32_t)entry->integral_q20;
    }

    status[PB_STATUS_DELAY_MICROSECONDS] = (int32_t)((longest_ticks + PB_TICKS_PER_MICROSECOND - 1) / PB_TICKS_PER_MICROSECOND);
    status[PB_STATUS_FAULT_INPUT] = pb_hw_has_fault();
    const uint32_t late_cycles = PB_LOAD(pb.late_cycles);
    status[PB_STATUS_LATE_CYCLES] = (int32_t)(late_cycles - caller.seen_late_cycles);
    caller.seen_late_cycles = late_cycles;
}

pb_stop pb_exchange(bool run, int64_t *history, int32_t length, int32_t *status)
{
    if (!caller.is_open) {
        return PB_STOP_STALLED;
    }

    PB_STORE(pb.renewals, pb.renewals + 1);

    // The count of cycles is read first, so that it cannot have passed a stop that is not yet seen.
    const uint32_t recorded = PB_LOAD(pb.recorded);
    const uint32_t stops = PB_LOAD(pb.stops);
    if (recorded - caller.collected > MOST_WAITING) {
        caller.collected = recorded - MOST_COLLECTED;
    }

    uint32_t end = recorded - caller.collected > MOST_COLLECTED ? caller.collected + MOST_COLLECTED : recorded;
    pb_stop cause = PB_STOP_NONE;
    if (stops != caller.seen_stops && (int32_t)(end - pb.stopped_at) > 0) {
        end = (int32_t)(pb.stopped_at - caller.collected) >= 0 ? pb.stopped_at + 1 : end;
        cause = pb.stop;
        caller.seen_stops = stops;
        caller.run_sent = false;
    } else if (run != caller.run_sent && !(run && queue_is_full())) {
        // A run waits for room, since a kernel that never began would report no stop.
        caller.run_sent = run;
        pb_post(PB_RUN, run, 0, 0, 0);
    }

    collect(end, history, length, status);
    return cause;
}

int32_t pb_find(const int64_t *history, int32_t length, int32_t newest, int32_t cycles, int32_t shift, int32_t level, bool above)
{
    for (int32_t age = cycles - 1; age >= 0; age--) {
        const int32_t code = (int32_t)(history[(newest + length - age) % length] >> shift) & (PB_CODES - 1);
        if (above ? code > level : code < level) {
            return age;
        }
    }

    return -1;
}
