interface Permissions {
  querySync(wanted: { name: "env"; variable?: string }): { state: string };
}

/**
 * Whether a variable may be read, or without a name, all of them. Deno throws, or stops to ask, unless it was run with
 * `--allow-env`; how output looks is not worth either.
 */
export function mayReadEnv(variable?: string): boolean {
  const permissions = (globalThis as { Deno?: { permissions: Permissions } }).Deno?.permissions;
  return !permissions || permissions.querySync({ name: "env", variable }).state === "granted";
}

/** Whether an error is Deno's refusal, whose message names the flag that is missing. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name === "NotCapable";
}
