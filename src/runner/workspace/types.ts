/** The contents of a package.json. */
export interface Manifest {
  /** The name, with its scope. */
  readonly name?: string;
  /** The version. */
  readonly version?: string;
  /** Whether npm refuses to publish the package. */
  readonly private?: boolean;
  /** The shell line of each script, by name. */
  readonly scripts?: Readonly<Record<string, string>>;
  readonly [key: string]: unknown;
}

/** One package of a workspace. */
export interface WorkspacePackage {
  /** The name in its package.json, with the scope. A package without one is named after its folder. */
  readonly name: string;
  /** The absolute path of its folder. */
  readonly dir: string;
  /** The contents of its package.json. */
  readonly manifest: Manifest;
}
