import { shellWord } from "../../support/text/shell.js";
import { powerShellScript } from "./powershell.js";

// Each script only passes the line to the program and offers the completions that the program prints. That output is
// never evaluated, so nothing in a value or a description can run.

const SCRIPTS: Record<string, (name: string, helper: string, command: string) => string> = {
  bash: (name, helper, command) => `${helper}() {
  local line
  COMPREPLY=()
  while IFS= read -r line; do
    COMPREPLY+=("$line")
  done < <("\${1/#\\~/$HOME}" ${command} bash -- "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null </dev/null)
  if [[ \${COMPREPLY[0]-} == */ ]]; then compopt -o nospace 2>/dev/null; fi
}
complete -F ${helper} -- ${shellWord(name)}
`,

  zsh: (name, helper, command) => `#compdef ${name.replace(/[^\w.@+-]/g, "_")}
${helper}() {
  local -a lines
  local program=\${(Q)words[1]}
  lines=(\${(f)"$("\${program/#\\~/$HOME}" ${command} zsh -- "\${(@Q)words[2,CURRENT-1]}" "$QIPREFIX$PREFIX" 2>/dev/null </dev/null)"})
  if [[ \${lines[1]-} == :files ]]; then
    compset -P 1 '-*='
    if [[ \${lines[2]-} == :folders ]]; then _files -/; else _files; fi
  else
    _describe -t values value lines
  fi
}
if (( $+compstate )); then ${helper} "$@"; else compdef ${helper} ${shellWord(name)}; fi
`,

  fish: (name, helper, command) => {
    const quoted = `'${name.replace(/['\\]/g, "\\$&")}'`;
    return `function ${helper}
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -l program (string replace -r -- '^~' $HOME $words[1])
  set -e words[1]
  $program ${command} fish -- $words "$current" 2>/dev/null </dev/null
end
complete -c ${quoted} -e
complete -c ${quoted} -f -a '(${helper})'
`;
  },

  powershell: (name, _helper, command) => powerShellScript(name, command),
};

export function scriptFor(shell: string, program: string, command: string): string {
  const identifier = program.replace(/[^a-z\d]/gi, (character) => `_${character.charCodeAt(0).toString(16)}`);
  return SCRIPTS[shell]?.(program, `_thrud_${identifier}`, command) ?? "";
}
