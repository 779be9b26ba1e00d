import { cubic, jain, type LinkSettings, reno, simulate, type Trace, video } from "@weir/sim";
import { sum } from "../shared/stats.ts";
import type { Draw } from "./draw.ts";

/** The model encoder's most, in Mbit/s. */
const SOURCE_MBPS = 2.5;
const SECONDS = 30;
/** A shared link takes longer to settle. */
const SHARED = { seconds: 70, from: 20 };

export interface Outcome {
  readonly link: LinkSettings;
  readonly figures: Record<string, number>;
}

export type Family = (draw: Draw) => Outcome;

/** One viewer, from its first second on. */
function alone(link: LinkSettings, seed: number): Outcome {
  const { flows, capacityMbps, dropped, packets } = simulate({
    seed,
    link,
    flows: [video()],
    seconds: SECONDS,
  }).between(1);
  const { mbps, samples, figures } = flows[0] as (typeof flows)[0];
  return {
    link,
    figures: {
      "Picture, % of what fits":
        (100 * mbps) / Math.min(SOURCE_MBPS, capacityMbps, link.policerMbps ?? Infinity),
      "Age p95 over the path's delay, ms": (samples.ageMs?.p95 ?? Number.NaN) - (link.delayMs ?? 0),
      "Frozen %": figures.frozenPercent as number,
      "Gaps in the sound %": figures.audioGapPercent as number,
      "Loss caused %": (100 * dropped) / packets,
      Weight: samples.weight?.mean ?? Number.NaN,
    },
  };
}

function impaired(fault: (draw: Draw) => LinkSettings): Family {
  return (draw) => alone({ ...draw.link(), ...fault(draw) }, draw.seed);
}

export function recorded(traces: readonly Trace[]): Family {
  return (draw) => {
    const trace = traces[draw.seed % traces.length];
    const link = {
      trace,
      traceStartSeconds: draw.between(10, 400),
      delayMs: draw.between(15, 50),
      queueMs: 1000,
    };
    return alone(link, draw.seed);
  };
}

export const ALONE: Record<string, Family> = {
  clean: impaired(() => ({})),
  "random loss": impaired((draw) => ({ loss: draw.between(0.005, 0.06) })),
  "burst loss": impaired((draw) => ({ loss: draw.between(0.005, 0.03), burstLength: draw.between(2, 6) })),
  jitter: impaired((draw) => ({ jitterMs: draw.between(5, 40) })),
  reordering: impaired((draw) => ({ reorder: draw.between(0.005, 0.05), reorderMs: draw.between(5, 25) })),
  "Wi-Fi pauses": impaired((draw) => ({
    pauseMs: draw.between(40, 200),
    pauseEverySeconds: draw.between(1, 5),
  })),
  steps: impaired((draw) => ({ mbps: [0, 8, 16, 24].map((at) => [at, draw.between(0.6, 4)] as const) })),
  CoDel: impaired((draw) => ({ mbps: draw.between(0.8, 2.5), discipline: "codel" })),
  policer: impaired((draw) => ({
    mbps: 20,
    policerMbps: draw.between(0.5, 2.4),
    policerBurstBytes: draw.between(10_000, 100_000),
  })),
  "15 ms buffer": impaired((draw) => ({ mbps: draw.between(1.2, 3), queueMs: 15 })),
};

