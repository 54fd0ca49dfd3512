/** Environment variables by name. */
export type Env = Record<string, string | undefined>;

/** Returns a test of whether a name is among some variables, in which `*` stands for any text. Windows ignores case. */
export function matcherOf(variables: readonly string[]): (name: string) => boolean {
  const sources = variables.map((variable) => variable.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*"));
  const pattern = new RegExp(`^(?:${sources.join("|")})$`, process.platform === "win32" ? "si" : "s");
  return (name) => pattern.test(name);
}
