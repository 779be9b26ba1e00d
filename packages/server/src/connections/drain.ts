import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "@weir/session";
import { shuttingDown } from "../carriers/gate.ts";

const STEP_MS = 50;

/**
 * Tells every session to reconnect, evenly over the whole time so that they do not all land at once. Publishers
 * go at the end, since whoever is still here is watching them. `sessions` loses each one as it closes.
 */
export async function drain(
  sessions: ReadonlyMap<Session, { readonly publishes: boolean }>,
  milliseconds: number,
): Promise<void> {
  const start = performance.now();
  const early = [...sessions].flatMap(([session, { publishes }]) => (publishes ? [] : [session]));
  for (let gone = 0, passed = 0; passed < milliseconds; passed = performance.now() - start) {
    for (; gone < Math.floor(((early.length + 1) * passed) / milliseconds); gone++)
      void early[gone]?.finish(shuttingDown());
    await sleep(Math.min(STEP_MS, milliseconds - passed));
  }
  await Promise.all(Array.from([...sessions.keys()], (session) => session.finish(shuttingDown())));
}
