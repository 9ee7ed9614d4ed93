// What Reports/ChartJson.cs writes. Values are in the axis's plain unit; a null leaves a gap.

type Span = [number, number];

interface AxisData {
  name: string;
  unit: string;
  log?: boolean;
  link?: string | null;
  range?: Span | null;
}

interface TraceData {
  /** Its place in the legend. */
  key?: number;
  /** The value that counts as 100 %. */
  whole?: number;
  colour: string;
  dots?: boolean;
  x: number[];
  y: (number | null)[];
}

interface LevelData {
  value: number;
  label: string;
  trip: boolean;
  key: number | null;
}

interface MarkData {
  at: number;
  label: string;
  key: number | null;
}

interface ChartData {
  x: AxisData;
  y: AxisData;
  traces: TraceData[];
  levels: LevelData[];
  marks: MarkData[];
}

/** What linked plots share. The range is in decades on a logarithmic axis, and null shows everything. */
interface View {
  range: Span | null;
  cursors: number[];
  redraws: (() => void)[];
}

/** A level in the chosen unit. */
interface LevelLine {
  value: number;
  label: string;
  caption: string;
  colour: string;
}

/** What a plot asks of the legend and the toolbar above it. */
interface PlotOwner {
  shows(key: number | null | undefined): boolean;
  nameOf(key: number | undefined): string;
  showsAllLevels(): boolean;
}
