/** How parallel tasks print: in whole lines, with the task's name before each line, or each task's output at once. */
export type OutputStyle = "lines" | "prefix" | "group";

/** The settings of a run, from the runner's flags. */
export interface RunSettings {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly dryRun: boolean;
  readonly trace: boolean;
  readonly alwaysMake: boolean;
  /** Whether the output cache is neither read nor written. */
  readonly noCache: boolean;
  /** Under `--check-inputs`, the file in which strace lists the files that the run opens. */
  readonly straceLog?: string | undefined;
  readonly output: OutputStyle;
  /** Whether to leave out echoes and status lines. */
  readonly quiet: boolean;
  /** Whether more runs will follow, so that services keep running after this run. */
  readonly watch: boolean;
}

/** The settings for any program other than the runner. */
export const DEFAULT_RUN_SETTINGS: RunSettings = {
  jobs: 1,
  keepGoing: false,
  dryRun: false,
  trace: false,
  alwaysMake: false,
  noCache: false,
  output: "lines",
  quiet: false,
  watch: false,
};
