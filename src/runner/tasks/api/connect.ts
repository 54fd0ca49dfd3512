import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Session } from "../session.js";

const SESSION = Symbol.for("thrud.tasks");

type Carrier = Host & { [SESSION]?: Session | Promise<Session> };

/** Sets the session that every task of a run uses, whichever copy of thrud the task's class came from. */
export function attachSession(host: Host, session: Session): void {
  (host as Carrier)[SESSION] = session;
}

/**
 * Returns the run's session. The runner attaches one in advance. In any other program the first call creates the
 * session, and returns a promise.
 */
export function sessionOf({ host, route }: Invocation): Session | Promise<Session> {
  const carrier: Carrier = host;
  carrier[SESSION] ??= import("../session.js").then(({ Session }) => {
    const session = new Session(host, { root: route.root, folder: host.cwd });
    attachSession(host, session);
    return session;
  });
  return carrier[SESSION];
}
