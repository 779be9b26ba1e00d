import { expect, onTestFinished, test, vi } from "vitest";

test.runIf(process.platform === "linux")(
  "a sender is parsed once, and is not kept for long after it has gone",
  async () => {
    const { Peer, peerAt } = await import("./linux-peer.ts");
    const now = vi.spyOn(performance, "now").mockReturnValue(1e6);
    onTestFinished(() => now.mockRestore());
    const hear = (port) => peerAt(Uint32Array.from(new Peer({ address: "192.0.2.1", port }).name), 0, -1);
    const first = hear(1);
    hear(2);
    expect(hear(1)).toBe(first);
    now.mockReturnValue(1e6 + 11_000);
    hear(3);
    expect(hear(1)).not.toBe(first);
    expect(hear(1)).toEqual(first);
  },
);
