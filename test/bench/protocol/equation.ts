import { dccp, type Line, lineChart, Network, table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { mean } from "../shared/stats.ts";
import { PACKET_SIZE, type Part } from "./part.ts";
import { startFlow } from "./trace.ts";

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

/** Loses packets at random, and counts loss events (RFC 5348 §5.2) without the protocol's help. */
function measure(
  rttMs: number,
  loss: number,
  seconds: number,
  seed: number,
): { sent: number; p: number; reportedP: number } {
  const network = new Network({ seed, link: { delayMs: rttMs / 2 } });
  const [sender, receiver] = network.connect();
  let [packets, events, eventEnds] = [0, 0, 0];
  let reports: number[] = [];
  const send = sender.sendDatagram.bind(sender);
  sender.sendDatagram = (packet): void => {
    packets++;
    if (network.random() >= loss) send(packet);
    else if (network.time.now() > eventEnds) {
      events++;
      eventEnds = network.time.now() + 1000 * rttMs;
    }
  };
  startFlow(dccp({ ccid: 3, packetSize: PACKET_SIZE }), network.time, seed, {
    connect: () => [sender, receiver],
    sample(name, value): void {
      if (name === "lossEventPercent") reports.push(value / 100);
    },
  });
  network.time.run(seconds / 5);
  [packets, events, reports] = [0, 0, []];
  network.time.run(seconds);
  return { sent: packets / seconds, p: events / packets, reportedP: mean(reports) };
}

export function equation(bench: Bench): Part {
  const losses = bench.quick ? 100 : 1000;
  let seed = 0;
  const points = RTTS_MS.flatMap((rttMs) =>
    LOSS_PERCENTS.map((lossPercent) => {
      const loss = lossPercent / 100;
      const { sent, p, reportedP } = measure(
        rttMs,
        loss,
        losses / loss / packetsPerSecond(rttMs, loss),
        ++seed,
      );
      const [ratio, reportedRatio] = [
        sent / packetsPerSecond(rttMs, p),
        sent / packetsPerSecond(rttMs, reportedP),
      ];
      return { rttMs, lossPercent, mbps: mbpsOf(sent), p, ratio, reportedP, reportedRatio };
    }),
  );
  const lines = RTTS_MS.map((rttMs): Line => {
    const own = points.filter((point) => point.rttMs === rttMs);
    return { name: `${rttMs} ms RTT`, style: "dots", points: own.map(({ p, mbps }) => [100 * p, mbps]) };
  });
  const curves = RTTS_MS.flatMap((rttMs) =>
    [0.09, 0.2, 0.5, 1, 2, 3, 4, 5, Number.NaN].map(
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
      `One flow under random loss, with no queue, for about ${losses} losses after it has settled. Measured p is loss events over packets, counted at the link. The receiver's reports each rest on eight intervals, and the mean of such reciprocals runs high.`,
      table(
        [
          "RTT ms",
          "Loss %",
          "Sent Mbit/s",
          "Measured p %",
          "Sent / equation",
          "Mean reported p %",
          "Sent / equation at that",
        ],
        points.map((at) => [
          at.rttMs,
          at.lossPercent,
          at.mbps,
          100 * at.p,
          at.ratio,
          100 * at.reportedP,
          at.reportedRatio,
        ]),
      ),
    ],
    data: points,
    targets: [{ name: "CCID 3's rate off the equation, at worst", value: 100 * worst, most: 10, unit: "%" }],
  };
}
