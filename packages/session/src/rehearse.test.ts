import { Connection, PacketType } from "@weir/dccp";
import { expect, onTestFinished, test, vi } from "vitest";
import { rehearseFlow } from "./rehearse.ts";

test("the rehearsal gets as far as data and feedback at both ends", () => {
  const receive = vi.spyOn(Connection.prototype, "receive");
  onTestFinished(() => receive.mockRestore());
  rehearseFlow();
  const ends = [...new Set(receive.mock.contexts)];
  expect(ends.map(({ state }) => state)).toEqual(["open", "open"]);
  for (const end of ends) {
    const types = receive.mock.calls.filter((_, i) => receive.mock.contexts[i] === end).map(([p]) => p.type);
    expect(types).toContain(PacketType.DataAck);
    expect(end.stats.send.receiveRate).toBeGreaterThan(0);
  }
});