/** A download beside one viewer, whose source could fill the link: with the default, and with `strict`. */
function besideTcp(queue: (draw: Draw) => LinkSettings): Family {
  return (draw) => {
    const { seed } = draw;
    const link = { ...draw.link(), mbps: draw.between(2, 8), ...queue(draw), loss: seed & 1 ? 0.01 : 0 };
    const starts = seed & 4 ? [0, 5] : [5, 0];
    const shares = (congestion?: "strict", rerun = 0): Record<"picture" | "packets" | "tcp", number> => {
      const flows = [
        video({ mbps: link.mbps as number, congestion, start: (starts[0] as number) + rerun / 100 }),
        (seed & 2 ? cubic : reno)({ start: starts[1] }),
      ];
      const [weir, tcp] = simulate({ seed: seed + rerun, link, flows, seconds: SHARED.seconds }).between(
        SHARED.from,
      ).flows;
      const percent = (mbps = 0): number => (100 * mbps) / (link.mbps as number);
      const packetMbps = (8 * (weir?.counts.packetBytes ?? 0)) / (SHARED.seconds - SHARED.from) / 1e6;
      return { picture: percent(weir?.mbps), packets: percent(packetMbps), tcp: percent(tcp?.mbps) };
    };
    const [{ picture, packets, tcp }, strict] = [shares(), shares("strict")];
    return {
      link,
      figures: {
        "TCP, % of its rate beside strict": (100 * tcp) / strict.tcp,
        // What chance alone does to the figure above: another seed, and a start 10 ms later.
        "TCP, the same for strict run again": (100 * shares("strict", 1).tcp) / strict.tcp,
        "Weir's packets, % of the link": packets,
        "Picture, % of the link": picture,
      },
    };
  };
}

export const BESIDE_TCP: Record<string, Family> = {
  "10 to 40 ms buffer": besideTcp((draw) => ({ queueMs: draw.between(10, 40) })),
  "40 to 200 ms buffer": besideTcp((draw) => ({ queueMs: draw.between(40, 200) })),
  "200 to 1,000 ms buffer": besideTcp((draw) => ({ queueMs: draw.between(200, 1000) })),
  CoDel: besideTcp(() => ({ discipline: "codel", queueMs: 1000 })),
};

/** Viewers of different servers, which share no clock, joining in turn. */
function together(fault: (draw: Draw) => LinkSettings): Family {
  return (draw) => {
    const count = 2 + (draw.seed % 3);
    const link = { ...draw.link(), mbps: count * draw.between(0.5, 1.8), ...fault(draw) };
    const flows = Array.from({ length: count }, (_, index) =>
      video({ start: 3 * index, clockOffset: draw.between(1, 100) }),
    );
    const run = simulate({ seed: draw.seed, link, flows, seconds: SHARED.seconds }).between(SHARED.from + 10);
    return {
      link,
      figures: {
        "Jain's index": jain(run.flows.map(({ mbps }) => mbps)),
        "Link use %": 100 * run.use,
        "Queue p95 ms": run.queueDelayMs.p95,
      },
    };
  };
}

export const TOGETHER: Record<string, Family> = {
  clean: together(() => ({})),
  "random loss": together((draw) => ({ loss: draw.between(0.005, 0.04) })),
};

/** Cameras with a ladder and sound, each on its own connection. They start at once or in turn, with one clock or many. */
function cameras(count: number, link: LinkSettings, draw: Draw, mbps = SOURCE_MBPS): Outcome {
  const { seed } = draw;
  const gap = seed & 1 ? draw.between(0.5, 4) : 0.02;
  const flows = Array.from({ length: count }, (_, index) =>
    video({
      renditions: "ladder",
      mbps,
      start: gap * index,
      clockOffset: seed & 2 ? draw.between(1, 100) : 0,
    }),
  );
  const from = Math.ceil(gap * count) + 5;
  const run = simulate({ seed, link, flows, seconds: from + SECONDS }).between(from);
  return {
    link,
    figures: {
      "Queue p95 ms": run.queueDelayMs.p95,
      "Picture, % of the link": (100 * sum(run.flows.map(({ mbps }) => mbps))) / run.capacityMbps,
      "Jain's index": jain(run.flows.map(({ mbps }) => mbps)),
    },
  };
}

const WALL = { mbps: 2, delayMs: 20, queueMs: 300 };

export const CROWD: Record<string, Family> = {
  "six on 2 Mbit/s": (draw) => cameras(6, WALL, draw),
  "the same, with busy hosts": (draw) =>
    cameras(6, { ...WALL, jitterMs: 4, pauseMs: draw.between(10, 30), pauseEverySeconds: 0.5 }, draw),
  "the same, with lowest renditions that only just fit": (draw) => cameras(6, WALL, draw, 2 * SOURCE_MBPS),
  "2 to 12": (draw) => {
    const count = Math.round(draw.between(2, 12));
    return cameras(count, { ...draw.link(), mbps: count * draw.between(0.3, 1) }, draw);
  },
};
