import { createToken, latest, type Source, type SourceSink } from "@weir/server";
import { encodeHello } from "@weir/session";
import { expect, test } from "vitest";
import { NodeClient, until } from "../../support/node-client.ts";
import { dial } from "../carriers/rigs.ts";
import { goLive, metric, SECRET, serve } from "./support.ts";

function whip(url: string, name: string, headers: Record<string, string> = {}): Promise<Response> {
  return fetch(`${url}/whip/${name}`, { method: "POST", headers, body: "" });
}

/** WHIP's answer to a request that passed the access check, and is no offer. */
const NOT_AN_OFFER = 415;

test("one token check guards carriers, WHIP and listeners, and no token is logged", async () => {
  const server = await serve({ secret: SECRET });
  goLive(server);
  const watch = await createToken({ secret: SECRET, watch: "live" });
  const publish = await createToken({ secret: SECRET, publish: ["cam", "studio"] });

  await new NodeClient(server.url, { watch: "live", token: watch }).plays();
  const hellos = [{ watch: "live" }, { watch: "live", token: publish }, { publish: "cam", token: watch }];
  expect(await Promise.all(hellos.map((hello) => new NodeClient(server.url, hello).refusal()))).toEqual([
    { code: "unauthorized", message: 'you need a token to watch "live"' },
    { code: "unauthorized", message: 'the token does not allow you to watch "live"' },
    { code: "unauthorized", message: 'the token does not allow you to publish "cam"' },
  ]);

  expect((await whip(server.url, "cam", { authorization: `Bearer ${watch}` })).status).toBe(401);
  expect((await whip(server.url, "cam", { authorization: `Bearer ${publish}` })).status).toBe(NOT_AN_OFFER);

  const sinks: SourceSink[] = [];
  const listener: Source = { start: (sink) => sinks.push(sink), close: () => {} };
  server.broadcast("studio", listener);
  const knock = (key: string) => sinks[0]?.authorize?.({ key, address: "127.0.0.1", trusted: true });
  await expect(knock(watch)).rejects.toThrow("does not allow");
  await expect(knock(publish)).resolves.toBeTypeOf("function");

  expect(await metric(server.url, 'weir_refused_total{code="unauthorized"}')).toBe(3);
  for (const token of [watch, publish]) expect(server.logged.join()).not.toContain(token.split(".")[2]);
});

test("a server that announces a public name takes no publisher until told to", async () => {
  const announce = "live.example.com";
  expect((await whip((await serve({ announce })).url, "cam")).status).toBe(401);
  expect((await whip((await serve({ announce, open: ["publish"] })).url, "cam")).status).toBe(NOT_AN_OFFER);
});

test("only listed origins, and the server's own, may connect", async () => {
  const { url } = await serve({ origins: ["https://App.example.com/"] });
  const statuses = ["https://app.example.com", url, "https://other.example.com", "null"].map(
    async (origin) => (await whip(url, "cam", { origin })).status,
  );
  expect(await Promise.all(statuses)).toEqual([NOT_AN_OFFER, NOT_AN_OFFER, 401, 401]);
});

test("with no token, only the server's own pages, loopback's and listed ones may publish", async () => {
  const statuses = async (options, headers = {}) => {
    const { url } = await serve(options);
    const origins = [
      url,
      "http://localhost:5173",
      "https://live.example.com",
      "https://other.example.com",
      "null",
    ];
    return Promise.all(
      origins.map(async (origin) => (await whip(url, "cam", { origin, ...headers })).status),
    );
  };
  const ok = NOT_AN_OFFER;
  expect(await statuses({})).toEqual([ok, ok, 401, 401, 401]);
  expect(await statuses({ open: ["publish"], announce: "live.example.com" })).toEqual([ok, ok, ok, 401, 401]);
  expect(await statuses({ origins: ["*"] })).toEqual([ok, ok, ok, ok, ok]);
  const authorization = `Bearer ${await createToken({ secret: SECRET, publish: "cam" })}`;
  expect(await statuses({ secret: SECRET }, { authorization })).toEqual([ok, ok, ok, ok, ok]);
});

test("a token for another audience is refused, and one that expires can end its connection", async () => {
  const server = await serve({ secret: SECRET, audience: "live", closeOnExpiry: true });
  goLive(server);
  const viewer = async (options) =>
    new NodeClient(server.url, {
      watch: "live",
      token: await createToken({ secret: SECRET, watch: "*", ...options }),
    });
  for (const audience of [undefined, "staging"])
    expect((await (await viewer({ audience })).refusal()).message).toBe('the token has no valid "aud" claim');
  const [brief, lasting] = [
    await viewer({ audience: "live", expiresInSeconds: 3 }),
    await viewer({ audience: "live", expiresInSeconds: 1e8 }),
  ];
  await until(() => brief.errors.length === 2);
  expect(brief.errors.map(({ code, message }) => [code, message])).toEqual([
    ["timeout", "the token has expired"],
    ["unauthorized", "the token has expired"],
  ]);
  await lasting.plays();
  expect(lasting.errors).toEqual([]);
});

