/** The contents of a package.json. */
export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly private?: boolean;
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
