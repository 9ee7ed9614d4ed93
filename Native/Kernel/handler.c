// The interrupt. It samples in the middle of a switch's time, as the sensor shows it, where the current is at its mean:
//     0 us current    10 us voltage    20 us the law, while the input converts for the next cycle
// The duty waits in shadow registers until the period ends, so the delay is the same however long this takes. To keep that
// wait short, the cycle may start late in the period.
#include "pb_hardware.h"
#include "pb_shared.h"

enum {
    // Applied while the current converts, in time that would be spent waiting.
    COMMANDS_PER_CYCLE = 4,

    // A poll crosses the peripheral bus, at 50 ns or more, so this outlasts a conversion twice and the lead many times.
    MOST_POLLS = 400,

    // The bus and the NTC each take the input's turn once in so many cycles.
    SLOW_TURN_CYCLES = 16,

    // Each late or missed cycle adds to a debt that each timely one pays off by one: five close together stop the kernel.
    DEBT_PER_LATE_CYCLE = 16,
    MOST_DEBT = 4 * DEBT_PER_LATE_CYCLE,
};

typedef enum { SAMPLES_MISSING, SAMPLES_LATE, SAMPLES_TIMELY } samples;

pb_shared pb;

PB_FAST static void open_switches(void)
{
    pb_hw_brake();
    pb.gate_on = false;
    pb.gate_wanted = false;
}

// Only a new PB_RUN undoes this, and the interpreter sends none before it has been told the cause.
PB_FAST static void stop(pb_stop cause)
{
    open_switches();
    if (pb.running) {
        pb.running = false;
        pb.stop = cause;
        pb.stopped_at = pb.recorded;
        PB_STORE(pb.stops, pb.stops + 1);
    }
}

PB_FAST static void apply_commands(void)
{
    const uint32_t posted = PB_LOAD(pb.posted);
    for (int count = 0; count < COMMANDS_PER_CYCLE && pb.applied != posted; count++) {
        const pb_command *command = &pb.commands[pb.applied % PB_COMMANDS];
        if (command->kind != PB_GATE && command->kind != PB_RUN) {
            pb_law_apply(&pb.law, command);
        } else if (command->arguments[0] == 0) {
            open_switches();
            pb.running = pb.running && command->kind == PB_GATE;
        } else if (command->kind == PB_GATE) {
            pb.gate_wanted = pb.running;
            pb.earlier_gate_offs = (uint32_t)command->arguments[1];
        } else {
            pb.running = (uint32_t)command->arguments[1] == pb.stops;
        }

        PB_STORE(pb.applied, pb.applied + 1);
    }

    // A lost command would leave the law in a state that nobody chose.
    const uint32_t overflows = PB_LOAD(pb.overflows);
    if (overflows != pb.seen_overflows && pb.running) {
        pb.seen_overflows = overflows;
        stop(PB_STOP_STALLED);
    }
}

PB_FAST static bool start_conversion(pb_sensor sensor)
{
    for (int polls = 0; polls < MOST_POLLS; polls++) {
        if (pb_hw_adc_is_idle()) {
            pb_hw_adc_start(sensor);
            pb.pending = sensor;
            return true;
        }
    }

    return false;
}

PB_FAST static bool finish_conversion(void)
{
    if (pb.pending == PB_ADC_SENSORS) {
        return true;
    }

    const pb_sensor sensor = pb.pending;
    pb.pending = PB_ADC_SENSORS;
    for (int polls = 0; polls < MOST_POLLS; polls++) {
        if (pb_hw_adc_is_done()) {
            pb.codes[sensor] = pb_hw_adc_code() & (PB_CODES - 1);
            return true;
        }
    }

    return false;
}

PB_FAST static pb_sensor slow_sensor(void)
{
    const uint32_t turn = pb.recorded % SLOW_TURN_CYCLES;
    if (turn == 1 && pb.has_bus) {
        return PB_ADC_BUS;
    }

    return turn == 3 && pb.has_temperature ? PB_ADC_TEMPERATURE : PB_ADC_INPUT;
}

