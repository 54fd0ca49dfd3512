/** How tasks that run side by side print: in whole lines, each line behind its task's name, or each task in one piece. */
export type OutputStyle = "lines" | "prefix" | "group";

/** What the runner's flags say of a run. */
export interface RunSettings {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly dryRun: boolean;
  readonly trace: boolean;
  readonly alwaysMake: boolean;
  readonly output: OutputStyle;
  /** Whether to leave out echoes and status lines. */
  readonly quiet: boolean;
  /** Whether more runs will follow, which services are to outlast. */
  readonly watch: boolean;
}

/** Those of any program other than the runner. */
export const ORDINARY: RunSettings = {
  jobs: 1,
  keepGoing: false,
  dryRun: false,
  trace: false,
  alwaysMake: false,
  output: "lines",
  quiet: false,
  watch: false,
};
