import { setTimeout as sleep } from "node:timers/promises";
import { Crowd, type Measurement } from "../../../apps/cli/src/load/crowd.ts";
import { platform } from "../../../packages/client/src/carriers/platform-node.ts";
import { expose } from "./process.ts";

let crowd: Crowd | undefined;
let barePackets = 0;

const api = {
  /** Returns how many have had a frame. */
  async join(url: string, size: number, perSecond: number): Promise<number> {
    crowd ??= new Crowd({ url, name: "live" });
    await crowd.grow(size, perSecond);
    return crowd.viewers.filter((viewer) => viewer.joinTime !== undefined).length;
  },
  measure(seconds: number, deadlineMs: number): Promise<Measurement> {
    return (crowd as Crowd).measure(seconds, { deadline: deadlineMs * 1000, exactTimestamps: true });
  },
  async leave(count: number): Promise<void> {
    for (const viewer of crowd?.viewers.splice(0, count) ?? []) viewer.close();
    await sleep(150);
  },

  async joinBare(url: string, pin: string, size: number): Promise<void> {
    const serverCertificateHashes = [{ algorithm: "sha-256", value: Buffer.from(pin, "base64url") }];
    for (let count = 0; count < size; count++) {
      const carrier = await platform.openWebTransport?.(
        url,
        { serverCertificateHashes },
        new AbortController().signal,
      );
      carrier?.listen({
        onDatagram: () => barePackets++,
        onControl: () => {},
        onClose: () => {},
      });
    }
  },
  /** Packets a second, to all viewers together. */
  async measureBare(seconds: number): Promise<number> {
    const [before, start] = [barePackets, performance.now()];
    await sleep(seconds * 1000);
    return (1000 * (barePackets - before)) / (performance.now() - start);
  },
};
expose(api);
export type Viewers = typeof api;
