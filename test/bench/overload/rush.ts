import { setTimeout as sleep } from "node:timers/promises";
import { table } from "@weir/sim";
import { DEADLINE_MS, type Outcome } from "../fanout/part.ts";
import type { Bench } from "../shared/bench.ts";
import { withServer } from "./with-server.ts";

const OFFERED = 150;
const APPLICATION_SHARE = 0.75;
const SLICES_MS = { "30 ms": [30], "2 to 30 ms": [30, 4, 17, 9, 26, 2, 21, 13] };

/** A crowd arrives at once at a server whose application holds the thread for long slices. */
export async function rush(bench: Bench): Promise<Outcome> {
  const rows = [];
  for (const [name, slicesMs] of Object.entries(SLICES_MS)) {
    bench.log(`${OFFERED} viewers at once, beside slices of ${name}`);
    const row = await withServer({ share: APPLICATION_SHARE, slicesMs }, async (url, viewers, server) => {
      await sleep(3000);
      await viewers.rush(url, OFFERED);
      await server.takeShare();
      const served = await viewers.measureAdmitted(bench.quick ? 15 : 40, DEADLINE_MS);
      return { name, ...served, share: await server.takeShare() };
    });
    rows.push(row);
  }
  return {
    data: rows,
    markdown: table(
      [
        `${OFFERED} at once, beside slices of`,
        "Let in",
        "On time %",
        "Delay p95 ms",
        "The application's share %",
      ],
      rows.map(({ name, viewers, onTime, delayMs, share }) => [
        name,
        viewers,
        100 * onTime,
        delayMs.p95,
        100 * share,
      ]),
    ),
    targets: rows.map(({ name, onTime }) => ({
      name: `A rush, beside slices of ${name}: frames on time`,
      value: 100 * onTime,
      least: 95,
      unit: "%",
    })),
  };
}
