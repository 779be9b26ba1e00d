import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Ccid } from "@weir/dccp";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { mean } from "../shared/stats.ts";
import { Pair } from "./pair.ts";
import { type Part, seeds } from "./part.ts";

const FLOWS = 20;
const PACKETS_PER_SECOND = 50;

setFlagsFromString("--expose-gc");
const collect: () => void = runInNewContext("gc");

function memory(): number {
  // Buffers are freed by the collection after the one that finds them.
  collect();
  collect();
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Bytes that dropping a flow frees after it has run this long, which leaves out the compiler's own growth. */
function weigh(ccid: Ccid, minutes: number): { bytes: number; packets: number } {
  const pairs = seeds(FLOWS).map(() => new Pair(ccid, 100_000, 0.01));
  pairs.forEach((pair) => {
    pair.run(minutes * 60e6, PACKETS_PER_SECOND);
  });
  const packets = mean(pairs.map(({ delivered }) => delivered));
  const held = memory();
  pairs.length = 0;
  return { bytes: (held - memory()) / FLOWS, packets };
}

export function state(bench: Bench): Part {
  const minutes = bench.quick ? 10 : 60;
  const rows = ([2, 3, 4] as const).map((ccid) => ({
    ccid,
    early: weigh(ccid, 5),
    late: weigh(ccid, minutes),
  }));
  const growth = Math.max(...rows.map(({ early, late }) => late.bytes / early.bytes));
  return {
    title: "State per flow",
    paragraphs: [
      `Memory held by both ends of a flow and its packets in flight, at ${PACKETS_PER_SECOND} packets a second, 100 ms RTT and 1% loss; the mean of ${FLOWS} flows.`,
      table(
        ["CCID", "kB after 5 min", `kB after ${minutes} min`, "Packets delivered"],
        rows.map(({ ccid, early, late }) => [ccid, early.bytes / 1000, late.bytes / 1000, late.packets]),
      ),
    ],
    data: rows,
    targets: [
      {
        name: `State after ${minutes} minutes over that after 5, at worst`,
        value: growth,
        most: 1.1,
        unit: "×",
      },
    ],
  };
}