PB_FAST static int32_t ticks_since_sample(void)
{
    const int32_t ticks = pb_hw_ticks() - pb.sample_tick;
    return ticks < 0 ? ticks + pb.period_ticks : ticks;
}

// Returns by how much the sampling instant has been missed.
PB_FAST static int32_t wait_for_the_instant(void)
{
    int32_t ticks = ticks_since_sample();
    for (int polls = 0; polls < MOST_POLLS && ticks >= pb.period_ticks - PB_LEAD_TICKS; polls++) {
        ticks = ticks_since_sample();
    }

    return ticks;
}

PB_FAST static uint32_t clocks_of(int32_t ticks)
{
    return (uint32_t)ticks * PB_CLOCKS_PER_MICROSECOND / PB_TICKS_PER_MICROSECOND;
}

// MCPWM's count starts afresh in every period, so only the processor's shows that whole periods have gone by.
PB_FAST static uint32_t count_missed_cycles(uint32_t sample_clock)
{
    const uint32_t period_clocks = clocks_of(pb.period_ticks);
    const uint32_t periods = (sample_clock - pb.sample_clock + period_clocks / 2) / period_clocks;
    pb.sample_clock = sample_clock;
    return pb.recorded == 0 || periods == 0 ? 0 : periods - 1;
}

PB_FAST static void charge_late_cycles(uint32_t cycles)
{
    const uint32_t debt = pb.late_debt + cycles * DEBT_PER_LATE_CYCLE - (cycles == 0 && pb.late_debt > 0);
    pb.late_debt = debt > MOST_DEBT ? MOST_DEBT + 1 : debt;
    PB_STORE(pb.late_cycles, pb.late_cycles + cycles);
}

// Commands are taken even if the ADC does not answer, since one may turn the gate off.
PB_FAST static samples sample(void)
{
    bool answers = finish_conversion();
    const int32_t late_ticks = wait_for_the_instant();
    const uint32_t clock = pb_hw_clocks();
    answers = answers && start_conversion(PB_ADC_CURRENT);
    const bool late = late_ticks > pb.allowed_late_ticks;
    charge_late_cycles(count_missed_cycles(clock - clocks_of(late_ticks)) + late);
    apply_commands();
    answers = answers && finish_conversion() && start_conversion(PB_ADC_VOLTAGE) && finish_conversion() && start_conversion(slow_sensor());
    return !answers ? SAMPLES_MISSING : late ? SAMPLES_LATE : SAMPLES_TIMELY;
}

PB_FAST static bool has_lease(void)
{
    const uint32_t renewals = PB_LOAD(pb.renewals);
    if (renewals != pb.seen_renewals) {
        pb.seen_renewals = renewals;
        pb.lease_left_cycles = pb.lease_cycles;
    } else if (pb.lease_left_cycles > 0) {
        pb.lease_left_cycles--;
    }

    return pb.lease_left_cycles > 0;
}

PB_FAST static bool gate_is_withdrawn(void)
{
    return PB_LOAD_IN_ORDER(pb.gate_offs) != pb.earlier_gate_offs;
}

// With the gate on, a pulse that is long over still counts. A brake after a gate-off is the interpreter's own.
PB_FAST static bool has_met_a_fault(void)
{
    if (!pb.gate_on) {
        // Before the input is read, so that a fault which begins ahead of the release is seen in one way or the other.
        pb_hw_forget_brake_events();
    }

    return pb_hw_has_fault() || (pb_hw_has_brake_event() && !gate_is_withdrawn());
}

// The other half of turn_gate_off in port.c.
PB_FAST static void release_brake(void)
{
    PB_STORE_IN_ORDER(pb.is_releasing, true);
    if (!gate_is_withdrawn()) {
        pb.gate_on = true;
        pb_hw_release_brake();
    }

    PB_STORE(pb.is_releasing, false);
}

