import type { LinkSettings } from "@weir/sim";
import { type Command, InvalidArgumentError } from "commander";
import { integerIn, list, numberIn } from "../flags.ts";

/** The flags that `weir sim` and `weir link` share. */
export interface LinkFlags {
  mbps?: LinkSettings["mbps"];
  delay?: number;
  jitter?: number;
  jitterReorders?: boolean;
  queue?: number;
  loss?: number;
  burst?: number;
  reorder?: number;
  duplicate?: number;
  outage?: LinkSettings["outages"];
  backMbps?: LinkSettings["mbps"];
  backLoss?: number;
  seed?: number;
}

export const megabits: (text: string) => number = numberIn(0.001, 100_000);
const milliseconds = numberIn(0, 60_000);
const seconds = numberIn(0, 86_400);

export function addLinkFlags(command: Command): Command {
  return command
    .option("--mbps <rate>", "capacity in Mbit/s, or steps as SECONDS:RATE, such as 0:2.5,20:0.6", capacity)
    .option("--delay <ms>", "delay in each direction", milliseconds)
    .option("--jitter <ms>", "the most that jitter adds, in each direction", milliseconds)
    .option("--jitter-reorders", "let jitter reorder packets")
    .option("--queue <ms>", "length of the tail-drop queue (default: 300)", milliseconds)
    .option("--loss <percent>", "random loss", percent)
    .option("--burst <packets>", "mean number of packets lost in a row", numberIn(1, 10_000))
    .option("--reorder <percent>", "packets held back by 10 ms", percent)
    .option("--duplicate <percent>", "packets that arrive twice", percent)
    .option("--outage <spans>", "seconds when both directions are down, such as 10-13,40-41", spans)
    .option("--back-mbps <rate>", "capacity of the return path (default: no limit)", capacity)
    .option("--back-loss <percent>", "random loss on the return path", percent)
    .option("--seed <number>", "seed for everything random (default: 1)", integerIn(0, 2 ** 32 - 1));
}

/** The settings that the flags give for each direction, and no others. */
export function linksOf(flags: LinkFlags): { link: LinkSettings; back: LinkSettings } {
  const { delay, jitter, jitterReorders, queue, outage, mbps, loss, burst, reorder, duplicate } = flags;
  const both = { delayMs: delay, jitterMs: jitter, jitterReorders, queueMs: queue, outages: outage };
  const given = (settings: LinkSettings): LinkSettings =>
    Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  return {
    link: given({ ...both, mbps, loss, burstLength: burst, reorder, duplicate }),
    back: given({ ...both, mbps: flags.backMbps, loss: flags.backLoss }),
  };
}

function percent(text: string): number {
  return numberIn(0, 100)(text.replace(/%$/, "")) / 100;
}

function capacity(text: string): LinkSettings["mbps"] {
  if (!text.includes(":")) return megabits(text);
  const steps = pairs(text, ":", "SECONDS:RATE").map(([at, rate]) => [seconds(at), megabits(rate)] as const);
  if (steps.every(([at], index) => (index === 0 ? at === 0 : at > (steps[index - 1]?.[0] ?? 0))))
    return steps;
  throw new InvalidArgumentError("The steps must start at 0 seconds and be in order of time.");
}

function spans(text: string): LinkSettings["outages"] {
  const parsed = pairs(text, "-", "FROM-TO in seconds").map(
    ([from, to]) => [seconds(from), seconds(to)] as const,
  );
  if (parsed.every(([from, to]) => from < to)) return parsed;
  throw new InvalidArgumentError("Each span must end after it starts.");
}

function pairs(text: string, separator: string, form: string): [string, string][] {
  return list(text).map((item) => {
    const parts = item.split(separator);
    if (parts.length === 2) return parts as [string, string];
    throw new InvalidArgumentError(`Write each as ${form}, with commas between.`);
  });
}
