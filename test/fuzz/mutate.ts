import type { Random } from "@weir/dccp";

const EDGE_BYTES = [0, 1, 2, 3, 0x20, 0x3f, 0x40, 0x7f, 0x80, 0xfe, 0xff];
const MAX_SIZE = 4096;

/** Gives a function that makes one input at each call, by a few random edits to a seed. */
export function mutator(seeds: Uint8Array[], random: Random): () => Uint8Array {
  const below = (limit: number): number => Math.floor(random() * limit);
  const anySeed = (): Uint8Array => seeds[below(seeds.length)] ?? new Uint8Array(0);

  function splice(bytes: Buffer, at: number, remove: number, insert: Uint8Array): Buffer {
    return Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + remove)]).subarray(0, MAX_SIZE);
  }

  function edit(bytes: Buffer): Buffer {
    const at = below(bytes.length);
    const end = Math.min(at + 1 + below(8), bytes.length);
    switch (below(12)) {
      case 0:
        return bytes.subarray(0, at);
      case 1:
        return splice(bytes, at, end - at, new Uint8Array(0));
      case 2: {
        const other = anySeed();
        const from = below(other.length);
        return splice(bytes, at, below(2) * (end - at), other.subarray(from, from + 1 + below(64)));
      }
      case 3:
      case 4:
        return bytes.fill(EDGE_BYTES[below(EDGE_BYTES.length)] ?? 0, at, end);
      case 5:
      case 6:
        bytes[at] = (bytes[at] ?? 0) ^ (1 << below(8));
        return bytes;
      case 7:
        bytes[at] = (bytes[at] ?? 0) + below(5) - 2;
        return bytes;
      default:
        bytes[at] = below(256);
        return bytes;
    }
  }

  return () => {
    let bytes: Buffer = Buffer.from(anySeed());
    for (let edits = below(5); edits > 0; edits--) bytes = edit(bytes);
    return bytes;
  };
}
