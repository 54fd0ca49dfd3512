import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writeInOwnFolder } from "../../own-folder.js";
import { isWithin } from "../files/paths.js";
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
/** Follows each output path in a lock file. No path can contain it. */
const END_OF_PATH = "\0";

export interface Lock {
  readonly name: string;
  /** When the lock was acquired, by the file system's clock, so that it can be compared with file times. */
  readonly acquiredAt: number;
  release(): void;
}

/**
 * Prevents two runners from building the same task, or writing the same outputs, at once. A runner writes its own lock
 * file, and then checks for lock files of other runners. So a lock never has to be taken over: the file of a killed
 * runner is simply ignored.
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

  /**
   * Returns the lock, or the process id of a runner that holds a lock with the same key or with overlapping paths.
   *
   * @param paths The canonical paths of the files and folders that the task writes.
   */
  tryAcquire(key: string, paths: readonly string[] = []): Lock | string {
    const keyHash = digest(key);
    const name = [keyHash, this.runner.name, this.count++].join(".");
    const file = path.join(this.folder, name);
    const names = writeInOwnFolder(this.folder, () => {
      fs.writeFileSync(file, "");
      // On a full disk the build is stopped anyway, by the first write to its record.
      orElse(undefined, () => fs.appendFileSync(file, paths.map((output) => output + END_OF_PATH).join("")));
      return fs.readdirSync(this.folder);
    });
    const blocker = names.find(
      (other) =>
        !this.isExempt(other) && (other.startsWith(`${keyHash}.`) || this.overlaps(other, paths)) && this.isHeld(other),
    );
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

  private isExempt(name: string): boolean {
    const exempt = [this.runner.name, ...this.inherited.split(" ")];
    return exempt.includes(runnerNameOf(name)) || exempt.includes(name);
  }

  /** A half-written file may hide an overlap. Its runner has yet to list the locks, and will then see this runner's. */
  private overlaps(name: string, paths: readonly string[]): boolean {
    if (!paths.length) return false;
    const text = orElse("", () => fs.readFileSync(path.join(this.folder, name), "utf8"));
    const theirs = text.split(END_OF_PATH).slice(0, -1);
    return theirs.some((other) => paths.some((own) => isWithin(own, other) || isWithin(other, own)));
  }

  /** Whether a lock's runner is alive. If it is not, the lock file is deleted. */
  private isHeld(name: string): boolean {
    const runnerName = runnerNameOf(name);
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
