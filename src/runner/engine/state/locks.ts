import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import { digest } from "../files/stamps.js";
import { pidOf, type RunnerIdentity } from "./runner-identity.js";

/**
 * The environment variable that lists the locks which a nested runner (one started by a task) must not wait for. Each
 * entry is the name of a lock or of the runner that holds it.
 */
export const LOCKS_VARIABLE = "THRUD_LOCKS";
/**
 * A runner touches its lock files at this interval. That shows it is alive to runners that cannot see its process, for
 * example from another container.
 */
const HEARTBEAT_INTERVAL = 2000;
const HEARTBEAT_TIMEOUT = 30_000;

export interface Lock {
  readonly name: string;
  /** When the lock was acquired, by the file system's clock, so that it can be compared with file times. */
  readonly acquiredAt: number;
  release(): void;
}

/**
 * Prevents two runners from building the same task at once. A runner creates its own lock file, and then checks for
 * lock files of other runners. So a lock never has to be taken over: the file of a killed runner is simply ignored.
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

  /** Returns the lock, or the process id of the runner that holds it. */
  tryAcquire(key: string): Lock | string {
    const keyHash = digest(key);
    const name = [keyHash, this.runner.name, this.count++].join(".");
    const file = path.join(this.folder, name);
    const names = writeInOwnFolder(this.folder, () => {
      fs.writeFileSync(file, "");
      return fs.readdirSync(this.folder);
    });
    const blocker = names.find((other) => other.startsWith(`${keyHash}.`) && this.blocks(other));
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
    const runnerName = runnerNameOf(name);
    const exempt = [this.runner.name, ...this.inherited.split(" ")];
    if (exempt.includes(runnerName) || exempt.includes(name)) return false;
    const file = path.join(this.folder, name);
    const alive =
      this.runner.isAlive(runnerName) ?? Date.now() - orElse(0, () => fs.statSync(file).mtimeMs) < HEARTBEAT_TIMEOUT;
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
