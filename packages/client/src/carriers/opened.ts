import { closeQuietly, type W3cSession } from "@weir/carrier";

/** Waits for a session to open, and closes it if `signal` gives up first. */
export async function opened(session: W3cSession, signal: AbortSignal): Promise<W3cSession> {
  session.closed.catch(() => {});
  signal.addEventListener("abort", () => closeQuietly(session));
  await session.ready;
  return session;
}
