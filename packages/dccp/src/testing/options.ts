import { OptionWriter } from "../wire/options.ts";
import type { Packet } from "../wire/packet.ts";

/** The bytes that `write` produces. */
export function written(write: (writer: OptionWriter) => void): number[] {
  const writer = new OptionWriter();
  writer.begin(1000);
  write(writer);
  const bytes = new Uint8Array(writer.length);
  writer.copyTo(bytes, 0, bytes.length);
  return [...bytes];
}

export function option(type: number, ...data: number[]): Packet["options"][number] {
  return { type, data: Uint8Array.from(data) };
}

export function dataOf(packet: Packet | undefined, type: number): number[] | undefined {
  const found = packet?.options.find((candidate) => candidate.type === type);
  return found && [...found.data];
}

/** Changes an option of a packet in flight, if it has one. With no `edit`, removes it. */
export function tamper(packet: Packet, type: number, edit?: (data: Uint8Array) => ArrayLike<number>): void {
  packet.options = packet.options.flatMap((candidate) => {
    if (candidate.type !== type) return [candidate];
    return edit ? [{ type, data: Uint8Array.from(edit(candidate.data.slice())) }] : [];
  });
}
