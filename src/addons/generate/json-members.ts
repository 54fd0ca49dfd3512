import type { Node } from "jsonc-parser";

/** An item or a property in the old text, with the blanks and comments above it and behind it. */
export interface JsonMember {
  readonly key: string | undefined;
  /** Its key and colon, as written. */
  readonly head: string;
  readonly value: Node;
  readonly above: string;
  readonly behind: string;
}

/** An item or a property of the new data, and the member that it was before. */
interface MemberMatch {
  readonly key?: string;
  readonly value: unknown;
  readonly old: JsonMember | undefined;
}

export function dataOf({ type, value, children = [] }: Node): unknown {
  if (type === "array") return children.map(dataOf);
  return type === "object" ? Object.fromEntries(children.map((pair) => pair.children?.map(dataOf) ?? [])) : value;
}

export function pairUp(members: readonly JsonMember[], data: object): MemberMatch[] {
  return Array.isArray(data) ? pairItems(members, data) : pairProperties(members, data);
}

/** An item goes with an equal one wherever that stood, and else with the one that had its place. */
function pairItems(members: readonly JsonMember[], items: readonly unknown[]): MemberMatch[] {
  const byValue = new Map<string, JsonMember[]>();
  for (const member of members.toReversed()) {
    const json = JSON.stringify(dataOf(member.value));
    if (!byValue.get(json)?.push(member)) byValue.set(json, [member]);
  }
  const equals = items.map((item) => byValue.get(JSON.stringify(item))?.pop());
  const taken = new Set(equals);
  return items.map((value, at) => ({ value, old: equals[at] ?? (taken.has(members[at]) ? undefined : members[at]) }));
}

function pairProperties(members: readonly JsonMember[], data: object): MemberMatch[] {
  const olds = new Map(members.map((member) => [member.key, member]));
  const pairs = Object.entries(data).map(([key, value]) => ({ key, value, old: olds.get(key) }));
  if (olds.size === members.length && !members.some(({ key = "" }) => /^\d+$/.test(key))) return pairs;

  // An object cannot show the order of keys that are numbers or that come twice, so the file's order holds.
  const values = new Map<unknown, unknown>(Object.entries(data));
  const kept = members
    .filter(({ key }) => values.has(key))
    .map((old) => ({ old, value: olds.get(old.key) === old ? values.get(old.key) : dataOf(old.value) }));
  return [...kept, ...pairs.filter(({ old }) => !old)];
}
