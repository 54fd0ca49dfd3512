import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { lacks, program, run } from "../../helpers/processes.js";
import { scratch, write } from "../../helpers/scratch.js";

const HOSTILE = "$(New-Item pwned) `n \u2019; New-Item pwned";
const CITY = `it's "${HOSTILE}"`;
const place = program(
  `@command("app", { colons: true }) class App extends Command {
    @option("-f, --format <f>", { choices: ["json", "text"] }) format;
    @option("--city <c>", { choices: ["New York", "K\u00f6ln", "@home", "2030-01-31T09:30Z", ${JSON.stringify(CITY)}] }) city;
    @option("--only <part...>", { choices: ["api", "web", "web site"], split: "," }) only;
    @option("--out <p>", { type: "path" }) out;
    @option("--name <text>") name;
    @option("--echo <text>", { complete: (_, { values }) => [values.name] }) echo;
    @command("db migrate") @desc(${JSON.stringify(`Runs ${HOSTILE}`)}) migrate() { this.show(); }
    @command("db seed") seed() { this.show(); }
    show() { console.log(this.context.argv.join("|")); }
  }
  await start(App);`,
  { "my folder/my file.txt": "" },
);

/** Each line, in which ^ marks the cursor if it is not at the end, and the words that it gives with the first completion. */
const CASES = [
  ["db:mi", "db:migrate"],
  ["db s", "db|seed"],
  ["db:seed --format ", "db:seed|--format|json"],
  ["db:seed -f t", "db:seed|-f|text"],
  ["db:seed --format=t", "db:seed|--format=text"],
  ["db:seed --format t^ --name x", "db:seed|--format|text|--name|x"],
  ["db:seed --city N", "db:seed|--city|New York"],
  ["db:seed --city=N", "db:seed|--city=New York"],
  ["db:seed --city 'New Y", "db:seed|--city|New York"],
  ["db:seed --city 'New Y^'", "db:seed|--city|New York"],
  ['db:seed --city "New Y', "db:seed|--city|New York"],
  ["db:seed --city New` Y", "db:seed|--city|New York"],
  ["db:seed --city 'it''s", `db:seed|--city|${CITY}`],
  ["db:seed --city i", `db:seed|--city|${CITY}`],
  ["db:seed --city K\u00f6", "db:seed|--city|K\u00f6ln"],
  ["db:seed --city '@", "db:seed|--city|@home"],
  ["db:seed --city 20", "db:seed|--city|2030-01-31T09:30Z"],
  ["db:seed --only api,w", "db:seed|--only|api,web"],
  ["db:seed --only=api,w", "db:seed|--only=api,web"],
  ["db:seed --only 'api,web s", "db:seed|--only|api,web site"],
  ["db:seed --only api,we", undefined, ["web"]],
  ["db:seed --out 'my folder/m", "db:seed|--out|my folder/my file.txt"],
  [`db:seed --name 'a "b"' --echo `, 'db:seed|--name|a "b"|--echo|a "b"'],
  ["db:seed --ci^ x", undefined, ["--city"]],
  ["db:seed --format x", undefined, []],
];

const SCRIPT = `
app completion powershell | Out-String | Invoke-Expression
$results = foreach ($case in Get-Content cases.json -Raw | ConvertFrom-Json) {
  $line = "app $($case.line)"
  $cursor = if ($line.Contains('^')) { $line.IndexOf('^') } else { $line.Length }
  $line = $line.Replace('^', '')
  $found = TabExpansion2 $line $cursor
  $first = $found.CompletionMatches | Select-Object -First 1
  $completed = $line.Remove($found.ReplacementIndex, $found.ReplacementLength).Insert($found.ReplacementIndex, "$($first.CompletionText)")
  $argv = if ($case.runs) { Invoke-Expression $completed }
  @{ argv = $argv; labels = @($found.CompletionMatches.ListItemText | Where-Object { $_ }); tip = $first.ToolTip }
}
ConvertTo-Json $results`;

describe.skipIf(lacks("pwsh", { optional: true }))("Tab in PowerShell", () => {
  let results = new Map();
  beforeAll(async () => {
    const cases = CASES.map(([line, argv]) => ({ line, runs: argv !== undefined }));
    write(place.cwd, { "cases.json": JSON.stringify(cases), "complete.ps1": SCRIPT });
    const env = { ...place.env, HOME: scratch(), POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
    const { stdout, stderr } = await run(["pwsh", "-NoProfile", "-File", "complete.ps1"], { ...place, env });
    expect(stderr).toBe("");
    results = new Map(JSON.parse(stdout).map((result, index) => [CASES[index][0], result]));
  });

  test.each(CASES)("%j gives %j", (line, argv, labels) => {
    expect(results.get(line)).toMatchObject(labels ? { labels } : { argv });
  });

  test("values and descriptions stay text", () => {
    expect(results.get("db:mi").tip).toBe(`Runs ${HOSTILE}`);
    expect(existsSync(join(place.cwd, "pwned"))).toBe(false);
  });
});
