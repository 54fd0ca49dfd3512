import type { Node } from "jsonc-parser";

/** An array item or a property in the old text, with the whitespace and comments before and after it. */
export interface JsonMember {
  readonly key: string | undefined;
  /** A property's key and colon, as written. */
  readonly head: string;
  readonly value: Node;
  readonly leading: string;
  readonly trailing: string;
}

/** An array item or a property of the new data, with the old member that it corresponds to. */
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

/** Pairs each item with an equal old item at any index, or else with the old item at the same index. */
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
  const oldByKey = new Map(members.map((member) => [member.key, member]));
  const pairs = Object.entries(data).map(([key, value]) => ({ key, value, old: oldByKey.get(key) }));
  if (oldByKey.size === members.length && !members.some(({ key = "" }) => /^\d+$/.test(key))) return pairs;

  // A JavaScript object loses the order of numeric keys and cannot repeat a key, so the file's order is used.
  const values = new Map<unknown, unknown>(Object.entries(data));
  const kept = members
    .filter(({ key }) => values.has(key))
    .map((old) => ({ old, value: oldByKey.get(old.key) === old ? values.get(old.key) : dataOf(old.value) }));
  return [...kept, ...pairs.filter(({ old }) => !old)];
}
