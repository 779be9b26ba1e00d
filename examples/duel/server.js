import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import * as weir from "weir/server";
import { COURT, declare, serve, step } from "./rules.js";

const FILES = new Map([
  ["/", "index.html"],
  ["/page.js", "page.js"],
  ["/rules.js", "rules.js"],
]);
const channels = declare(weir);

const server = await weir.createServer({
  port: Number(process.env.PORT ?? 4433),
  async onRequest({ url }, response, next) {
    if (!FILES.has(url)) return next();
    response.setHeader("content-type", url === "/" ? "text/html" : "text/javascript");
    response.end(await readFile(`${import.meta.dirname}/${FILES.get(url)}`));
  },
});

/** The player who is waiting for a rival, and the call that answers them. */
let waiting;
server.room("lobby", channels.lobby).channels.findMatch.onRequest((_, peer) => {
  if (waiting?.peer.connected && waiting.peer !== peer) {
    // Nobody else can guess the name, so nobody else can join.
    const name = `match-${randomUUID()}`;
    waiting.answer(name);
    waiting = undefined;
    return name;
  }
  return new Promise((answer) => {
    waiting = { peer, answer };
  });
});

function play(room) {
  const { steer, court } = room.channels;
  const sides = [];
  const [bats, score] = [
    [COURT.height / 2, COURT.height / 2],
    [0, 0],
  ];
  let ball = serve(0);
  const finish = (loser) => {
    for (const peer of room.peers.values())
      peer.channels.result.send(peer === loser ? "You lose" : "You win");
    room.close();
  };
  room.onJoin((peer) => peer.channels.court.set("side", sides.push(peer) - 1));
  room.onLeave(finish);
  steer.onMessage((y, peer) => {
    bats[sides.indexOf(peer)] = y;
  });
  room.loop(60, (time) => {
    // The ball waits for a player who is reconnecting.
    const missed = sides.length === 2 && sides.every((peer) => peer.connected) ? step(ball, bats) : undefined;
    if (missed !== undefined) {
      score[1 - missed]++;
      ball = serve(1 - missed);
    }
    court.set("view", { time, ball: [ball.x, ball.y], bats, score });
    if (score.includes(3)) finish(sides[missed]);
  });
}

server.rooms("match-*", channels.match, play, { maxMembers: 2, resumeMs: 5000 });
console.log(`Open ${server.url} in two windows`);
