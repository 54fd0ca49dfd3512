import type { Host } from "../../../core/dispatch/host/host.js";
import type { CommonOptions, Goals, Plan, Session } from "../../tasks/index.js";

/** Says that the line has to be read again. */
const AGAIN = Symbol("again");

/**
 * Plans what a line asks for, and checks that every word after `--` was some task's. As in any program, a fault in the
 * words comes before one in the values, and after a handler has mended it the line is read again.
 *
 * @param read Is told which of the words after `--` are known to be options.
 */
export async function planLine(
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
      if (isSettled(common)) return;
      // The tasks that are not planned yet may have the words that are left. Their missing values may make code throw.
      const plan = whole ?? (await session.previewPlan(goals).catch(() => undefined));
      if (!plan || isSettled(common)) return;
      taken = common.guessedWrong ? common.taken : undefined;
      if (!taken) await (await import("./mistakes.js")).mendCommon(common, plan, host, resumed);
      throw AGAIN;
    };
    try {
      const plan = await session.plan({ ...goals, beforeIssue: () => check() });
      await check(plan);
      return plan;
    } catch (error) {
      if (error !== AGAIN) throw error;
    }
  }
}

function isSettled({ issue, leftOver, guessedWrong }: CommonOptions): boolean {
  return !issue && leftOver === undefined && !guessedWrong;
}