test("X-Forwarded-For is believed of a trusted proxy alone", async () => {
  const addresses = [];
  for (const trustedProxies of [undefined, ["127.0.0.0/8", "::1"]]) {
    const { url, logged } = await serve({
      host: "127.0.0.1",
      trustedProxies,
      authorize: ({ address }) => addresses.push(address) === 0,
    });
    await whip(url, "cam", { "x-forwarded-for": "198.51.100.7" });
    expect(logged.find((line) => line.includes("WHIP publisher refused"))).toContain(addresses.at(-1));
  }
  expect(addresses).toEqual(["127.0.0.1", "198.51.100.7"]);
});

test.each([
  ["maxConnections", "the server is at its limit of 1 connections"],
  ["maxConnectionsPerAddress", "your address is at its limit of 1 connections"],
])("%s turns the next away, until a place is free", async (limit, message) => {
  const server = await serve({ limits: { [limit]: 1 } });
  goLive(server);
  const first = new NodeClient(server.url, { watch: "live" });
  await first.plays(1);
  expect(await new NodeClient(server.url, { watch: "live" }).refusal()).toEqual({ code: "limit", message });
  first.close();
  await new NodeClient(server.url, { watch: "live" }).plays(1);
});

test("each limit on one client closes that client alone, with the cause", async () => {
  const server = await serve({
    limits: { authTimeoutMs: 2500, maxControlRate: 20, maxFrameSize: 3000, maxBroadcasts: 2 },
    authorize: ({ name }) => name !== "slow" || new Promise(() => {}),
  });
  goLive(server, "live", 100_000);
  const [bystander, flooder, repeater] = [1, 2, 3].map(() => new NodeClient(server.url, { watch: "live" }));
  const slow = new NodeClient(server.url, { watch: "slow" });
  const oversized = new NodeClient(server.url, { publish: "cam" });
  await Promise.all([flooder?.plays(1), repeater?.plays(1)]);
  for (let count = 0; count < 200; count++)
    flooder?.sessions[0]?.carrier.sendControl(Buffer.from('{"type":"x"}'));
  repeater?.sessions[0]?.carrier.sendControl(encodeHello([]));

  expect(await Promise.all([flooder, repeater, slow, oversized].map((client) => client?.refusal()))).toEqual([
    { code: "limit", message: "more than 20 control messages a second" },
    { code: "bad-message", message: "a connection has one hello" },
    { code: "timeout", message: "not authenticated within 2500 ms" },
    { code: "limit", message: expect.stringContaining("the limit is 3000") },
  ]);
  goLive(server, "second", 100_000);
  expect((await new NodeClient(server.url, { publish: "third" }).refusal()).message).toContain(
    "2 broadcasts",
  );
  await bystander?.plays();
  expect(bystander?.sessions).toHaveLength(1);
});

test("a client of version 1 is told so", async () => {
  const { url } = await serve();
  const carrier = await dial(url, "webtransport", Buffer.from('{"type":"hello","version":1,"watch":"live"}'));
  const heard = await new Promise((onControl) =>
    carrier.listen({ onControl, onDatagram() {}, onClose() {} }),
  );
  carrier.close();
  expect(JSON.parse(Buffer.from(heard).toString())).toMatchObject({ type: "close", code: "version" });
});

test("each attachment of a connection is checked by itself, and their number is limited", async () => {
  const server = await serve({
    limits: { maxAttachments: 2 },
    authorize: ({ name }) => name !== "cam",
  });
  goLive(server, "live", 100_000);
  server.room("lobby", { seats: latest() });
  const refused = new NodeClient(server.url, { publish: "cam", watch: "live" });
  const crowded = new NodeClient(server.url, { publish: "screen", watch: "live", join: "lobby" });
  await Promise.all([refused.plays(), crowded.plays()]);
  await until(() => refused.errors.length > 0 && crowded.errors.length > 0);
  expect(refused.errors.map(({ code }) => code)).toEqual(["unauthorized"]);
  expect(crowded.errors.map(({ message }) => message)).toContain(
    "the connection is at its limit of 2 players, publications and rooms",
  );
  expect([refused.sessions.length, crowded.sessions.length]).toEqual([1, 1]);
});

test("the egress budget lowers and refuses Quick-Start when a crowd joins, and all still play", async () => {
  const server = await serve({ limits: { egressMbps: 1 } });
  goLive(server, "live", 600_000);
  const crowd = Array.from({ length: 5 }, () => new NodeClient(server.url, { watch: "live" }));
  await Promise.all(crowd.map((viewer) => viewer.plays(1)));
  for (const viewer of crowd) viewer.receiver?.tune({ stats: true });
  await until(() => crowd.every((viewer) => viewer.receiver?.stats.sender));

  const granted = crowd.map((viewer) => viewer.receiver?.stats.sender?.quickStartRate ?? 0);
  expect(Math.max(...granted)).toBeGreaterThan(0);
  expect(Math.min(...granted)).toBeLessThan(Math.max(...granted));
  expect(await metric(server.url, 'weir_quick_start_total{outcome="refused"}')).toBeGreaterThan(0);
});
