// All that the two cores share. Each field has one writer, so there is no lock that the handler could wait for.
#ifndef PB_SHARED_H
#define PB_SHARED_H

#include "pb_law.h"
#include "pb_port.h"

enum {
    // MCPWM counts ticks, and the processor counts clocks.
    PB_TICKS_PER_MICROSECOND = 160,
    PB_CLOCKS_PER_MICROSECOND = 240,

    // The interrupt comes this much before the sample, and waits for it, so that its latency does not move the phase.
    PB_LEAD_TICKS = 3 * PB_TICKS_PER_MICROSECOND,
    PB_COMMANDS = 32,
    PB_RECORDS = 256,
};

// What a conversion reads. The last three take turns.
typedef enum { PB_ADC_CURRENT, PB_ADC_VOLTAGE, PB_ADC_INPUT, PB_ADC_BUS, PB_ADC_TEMPERATURE, PB_ADC_SENSORS } pb_sensor;

typedef struct {
    int64_t integral_q20;
    uint32_t excursion_microseconds;
    uint32_t delay_ticks;
    uint16_t codes[PB_ADC_SENSORS];
    uint16_t duty_steps;
    int16_t limiting;
} pb_record;

typedef struct {
    // Constant while the interrupt is on.
    int32_t period_ticks;
    int32_t start_tick;
    int32_t sample_tick;
    int32_t allowed_late_ticks;
    int32_t lease_cycles;
    bool has_bus;
    bool has_temperature;

    // Written by the interpreter's core. An index is stored after what it covers.
    pb_command commands[PB_COMMANDS];
    uint32_t posted;
    uint32_t renewals;
    uint32_t overflows;
    uint32_t gate_offs;

    // Written by the handler, for the other core.
    pb_record records[PB_RECORDS];
    uint32_t recorded;
    uint32_t applied;
    uint32_t stops;
    uint32_t stopped_at;
    pb_stop stop;
    uint32_t late_cycles;
    uint32_t is_releasing;

    // The handler's own.
    pb_law law;
    int32_t codes[PB_ADC_SENSORS];
    pb_sensor pending;
    uint32_t seen_renewals;
    uint32_t seen_overflows;
    int32_t lease_left_cycles;
    uint32_t sample_clock;
    uint32_t late_debt;
    int32_t timely_current_code;

    // What gate_offs was when the wanted gate-on was given.
    uint32_t earlier_gate_offs;
    bool running;
    bool gate_wanted;
    bool gate_on;
    bool heartbeat;
} pb_shared;

extern pb_shared pb;

#define PB_LOAD(field) __atomic_load_n(&(field), __ATOMIC_ACQUIRE)
#define PB_STORE(field, value) __atomic_store_n(&(field), (value), __ATOMIC_RELEASE)

// Where each core stores its own field and then loads the other's, at least one must see the other's store.
#define PB_LOAD_IN_ORDER(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define PB_STORE_IN_ORDER(field, value) __atomic_store_n(&(field), (value), __ATOMIC_SEQ_CST)

#endif
