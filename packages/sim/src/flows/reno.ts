import { exponential } from "../random.ts";
import { SECOND } from "../virtual-time.ts";
import type { Flow, FlowOptions } from "./flow.ts";
import { TcpTransfer } from "./tcp.ts";

/** Bytes of payload in a 1,500-byte packet. */
const SEGMENT_SIZE = 1448;

export interface RenoOptions extends FlowOptions {
  /** Bytes of payload. Default 1,448. */
  readonly packetSize?: number;
}

/** One endless TCP download. */
export function reno(options: RenoOptions = {}): Flow {
  return {
    kind: "reno",
    options,
    start(context) {
      const transfer = new TcpTransfer(context, options.packetSize ?? SEGMENT_SIZE);
      return { resume: () => transfer.resume() };
    },
  };
}

export interface WebOptions extends FlowOptions {
  /** Downloads that start together. Default 3. */
  readonly connections?: number;
  /** Whether it begins with an idle period. */
  readonly idleFirst?: boolean;
}

/** Short TCP flows (RFC 8868 §5.1): downloads of 30 to 50 kB, between idle periods of 10 s on average. */
export function web(options: WebOptions = {}): Flow {
  return {
    kind: "web",
    options,
    start(context) {
      const { time, random } = context;
      const transfers = new Set<TcpTransfer>();
      const idle = (): void => time.at(time.now() / SECOND + exponential(random, 10), fetchPage);
      const fetchPage = (): void => {
        const started = time.now();
        while (transfers.size < (options.connections ?? 3)) {
          const segments = Math.ceil((30_000 + 20_000 * random()) / SEGMENT_SIZE);
          const transfer = new TcpTransfer(context, SEGMENT_SIZE, segments, () => {
            transfers.delete(transfer);
            if (transfers.size > 0) return;
            context.sample("pageSeconds", (time.now() - started) / SECOND);
            idle();
          });
          transfers.add(transfer);
        }
      };
      if (options.idleFirst) idle();
      else fetchPage();
      return {
        resume(): void {
          for (const transfer of transfers) transfer.resume();
        },
      };
    },
  };
}
