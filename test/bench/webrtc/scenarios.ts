import type { LinkSettings } from "@weir/sim";

export interface Scenario {
  readonly description: string;
  readonly seconds: number;
  /** Sound is sent but not played, so the picture need not wait for it. */
  readonly muted?: boolean;
  /** Towards the viewer, for a run of this length. The way back has the same delay and outages, and no other fault. */
  link(seconds: number): LinkSettings;
}

const CLEAN: LinkSettings = { mbps: 5, delayMs: 25, queueMs: 300 };

function steady(description: string, changes: LinkSettings): Scenario {
  return { description, seconds: 20, link: () => ({ ...CLEAN, ...changes }) };
}

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  clean: steady("5 Mbit/s, 50 ms RTT, 300 ms queue", {}),
  muted: { ...steady("clean, with both viewers muted", {}), muted: true },
  loss1: steady("clean, with 1% loss", { loss: 0.01 }),
  loss5: steady("clean, with 5% loss", { loss: 0.05 }),
  steps: {
    description: "RFC 8867 §5.1: 1, 2.5, 0.6 and 1 Mbit/s, 100 ms RTT",
    seconds: 100,
    link: (seconds) => ({
      ...CLEAN,
      delayMs: 50,
      mbps: [
        [0, 1],
        [0.4 * seconds, 2.5],
        [0.6 * seconds, 0.6],
        [0.8 * seconds, 1],
      ],
    }),
  },
  burst: steady("clean, with 2% loss in bursts of 5 packets on average", { loss: 0.02, burstLength: 5 }),
  jitter: steady("clean, with up to 30 ms of jitter", { jitterMs: 30 }),
  rtt200: steady("clean, with 200 ms RTT", { delayMs: 100 }),
  outage: {
    description: "clean, but down both ways for 3 s",
    seconds: 20,
    link: (seconds) => ({ ...CLEAN, outages: [[0.4 * seconds, 0.4 * seconds + 3]] }),
  },
};
