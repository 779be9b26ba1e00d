/** A time or a duration in microseconds, on whatever monotonic clock the caller keeps. */
export type Micros = number;

export type BytesPerSecond = number;

/** Uniform in [0, 1). The caller supplies it, so that a run can be replayed from a seed. */
export type Random = () => number;
