import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { baseEnv, until } from "./processes.js";
import { scratch } from "./scratch.js";

const SHELLS = {
  bash: ["bash", "--norc", "--noprofile"],
  zsh: ["zsh", "-f"],
  fish: ["fish", "--no-config", "-C", "function fish_prompt; echo -n '> '; end; set -g fish_autosuggestion_enabled 0"],
};

/** A real shell in a real terminal, which ends with the test. */
export async function terminal({ shell = "bash", cwd, env, columns = 100, rows = 40 }) {
  const home = scratch();
  const tmux = (...words) =>
    execFileSync("tmux", ["-u", "-S", join(home, "socket"), "-f", "/dev/null", ...words], {
      env: { ...baseEnv, HOME: home, PS1: "> ", ...env },
      encoding: "utf8",
    });
  tmux("new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, "-c", cwd, "env", "PS1=> ", ...SHELLS[shell]);
  onTestFinished(() => void tmux("kill-server"));

  const screen = (...flags) => tmux("capture-pane", "-p", ...flags).trimEnd();
  const shows = (text) => until(() => (text.test ? text.test(screen()) : screen().includes(text)), screen);
  const type = (text) => tmux("send-keys", "-l", "--", text.replace(/;$/, "\\;"));
  const press = (...keys) => tmux("send-keys", ...keys);
  const enter = (line) => {
    type(line);
    press("Enter");
  };
  const cursorShown = () => tmux("display-message", "-p", "#{cursor_flag}").trim() === "1";
  await shows(">");
  return { cursorShown, screen, shows, type, press, enter };
}
