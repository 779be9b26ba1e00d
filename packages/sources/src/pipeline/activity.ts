/** The calls into a codec that are running on other threads, and whether each was when last looked at. */
const running = new Map<Promise<unknown>, boolean>();
let heard = false;

/** What the heartbeat reports. A codec that hangs does so on another thread, and would not stop it by itself. */
export const activity = {
  watch<Result>(call: Promise<Result>): Promise<Result> {
    running.set(call, false);
    return call.finally(() => running.delete(call));
  },

  onInput(): void {
    heard = true;
  },

  /** Since the last call. */
  take(): { stuck: boolean; heard: boolean } {
    const report = { stuck: [...running.values()].includes(true), heard };
    for (const call of running.keys()) running.set(call, true);
    heard = false;
    return report;
  },
};