// The pulse is centred by two compare values, which keeps every tick of the timer as a step.
PB_FAST static void drive(void)
{
    const int32_t rise_tick = (pb.law.pwm_steps - pb.law.duty_steps) >> 1;
    pb_hw_set_edges(rise_tick, rise_tick + pb.law.duty_steps);
    pb.heartbeat = !pb.heartbeat;
    pb_hw_set_heartbeat(pb.heartbeat);
    if (pb.gate_wanted && !pb.gate_on) {
        release_brake();
    }
}

// False if a sample must trip.
PB_FAST static bool run_law(samples taken)
{
    // Without switching there is no ripple, so any instant will do.
    const bool late = taken == SAMPLES_LATE && pb.gate_on;
    const pb_codes codes = {pb.codes[PB_ADC_CURRENT], pb.codes[PB_ADC_VOLTAGE], pb.codes[PB_ADC_INPUT], late};
    if (!pb_law_step(&pb.law, &codes)) {
        return false;
    }

    // Supervision reads the record, and would take the ripple for a change of the current.
    pb.timely_current_code = late ? pb.timely_current_code : codes.current;
    pb.codes[PB_ADC_CURRENT] = pb.timely_current_code;
    return true;
}

// True if it has written a duty.
PB_FAST static bool control(samples taken)
{
    const bool leased = has_lease();
    if (taken == SAMPLES_MISSING) {
        stop(PB_STOP_STALLED);
    } else if (!leased && pb.gate_wanted) {
        stop(PB_STOP_LEASE);
    } else if (!leased || !pb.running) {
        // With the gate off the interpreter may take its time, as it does to write flash.
        return false;
    } else if (!run_law(taken)) {
        stop(pb.gate_wanted && has_met_a_fault() ? PB_STOP_BRAKE_OUT_OF_RANGE : PB_STOP_OUT_OF_RANGE);
    } else if (pb.gate_wanted && has_met_a_fault()) {
        stop(PB_STOP_BRAKE);
    } else if (pb.gate_wanted && pb.late_debt > MOST_DEBT) {
        stop(PB_STOP_LATE);
    } else {
        drive();
        return true;
    }

    return false;
}

PB_FAST static void record(samples taken, bool driven)
{
    pb_record *entry = &pb.records[pb.recorded % PB_RECORDS];
    const int32_t ticks = ticks_since_sample();
    const bool overran = pb_hw_is_due() && ticks < pb.period_ticks - PB_LEAD_TICKS;
    const int32_t delay_ticks = pb.sample_tick - pb.start_tick + ticks + (overran ? pb.period_ticks : 0);

    // A late sample has been counted, and has left the duty as it was. Supervision would count its delay again.
    entry->delay_ticks = taken == SAMPLES_LATE && pb.gate_on ? 0 : (uint32_t)delay_ticks;
    for (int sensor = 0; sensor < PB_ADC_SENSORS; sensor++) {
        entry->codes[sensor] = (uint16_t)pb.codes[sensor];
    }

    pb.law.duty_steps = driven ? pb.law.duty_steps : 0;
    entry->duty_steps = (uint16_t)pb.law.duty_steps;
    entry->limiting = (int16_t)pb.law.limiting;
    entry->excursion_microseconds = pb.law.excursion_microseconds;
    entry->integral_q20 = pb.law.sum_q20 - pb.law.bias_q20;
    PB_STORE(pb.recorded, pb.recorded + 1);
}

PB_FAST void pb_handler(void *unused)
{
    (void)unused;
    pb_hw_acknowledge();
    const samples taken = sample();
    record(taken, control(taken));

    // A handler that outlasts its period would follow itself for ever, and starve its core. It drops the cycle that is
    // due, and the one after counts it as missed.
    pb_hw_acknowledge();
}
