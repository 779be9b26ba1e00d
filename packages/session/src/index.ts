export { type Carrier, type CarrierListener, type CarrierName, MAX_CONTROL_MESSAGE } from "./carrier.ts";
export { type ErrorCode, messageOf, WeirError } from "./error.ts";
export { type Clock, Scheduler, Task } from "./scheduler.ts";
export { timerClock } from "./timer-clock.ts";
