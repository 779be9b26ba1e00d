import type { FlowOptions } from "../flows/flow.ts";
import type { LinkSettings } from "../link/settings.ts";
import type { Simulation } from "../simulate.ts";
import { type FlowDescription, parseScenario } from "./scenario.ts";

interface TestCase {
  readonly title: string;
  readonly seconds: number;
  readonly link: LinkSettings;
  readonly back?: LinkSettings;
  /** The flows under test. */
  readonly media: readonly FlowOptions[];
  readonly competing?: readonly FlowDescription[];
}

/** §4.2 */
const PATH: LinkSettings = { delayMs: 50, jitterMs: 30, queueMs: 300 };

/** §4.3 */
const TOP_VIDEO_MBPS = 1.5;

const variableCapacity: TestCase = {
  title: "Variable capacity, one flow",
  seconds: 100,
  link: {
    mbps: [
      [0, 1],
      [40, 2.5],
      [60, 0.6],
      [80, 1],
    ],
  },
  media: [{}],
};

const longTcp: TestCase = {
  title: "Beside a long TCP flow",
  seconds: 120,
  link: { mbps: 2 },
  media: [{ start: 5 }],
  competing: [{ kind: "reno" }],
};

const CASES: Readonly<Record<string, TestCase>> = {
  "5.1": variableCapacity,
  "5.1b": {
    ...variableCapacity,
    title: "Variable capacity, 100 ms each way",
    link: { ...variableCapacity.link, delayMs: 100 },
  },
  "5.2": {
    title: "Variable capacity, two flows",
    seconds: 125,
    link: {
      mbps: [
        [0, 4],
        [25, 2],
        [50, 3.5],
        [75, 1],
        [100, 2],
      ],
    },
    media: [{}, {}],
  },
  "5.3": {
    title: "Congested feedback link, a flow each way",
    seconds: 100,
    link: {
      mbps: [
        [0, 2],
        [20, 1],
        [40, 0.5],
        [60, 2],
      ],
    },
    back: {
      mbps: [
        [0, 2],
        [35, 0.8],
        [70, 2],
      ],
    },
    media: [{}, { reverse: true }],
  },
  "5.4": {
    title: "Three flows joining in turn",
    seconds: 120,
    link: { mbps: 3.5 },
    media: [{}, { start: 20 }, { start: 40 }],
  },
  "5.5": {
    title: "Five round-trip times",
    seconds: 300,
    link: { mbps: 4, delayMs: 10 },
    media: [10, 25, 50, 100, 150].map((delayMs, index) => ({
      start: 10 * index,
      extraDelayMs: delayMs - 10,
    })),
  },
  "5.6": longTcp,
  "5.6b": {
    ...longTcp,
    title: "Beside a long TCP flow, 1,000 ms queue",
    link: { ...longTcp.link, queueMs: 1000 },
  },
  "5.7": {
    title: "Beside short TCP flows",
    seconds: 300,
    link: { mbps: 2 },
    media: [{ start: 5 }, { start: 5 }],
    competing: Array.from({ length: 10 }, (_, index) => ({ kind: "web", idleFirst: index >= 2 })),
  },
  "5.8": {
    title: "Pause and resume",
    seconds: 120,
    link: { mbps: 3.5 },
    media: [{}, { pauses: [[40, 60]] }, {}],
  },
};

/** The titles of the test cases, by section. A "b" marks the second value that a section asks for. */
export const RFC_8867: ReadonlyMap<string, string> = new Map(
  Object.entries(CASES).map(([section, { title }]) => [section, title]),
);

/** A test case of RFC 8867 §5. `flow` describes the flows under test, as in a scenario file. */
export function rfc8867(section: string, flow: FlowDescription = { kind: "video" }): Simulation {
  const found = RFC_8867.has(section) && CASES[section];
  if (!found)
    throw new RangeError(
      `RFC 8867 has no test case ${section}; there are ${[...RFC_8867.keys()].join(", ")}`,
    );
  const link = { ...PATH, ...found.link };
  const media = flow.kind === "video" ? { mbps: TOP_VIDEO_MBPS, ...flow } : flow;
  return parseScenario({
    seconds: found.seconds,
    link,
    back: { ...PATH, delayMs: link.delayMs, ...found.back },
    flows: [
      ...found.media.map((timing) => ({ ...media, ...timing, stop: found.seconds - 1 })),
      ...(found.competing ?? []),
    ],
  });
}
