import { Connection, type ConnectionOptions, decodePacket, type Packet } from "@weir/dccp";

const ROUNDS = 3;
const PAYLOAD = new Uint8Array(100);

/**
 * Runs a short DCCP connection in memory. JavaScript is compiled when it first runs, which for a handshake and
 * the first data takes tens of milliseconds. Done while a carrier opens, it is not the first picture that waits.
 */
export function rehearseFlow(): void {
  const options: ConnectionOptions = {
    localPort: 1,
    remotePort: 1,
    serviceCode: 1,
    sendCcid: 3,
    maxPacketSize: 1000,
    random: Math.random,
    quickStart: { rate: 1e6, ingress: (rate) => rate },
    handler: { onData(): void {}, writeNote: () => PAYLOAD },
  };
  const read = (bytes: Uint8Array | undefined): Packet => decodePacket(bytes as Uint8Array) as Packet;
  const opener = Connection.connect(options, 0);
  const acceptor = Connection.accept(read(opener.poll(0)), options, 0);
  for (let now = 50_000; now <= ROUNDS * 50_000; now += 50_000) {
    for (const [from, to] of [
      [acceptor, opener],
      [opener, acceptor],
    ] as const) {
      for (let bytes = from.poll(now); bytes; bytes = from.poll(now)) to.receive(read(bytes), now);
      if (from.sendAt(now) <= now) to.receive(read(from.send(now, PAYLOAD)), now);
    }
  }
}
