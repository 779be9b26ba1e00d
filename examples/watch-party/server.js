import { randomBytes } from "node:crypto";
import http from "node:http";
import sirv from "sirv";
import { createServer, createToken } from "weir/server";
import { channels } from "./channels.js";

const secret = randomBytes(32).toString("hex");
const pages = sirv(`${import.meta.dirname}/dist`);

const site = http.createServer(async (request, response) => {
  // Anyone may be anyone here. A real site would take the user from its own session.
  const [, user] = /^\/token\/([A-Za-z]\w{0,19})$/.exec(request.url) ?? [];
  if (!user) return pages(request, response);
  response.end(await createToken({ secret, subject: user, watch: "*", join: "party", publish: user }));
});
site.listen(Number(process.env.PORT ?? 4433), "127.0.0.1");

const server = await createServer({ httpServer: site, secret });
const { shows, chat } = server.room("party", channels, { resumeMs: 10_000 }).channels;

chat.onMessage((text, peer) => chat.send(`${peer.claims.sub}: ${text.slice(0, 250)}`));
server.on("broadcast", (broadcast) => {
  shows.set(broadcast.name, broadcast.claims.sub);
  broadcast.on("end", () => server.broadcasts.has(broadcast.name) || shows.delete(broadcast.name));
});
console.log(`Open ${server.url} in two windows`);
