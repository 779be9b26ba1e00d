import { execFileSync, spawnSync } from "node:child_process";

/** What goes before a command, to give it a network namespace of its own, without being root. */
export const OWN_NETWORK = ["unshare", "-rn"] as const;

export function canHaveOwnNetwork(): boolean {
  return spawnSync(OWN_NETWORK[0], [OWN_NETWORK[1], "ip", "link"]).status === 0;
}

/** Runs iproute2's command with each of these lines of arguments. */
export function ip(...commands: string[]): void {
  for (const command of commands) execFileSync("ip", command.split(" "));
}
