import { formatNumber, type LinkSettings, table, udp } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { median } from "../shared/stats.ts";
import { PACKET_SIZE, type Part, seeds } from "./part.ts";
import { type Tracer, traceOver, traceSimulated } from "./trace.ts";

const LINKS: Record<string, LinkSettings> = {
  "5 Mbit/s": { mbps: 5 },
  "5 Mbit/s, 3% loss": { mbps: 5, loss: 0.03 },
  "5 Mbit/s, 5% loss": { mbps: 5, loss: 0.05 },
  "1 Mbit/s": { mbps: 1 },
};

/** How far the simulator's model of a QUIC with CUBIC can be trusted. */
export async function quicModel(bench: Bench): Promise<Part> {
  const seconds = bench.quick ? 3 : 10;
  const runs = bench.quick ? 1 : 3;
  const flow = udp({ mbps: 2, packetSize: PACKET_SIZE, quic: true });
  const measure = async (trace: Tracer, link: LinkSettings): Promise<{ delays: number[]; mbps: number }> => {
    // Each real run has a server and a relay of its own, and takes little CPU.
    const traces = await Promise.all(
      seeds(runs).map((seed) => trace(flow, { ...link, delayMs: 25 }, seconds, seed)),
    );
    return {
      delays: traces.map((arrivals) => median(arrivals.map(({ delayMs }) => delayMs))),
      mbps: median(traces.map(({ length }) => (8 * PACKET_SIZE * length) / seconds / 1e6)),
    };
  };
  const rows = [];
  for (const [name, link] of Object.entries(LINKS)) {
    rows.push({
      name,
      real: await measure(traceOver("rwebtransport"), link),
      model: await measure(traceSimulated, link),
    });
  }
  const listed = (delays: number[]): string => delays.map(formatNumber).join(", ");
  return {
    title: "The model of QUIC beside rwebtransport",
    paragraphs: [
      `A blind 2 Mbit/s sender of WebTransport datagrams, at 50 ms RTT for ${seconds} s. Each delay is one run's median.`,
      table(
        ["Link", "Real delay ms", "Modelled delay ms", "Real Mbit/s", "Modelled Mbit/s"],
        rows.map(({ name, real, model }) => [
          name,
          listed(real.delays),
          listed(model.delays),
          real.mbps,
          model.mbps,
        ]),
      ),
    ],
    data: rows,
    targets: [],
  };
}
