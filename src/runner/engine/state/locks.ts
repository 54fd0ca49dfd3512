import { fs, orElse, path } from "../../../support/system/node.js";
import { ownFolder, writingOwn } from "../../own-folder.js";
import { digest } from "../files/stamps.js";
import { processOf, type RunnerIdentity } from "./owner.js";

/** Tells a runner that a task has started which locks it must not wait for: by their names, or by their owner's. */
export const LOCKS_VARIABLE = "THRUD_LOCKS";
/** A runner that cannot be seen, in another container say, shows that it lives by touching its locks. */
const HEARTBEAT = 2000;
const LONGEST_SILENCE = 30_000;

export interface Lock {
  readonly name: string;
  /** When it was taken, by the clock that stamps files. */
  readonly since: number;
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
    private readonly owner: RunnerIdentity,
    private readonly inherited: string,
  ) {
    this.folder = ownFolder(project, "locks");
  }

  /** Gives the lock, or else the process id of the runner that has it. */
  attempt(key: string): Lock | string {
    const task = digest(key);
    const name = [task, this.owner.name, this.count++].join(".");
    const file = path.join(this.folder, name);
    const names = writingOwn(this.folder, () => {
      fs.writeFileSync(file, "");
      return fs.readdirSync(this.folder);
    });
    const rival = names.find((other) => other.startsWith(`${task}.`) && this.blocks(other));
    const release = () => {
      this.held.delete(file);
      orElse(undefined, () => fs.unlinkSync(file));
    };
    if (rival) {
      release();
      return processOf(ownerOf(rival));
    }
    this.held.add(file);
    this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT).unref();
    return { name, since: orElse(Date.now(), () => fs.statSync(file).ctimeMs), release };
  }

  private blocks(name: string): boolean {
    const owner = ownerOf(name);
    const ours = [this.owner.name, ...this.inherited.split(" ")];
    if (ours.includes(owner) || ours.includes(name)) return false;
    const file = path.join(this.folder, name);
    const alive =
      this.owner.seesAlive(owner) ?? Date.now() - orElse(0, () => fs.statSync(file).mtimeMs) < LONGEST_SILENCE;
    if (!alive) orElse(undefined, () => fs.unlinkSync(file));
    return alive;
  }

  private beat(): void {
    for (const file of this.held) orElse(undefined, () => fs.utimesSync(file, new Date(), new Date()));
    if (this.held.size) return;
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
  }
}

function ownerOf(lock: string): string {
  return lock.split(".")[1] ?? "";
}
