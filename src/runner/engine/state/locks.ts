import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import { digest } from "../files/stamps.js";
import { pidOf, type RunnerIdentity } from "./owner.js";

/** Tells a runner that a task has started which locks it must not wait for: by their names, or by their owner's. */
export const LOCKS_VARIABLE = "THRUD_LOCKS";
/** A runner that cannot be seen, in another container say, shows that it lives by touching its locks. */
const HEARTBEAT_INTERVAL = 2000;
const HEARTBEAT_TIMEOUT = 30_000;

export interface Lock {
  readonly name: string;
  /** When it was taken, by the clock that stamps files. */
  readonly acquiredAt: number;
  release(): void;
}

/**
 * Keeps two runners from building one task at once. A runner makes its own file and then looks for others, so no lock is
 * ever taken over, and one whose runner was killed is simply ignored.
 */
export class Locks {
  private readonly folder: string;
  private readonly held = new Set<string>();
  private heartbeat: NodeJS.Timeout | undefined;
  private count = 0;

  /** @param inherited The value of `LOCKS_VARIABLE` that this runner was started with. */
  constructor(
    project: string,
    private readonly runner: RunnerIdentity,
    private readonly inherited: string,
  ) {
    this.folder = ownFolder(project, "locks");
  }

  /** Gives the lock, or else the process id of the runner that has it. */
  tryAcquire(key: string): Lock | string {
    const task = digest(key);
    const name = [task, this.runner.name, this.count++].join(".");
    const file = path.join(this.folder, name);
    const names = writeInOwnFolder(this.folder, () => {
      fs.writeFileSync(file, "");
      return fs.readdirSync(this.folder);
    });
    const blocker = names.find((other) => other.startsWith(`${task}.`) && this.blocks(other));
    const release = () => {
      this.held.delete(file);
      orElse(undefined, () => fs.unlinkSync(file));
    };
    if (blocker) {
      release();
      return pidOf(runnerNameOf(blocker));
    }
    this.held.add(file);
    this.heartbeat ??= setInterval(() => this.touchLocks(), HEARTBEAT_INTERVAL).unref();
    return { name, acquiredAt: orElse(Date.now(), () => fs.statSync(file).ctimeMs), release };
  }

  private blocks(name: string): boolean {
    const owner = runnerNameOf(name);
    const ours = [this.runner.name, ...this.inherited.split(" ")];
    if (ours.includes(owner) || ours.includes(name)) return false;
    const file = path.join(this.folder, name);
    const alive =
      this.runner.isAlive(owner) ?? Date.now() - orElse(0, () => fs.statSync(file).mtimeMs) < HEARTBEAT_TIMEOUT;
    if (!alive) orElse(undefined, () => fs.unlinkSync(file));
    return alive;
  }

  private touchLocks(): void {
    for (const file of this.held) orElse(undefined, () => fs.utimesSync(file, new Date(), new Date()));
    if (this.held.size) return;
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
  }
}

function runnerNameOf(lock: string): string {
  return lock.split(".")[1] ?? "";
}
