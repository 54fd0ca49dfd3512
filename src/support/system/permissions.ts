interface Permissions {
  querySync(wanted: { name: "env"; variable?: string }): { state: string };
}

/**
 * Whether an environment variable may be read, or all of them if none is named. Without `--allow-env`, Deno throws or
 * prompts, which is too high a price for a variable that only affects how output looks.
 */
export function mayReadEnv(variable?: string): boolean {
  const permissions = (globalThis as { Deno?: { permissions: Permissions } }).Deno?.permissions;
  return !permissions || permissions.querySync({ name: "env", variable }).state === "granted";
}

/** Whether an error is Deno's permission error, whose message names the missing flag. */
export function isPermissionError(error: unknown): error is Error {
  return error instanceof Error && error.name === "NotCapable";
}
