import { dccp, type Line, lineChart, simulate, table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { PACKET_SIZE, type Part } from "./part.ts";

const LOSS_PERCENTS = [0.1, 0.3, 1, 2, 5];
const RTTS_MS = [20, 50, 100, 300];

/** RFC 5348 §3.1 in packets a second, written out again so as not to be checked against itself. */
function packetsPerSecond(rttMs: number, p: number): number {
  const rtt = rttMs / 1000;
  return 1 / (rtt * Math.sqrt((2 * p) / 3) + 4 * rtt * 3 * Math.sqrt((3 * p) / 8) * p * (1 + 32 * p ** 2));
}

function mbpsOf(packets: number): number {
  return (packets * PACKET_SIZE * 8) / 1e6;
}

export function equation(bench: Bench): Part {
  const losses = bench.quick ? 100 : 1000;
  const points = RTTS_MS.flatMap((rttMs) =>
    LOSS_PERCENTS.map((lossPercent) => {
      const loss = lossPercent / 100;
      const seconds = Math.ceil(losses / loss / packetsPerSecond(rttMs, loss));
      const link = { mbps: 10_000, delayMs: rttMs / 2, loss };
      const run = simulate({ link, flows: [dccp({ ccid: 3, packetSize: PACKET_SIZE })], seconds });
      const { flows, packets, lost } = run.between(Math.ceil(seconds / 5));
      const [flow] = flows;
      const sent = (flow?.counts.sentBytes ?? 0) / PACKET_SIZE / (flow?.seconds ?? 0);
      const p = (flow?.samples.lossEventPercent?.mean ?? Number.NaN) / 100;
      // A loss event is a round trip's packets, then the wait for the next loss.
      const impliedP = 1 / ((sent * rttMs) / 1000 + packets / lost);
      return {
        rttMs,
        lossPercent,
        p,
        impliedP,
        mbps: mbpsOf(sent),
        ratio: sent / packetsPerSecond(rttMs, p),
      };
    }),
  );
  const lines = RTTS_MS.map((rttMs): Line => {
    const own = points.filter((point) => point.rttMs === rttMs);
    return { name: `${rttMs} ms RTT`, style: "dots", points: own.map(({ p, mbps }) => [100 * p, mbps]) };
  });
  const curves = RTTS_MS.flatMap((rttMs) =>
    [0.07, 0.1, 0.2, 0.5, 1, 2, 3, 4, 6, Number.NaN].map(
      (percent) => [percent, mbpsOf(packetsPerSecond(rttMs, percent / 100))] as const,
    ),
  );
  bench.save(
    "protocol-equation.svg",
    lineChart({
      title: "CCID 3 against the throughput equation",
      xLabel: "measured loss event rate, %",
      yLabel: "Mbit/s",
      logX: true,
      logY: true,
      lines: [{ name: "equation", style: "reference", points: curves }, ...lines],
    }),
  );
  const worst = Math.max(...points.map(({ ratio }) => Math.abs(ratio - 1)));
  return {
    title: "CCID 3 and the throughput equation",
    paragraphs: [
      `One flow under random loss, with no queue, for about ${losses} losses; the first fifth is left out. Measured p is the mean of the receiver's reports; implied p follows from the link's own count of losses.`,
      table(
        ["RTT ms", "Loss %", "Measured p %", "Implied p %", "Sent Mbit/s", "Sent / equation"],
        points.map((at) => [at.rttMs, at.lossPercent, 100 * at.p, 100 * at.impliedP, at.mbps, at.ratio]),
      ),
    ],
    data: points,
    targets: [{ name: "CCID 3's rate off the equation, at worst", value: 100 * worst, most: 10, unit: "%" }],
  };
}
