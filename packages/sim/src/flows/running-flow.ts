import type { Micros, Random } from "@weir/dccp";
import type { Carrier, Scheduler } from "@weir/session";
import type { Network } from "../carrier/network.ts";
import type { Bottleneck } from "../link/bottleneck.ts";
import type { Spans } from "../link/settings.ts";
import { fork } from "../random.ts";
import { Samples, Tally } from "../series.ts";
import { MILLISECOND, SECOND, type VirtualTime } from "../virtual-time.ts";
import type { FlowContext, FlowHooks, FlowMeasurement, SimulatedFlow } from "./flow.ts";

/** One flow's place in one run: its path, its timetable and its records. */
export class RunningFlow implements FlowContext {
  readonly time: VirtualTime;
  readonly scheduler: Scheduler;
  readonly random: Random;
  readonly data: Pick<Bottleneck, "route">;
  readonly feedback: Pick<Bottleneck, "route">;
  readonly connect: FlowContext["connect"];
  /** When it is active, in order. */
  readonly spans: Spans;
  active = false;
  readonly #identity: Pick<FlowMeasurement, "name" | "kind" | "reverse">;
  readonly #bytes = new Tally();
  readonly #delayMs = new Samples();
  readonly #samples = new Map<string, Samples>();
  readonly #counts = new Map<string, Tally>();
  #hooks: FlowHooks | undefined;

  constructor(flow: SimulatedFlow, number: number, network: Network, seconds: number) {
    const { name, start = 0, stop = seconds, pauses = [], extraDelayMs = 0, reverse = false } = flow.options;
    const [forward, back] = reverse ? [network.back, network.forward] : [network.forward, network.back];
    this.#identity = { name: name ?? `${flow.kind} #${number}`, kind: flow.kind, reverse };
    this.time = network.time;
    this.scheduler = network.scheduler;
    this.random = fork(network.random);
    this.data = { route: (receive) => forward.route(receive, extraDelayMs) };
    this.feedback = { route: (receive) => back.route(receive, extraDelayMs) };
    this.connect = (options): [Carrier, Carrier] =>
      network.connect({ ...options, forward, back, extraDelayMs });
    this.spans = without(start, Math.min(stop, seconds), pauses);
    for (const [from, to] of this.spans) {
      this.time.at(from, () => {
        this.active = true;
        if (this.#hooks) this.#hooks.resume?.();
        else this.#hooks = flow.start(this);
      });
      this.time.at(to, () => {
        this.active = false;
      });
    }
  }

  delivered(bytes: number, sentAt?: Micros): void {
    const now = this.time.now();
    this.#bytes.add(now / SECOND, bytes);
    if (sentAt !== undefined) this.#delayMs.add(now / SECOND, (now - sentAt) / MILLISECOND);
  }

  sample(name: string, value: number): void {
    record(this.#samples, name, Samples).add(this.time.now() / SECOND, value);
  }

  count(name: string, amount: number = 1): void {
    record(this.#counts, name, Tally).add(this.time.now() / SECOND, amount);
  }

  between(from: number, to: number): FlowMeasurement {
    const overlaps = this.spans
      .map(([start, stop]) => [Math.max(from, start), Math.min(to, stop)] as const)
      .filter(([start, stop]) => start < stop);
    const seconds = overlaps.reduce((sum, [start, stop]) => sum + stop - start, 0);
    const bytes = overlaps.reduce((sum, span) => sum + this.#bytes.between(...span), 0);
    const totals = {
      seconds,
      mbps: (8 * bytes) / 1e6 / seconds,
      delayMs: this.#delayMs.between(from, to),
      samples: Object.fromEntries(
        Array.from(this.#samples, ([key, series]) => [key, series.between(from, to)]),
      ),
      counts: Object.fromEntries(Array.from(this.#counts, ([key, tally]) => [key, tally.between(from, to)])),
    };
    return { ...this.#identity, ...totals, figures: this.#hooks?.figures?.(totals) ?? {} };
  }
}

function record<Kind>(records: Map<string, Kind>, name: string, Type: new () => Kind): Kind {
  const found = records.get(name) ?? new Type();
  records.set(name, found);
  return found;
}

/** What is left of `start` to `stop` once the pauses are cut out. */
function without(start: number, stop: number, pauses: Spans): Spans {
  const spans: [number, number][] = [];
  let from = start;
  for (const [pause, resume] of [...pauses.toSorted(([a], [b]) => a - b), [stop, stop] as const]) {
    if (from < Math.min(pause, stop)) spans.push([from, Math.min(pause, stop)]);
    from = Math.max(from, resume);
  }
  return spans;
}
