import { openSource } from "../open-source.ts";

// Plays standard input, and prints how many frames came of it.
const source = await openSource("-");
const count = { video: 0, audio: 0 };
source.start({
  setCatalog() {},
  pushVideo: () => count.video++,
  pushAudio: () => count.audio++,
  end: (error) => console.log(JSON.stringify({ ...count, error: error?.message })),
});
source.setWatched?.([0]);
