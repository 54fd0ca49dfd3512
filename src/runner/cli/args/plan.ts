import type { Host } from "../../../core/dispatch/host/host.js";
import type { CommonOptions, Goals, Plan, Session } from "../../tasks/index.js";

/** Thrown to have the command line read again. */
const READ_AGAIN = Symbol("again");

/**
 * Plans the tasks of a command line, and checks that some task has read every word after `--`. As in any thrud program,
 * an error in the words is reported before an error in the values, and the words are read again after a handler has
 * corrected them.
 *
 * @param read Receives the indexes of the words after `--` that are known to be options.
 */
export async function planCommandLine(
  read: (taken?: Set<number>) => Promise<Goals>,
  session: Session,
  host: Host,
): Promise<Plan> {
  const resumed = new Set<unknown>();
  for (let taken: Set<number> | undefined; ; ) {
    const goals = await read(taken);
    const { common } = goals;
    if (!common) return session.plan(goals);
    const check = async (whole?: Plan) => {
      if (isFullyRead(common)) return;
      // A task that is not planned yet may accept the remaining words, so the whole graph is previewed. The preview lacks
      // values, which may make user code throw.
      const plan = whole ?? (await session.previewPlan(goals).catch(() => undefined));
      if (!plan || isFullyRead(common)) return;
      taken = common.guessedWrong ? common.taken : undefined;
      if (!taken) await (await import("./mistakes.js")).recoverCommonOptions(common, plan, host, resumed);
      throw READ_AGAIN;
    };
    try {
      const plan = await session.plan({ ...goals, beforeIssue: () => check() });
      await check(plan);
      return plan;
    } catch (error) {
      if (error !== READ_AGAIN) throw error;
    }
  }
}

function isFullyRead({ issue, leftOver, guessedWrong }: CommonOptions): boolean {
  return !issue && leftOver === undefined && !guessedWrong;
}
