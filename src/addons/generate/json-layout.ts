import type { Node } from "jsonc-parser";
import { type JsonMember, pairUp } from "./json-members.js";
import type { LongNumbers } from "./json-numbers.js";
import type { Text } from "./text.js";

const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const COMMA = new RegExp(`(${COMMENT})|,`, "g");
const REST_OF_LINE = /^(?:[ \t]|\/\*(?:(?!\*\/).)*\*\/)*(?:\/\/.*)?(?=\r?\n)/;

/**
 * Prints new data in the layout of existing JSON. Unchanged values keep their text, and new values are formatted like
 * their neighbours.
 */
export class JsonLayout {
  private readonly source: string;
  /** One level of indentation. It is empty for a file of one line. */
  private readonly indentUnit: string;
  private readonly space: string;

  constructor(
    private readonly file: Text,
    private readonly root: Node,
    private readonly numbers: LongNumbers,
  ) {
    this.source = file.raw;
    const text = this.textOf(root);
    const isEmpty = !root.children?.length;
    this.indentUnit = /\n([ \t]+)[^\s*]/.exec(text)?.[1] ?? (isEmpty || text.includes("\n") ? "  " : "");
    this.space = this.indentUnit || /[:,] /.test(text) ? " " : "";
  }

  print(data: unknown): string {
    const { source, root } = this;
    const plain = JSON.parse(JSON.stringify(data));
    return source.slice(0, root.offset) + this.printValue(root, plain) + source.slice(root.offset + root.length);
  }

  private printValue(node: Node, value: unknown): string {
    const type = Array.isArray(value) ? "array" : value !== null && typeof value;
    if (node.children && type === node.type) return this.printContainer(node, value as object);
    const isSame = !node.children && JSON.stringify(node.value) === JSON.stringify(value);
    return isSame ? this.textOf(node) : this.printNew(value, this.indentAt(node));
  }

  private printContainer(node: Node, data: object): string {
    const { opening, members, closing, lastComma } = this.partsOf(node);
    const pairs = pairUp(members, data).map((pair) => ({
      ...pair,
      text: pair.old && this.printValue(pair.old.value, pair.value),
    }));
    const isKept = (member: JsonMember, at: number) =>
      pairs[at]?.old === member && pairs[at].text === this.textOf(member.value);
    if (pairs.length === members.length && members.every(isKept)) return this.textOf(node);

    const [first, last] = [members[0], members.at(-1)];
    const inline = first ? !members.some(({ leading }) => leading.includes("\n")) : !this.indentUnit;
    const outer = this.indentAt(node);
    const inner = last ? this.indentAt(last.value) : outer + this.indentUnit;
    const { lineEnd } = this.file;
    const blankBefore = (index: number) =>
      inline ? (index ? this.space : (/^\s*/.exec(first?.leading ?? "")?.[0] ?? "")) : lineEnd + inner;

    let result = (node.type === "array" ? "[" : "{") + opening;
    let endsInComment = opening.includes("//");
    const add = (text: string, indent: string) => {
      result += endsInComment && !/^\r?\n/.test(text) ? lineEnd + indent + text.trimStart() : text;
    };
    for (const [index, { key, value, old, text }] of pairs.entries()) {
      const leading = old && (!inline || old.leading.trim()) ? old.leading : blankBefore(index);
      const head = old?.head ?? (key === undefined ? "" : `${JSON.stringify(key)}:${this.space}`);
      const comma = index < pairs.length - 1 || lastComma ? "," : "";
      add(leading + head + (text ?? this.printNew(value, inner, inline)) + comma + (old?.trailing ?? ""), inner);
      endsInComment = old?.trailing.includes("//") ?? false;
    }
    const end = closing.trim() || (first && pairs.length) ? closing : !pairs.length || inline ? "" : lineEnd + outer;
    add(end + (node.type === "array" ? "]" : "}"), outer);
    return result;
  }

  /** Splits an array or object into its members, and the whitespace and comments between them. */
  private partsOf({ offset, length, children = [] }: Node) {
    const ends = [offset + 1, ...children.map((child) => child.offset + child.length)];
    const gaps = ends.map((end, index) => {
      const text = this.source.slice(end, children[index]?.offset ?? offset + length - 1);
      const blank = text.replace(COMMA, "$1");
      const trailing = REST_OF_LINE.exec(blank)?.[0] ?? "";
      return { trailing, leading: blank.slice(trailing.length), hasComma: blank !== text };
    });
    const members = children.map((child, index): JsonMember => {
      const [key, value = child] = child.type === "property" ? (child.children as Node[]) : [];
      const head = this.source.slice(child.offset, value.offset);
      return {
        key: key?.value,
        head,
        value,
        leading: gaps[index]?.leading ?? "",
        trailing: gaps[index + 1]?.trailing ?? "",
      };
    });
    const last = gaps.at(-1);
    return { opening: gaps[0]?.trailing ?? "", members, closing: last?.leading ?? "", lastComma: last?.hasComma };
  }

  private printNew(value: unknown, indent: string, inline = false): string {
    const json = JSON.stringify(value, null, inline ? "" : this.indentUnit);
    return this.numbers.restoreIn(json).replaceAll("\n", this.file.lineEnd + indent);
  }

  private indentAt({ offset }: Node): string {
    return /^[ \t]*/.exec(this.source.slice(this.source.lastIndexOf("\n", offset) + 1, offset))?.[0] ?? "";
  }

  private textOf({ offset, length }: Node): string {
    return this.source.slice(offset, offset + length);
  }
}
