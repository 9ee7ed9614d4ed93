// What Panel/PanelState.cs writes. Times count from the start of the panel.

/** Time, address, volts, amperes and input volts. The values are null where nothing is known. */
type Sample = [number, number, number | null, number | null, number | null];

interface UnitDetails {
  engine: string;
  rate_Hz: number;
  calibrated: string[];
  temperature_C: number | null;
  nominal_V: number;
  reference_V: number;
  current_limit_A: number;
  reverse_limit_A: number;
  stored_limit_A: number;
  voltage_levels: LevelData[];
  current_levels: LevelData[];
}

interface UnitReading {
  time_s: number;
  state: string;
  certified: boolean;
  voltage_V: number;
  current_A: number;
  input_V: number;
  /** What the source does to the unit; null while it has enough. */
  source: string | null;
  tracking: boolean;
}

interface UnitState {
  address: number;
  name: string;
  colour: string;
  problem: string | null;
  stop_owed: boolean;
  near_limit: boolean;
  live_until_s: number | null;
  reading: UnitReading | null;
  details: UnitDetails | null;
  trip: string[] | null;
}

interface PlantNode {
  name: string;
  unit: number | null;
  connected: boolean;
  R_ohm: number | null;
  I_A: number;
  P_W: number;
  /** Null without a solar panel. */
  sun_percent: number | null;
}

interface Job {
  id: number;
  kind: "command" | "start" | "capture" | "step-test" | "sharing";
  unit: number | null;
  title: string;
  state: "running" | "done" | "failed" | "cancelled";
  message: string;
}

interface Recording {
  id: number;
  title: string;
  has_csv: boolean;
}

interface PanelState {
  title: string;
  port: string;
  link_problem: string | null;
  time_s: number;
  searched_address: number | null;
  sharing: boolean;
  units: UnitState[];
  plant: PlantNode[];
  jobs: Job[];
  recordings: Recording[];
  samples: Sample[];
  sample_count: number;
}

type LevelsKey = "voltage_levels" | "current_levels";

/** What the strip charts show: now, or the instant of a pause. */
interface Moment {
  seconds: number;
  dateMs: number;
  samples: Sample[];
  units: UnitState[];
}
