import koffi from "koffi";

const INTERVAL_MS = 5000;

/**
 * glibc keeps what was freed in the middle of its heap, so a crowd's buffers would stay resident after it has left.
 * This has it give them back, on another thread. Returns the call that stops it.
 */
export function trimHeapRegularly(): () => void {
  let timer: NodeJS.Timeout | undefined;
  try {
    const trim = koffi.load(null).func("int malloc_trim(size_t)");
    timer = setInterval(() => trim.async(0, () => {}), INTERVAL_MS).unref();
  } catch {
    // Other C libraries have no such call, and no such need.
  }
  return () => clearInterval(timer);
}
