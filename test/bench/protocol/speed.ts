import { dccp, type SimulatedFlow, simulate, table, video } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { median } from "../shared/stats.ts";
import { Pair } from "./pair.ts";
import { PACKET_SIZE, type Part, seeds } from "./part.ts";

/** The median of `work`'s yield per second of CPU, on every thread, after one go to warm up. */
function perCpuSecond(work: () => number): number {
  work();
  return median(
    seeds(5).map(() => {
      const before = process.cpuUsage();
      const done = work();
      const { user, system } = process.cpuUsage(before);
      return (1e6 * done) / (user + system);
    }),
  );
}

export function speed(bench: Bench): Part {
  const packets = bench.quick ? 100_000 : 1_000_000;
  const [tfrc = 0, tcpLike = 0] = ([3, 2] as const).map((ccid) => {
    const pair = new Pair(ccid, 20_000, 0.0001, Buffer.allocUnsafe);
    return perCpuSecond(() => {
      const before = pair.delivered;
      for (let second = 0; second < 3600 && pair.delivered - before < packets; second++)
        pair.run(1e6, 10_000);
      return pair.delivered - before;
    });
  });
  const seconds = bench.quick ? 60 : 300;
  const timesRealTime = (flow: SimulatedFlow): number =>
    perCpuSecond(() => simulate({ link: { mbps: 2, delayMs: 25 }, flows: [flow], seconds }).seconds);
  const data = { tfrc, tcpLike, bulk: timesRealTime(dccp({ ccid: 3 })), media: timesRealTime(video()) };
  return {
    title: "Speed",
    paragraphs: [
      `By CPU time, collector included. Packets of ${PACKET_SIZE} bytes go through sender, encoder, decoder and receiver, with all their feedback, at 0.01% loss.`,
      table(
        ["Work", "Rate", "Unit"],
        [
          ["CCID 3", tfrc, "data packets/s"],
          ["CCID 2", tcpLike, "data packets/s"],
          ["Simulating CCID 3 at 2 Mbit/s", data.bulk, "× real time"],
          ["Simulating video and sound over QUIC at 2 Mbit/s", data.media, "× real time"],
        ],
      ),
    ],
    data,
    targets: [
      {
        name: "Data packets a second on one core, the slower CCID",
        value: Math.min(tfrc, tcpLike),
        least: 500_000,
      },
      {
        name: "Simulator's speed, the slower flow",
        value: Math.min(data.bulk, data.media),
        least: 100,
        unit: "×",
      },
    ],
  };
}
