import { describe, expect, test } from "vitest";
import { Pair } from "../testing/pair.ts";
import { PacketType } from "../wire/packet.ts";

/** One end sends under Quick-Start, and loses the first `count` packets after its Request or Response. */
function losingFirst(count, sendCcid, sender) {
  const pair = new Pair({ rtt: 300e3, [sender]: { sendCcid, quickStart: { rate: 300e3 } } });
  const [from, to] = sender === "client" ? [pair.client, pair.server] : [pair.server, pair.client];
  from.source = "greedy";
  from.link = () => (from.sent.length > 1 && from.sent.length <= 1 + count ? [] : [pair.delay]);
  pair.run(1.1e6);
  return { send: from.connection.stats.send, receive: to.connection.stats.receive };
}

describe.each([2, 3, 4])("on CCID %i", (ccid) => {
  test.each(["client", "server"])("the %s's first packets count when lost (RFC 5348 §6.3.1)", (sender) => {
    const { send, receive } = losingFirst(19, ccid, sender);
    // An NDP Count excuses an Ack only at the end of a gap.
    expect(receive.lost).toBeOneOf([18, 19]);
    expect(send.lossEventRate).toBeGreaterThan(0);
    expect(send.allowedRate).toBeLessThan(50e3);
    expect(send.suspectReports).toBe(0);
  });

  test("the handshake's Ack alone is no loss", () => {
    expect(losingFirst(1, ccid, "client").receive).toMatchObject({ lost: 0, lossEventRate: 0 });
  });

  test.each([
    ["lost", [[], [50e3]]],
    ["overtaken", [[1e6], [150e3]]],
  ])("nor is a Request that is %s", (_, fates) => {
    const pair = new Pair({ both: { sendCcid: ccid } });
    pair.client.source = { period: 20e3, sizes: () => [100] };
    pair.client.link = ({ type }) =>
      (type === PacketType.Request && fates[pair.client.sent.length - 1]) || [pair.delay];
    expect(pair.run(3e6).server.connection.stats.receive).toMatchObject({ lost: 0, lossEventRate: 0 });
    expect(pair.server.received.length).toBeGreaterThan(50);
  });
});
