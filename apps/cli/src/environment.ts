import type { Command, Option } from "commander";

const PREFIX = "WEIR_";
/** Such a variable is set in a worker, by the process that has checked the same environment. */
const INTERNAL = "WEIR_INTERNAL_";
/** What Kubernetes sets for a service whose name begins with weir, and the browsers of the tests. */
const NOT_SETTINGS = /_SERVICE_(HOST|PORT)|_PORT_\d+_(TCP|UDP)|^WEIR_(CHROMIUM|FIREFOX|WEBKIT)$/;

/**
 * Flags that close something, each with those that can stand in for it. An empty variable counts as unset, but one
 * of these is more likely a secret that failed to arrive than a wish for an open server.
 */
const GUARDS = [
  ["secret", "secretFile"],
  ["metricsToken"],
  ["webhookSecret"],
  ["audience"],
  ["origins"],
  ["open"],
  ["cert"],
  ["key"],
  ["closeOnExpiry"],
];

/** `--max-connections` is also WEIR_MAX_CONNECTIONS. */
function variableOf(option: Option): string {
  return PREFIX + option.name().replaceAll("-", "_").toUpperCase();
}

export function bindToEnvironment(option: Option): void {
  const name = variableOf(option);
  option.env(name);
  // Commander takes any value at all to switch a flag on.
  const value = process.env[name] ?? "";
  const isSwitch = !option.required && !option.optional;
  if (value === "" || (isSwitch && /^(0|false|no|off)$/i.test(value))) delete process.env[name];
  else if (isSwitch && !/^(1|true|yes|on)$/i.test(value)) throw new Error(`${name} must be true or false`);
}

export function refuseEmptyGuards(command: Command, environment: NodeJS.ProcessEnv): void {
  for (const option of command.options) {
    const guard = GUARDS.find((names) => names.includes(option.attributeName()));
    const isEmpty = environment[option.envVar ?? ""] === "";
    if (isEmpty && guard?.every((name) => command.getOptionValue(name) === undefined))
      throw new Error(`${option.envVar} is empty: give it a value, or unset it to go without`);
  }
}

/**
 * Throws on a variable that looks meant for a flag and is none. Any other may be the user's own, such as
 * WEIR_VERSION, and is only reported. `allFlags` are every command's, since one environment may serve several.
 */
export async function checkStrayVariables(
  command: Command,
  allFlags: () => Promise<Option[]>,
): Promise<void> {
  const own = command.options.map(variableOf);
  const strays = Object.entries(process.env).flatMap(([name, value]) => {
    const isSetting = name.toUpperCase().startsWith(PREFIX) && !NOT_SETTINGS.test(name);
    return isSetting && value && !own.includes(name) && !/^(tcp|udp):\/\//.test(value) ? name : [];
  });
  if (strays.length === 0 || strays.some((name) => name.startsWith(INTERNAL))) return;
  const known = [...own, ...(await allFlags()).map(variableOf)];
  for (const name of strays.filter((stray) => !known.includes(stray))) {
    const given = name.toUpperCase();
    const meant =
      known.find((one) => isSlip(given, one)) ??
      known.filter((one) => sharesWords(given, one)).sort((a, b) => a.length - b.length)[0];
    if (meant)
      throw new Error(`${name} is not a setting: did you mean ${meant}? If it is your own, rename it`);
    console.error(`weir: ${name} is not a setting, and has no effect`);
  }
}

/** Whether they are the same but for a character of each, which covers one that is wrong, swapped, added or lost. */
function isSlip(one: string, other: string): boolean {
  const shortened = (name: string): string[] =>
    Array.from({ length: name.length + 1 }, (_, at) => name.slice(0, at) + name.slice(at + 1));
  const others = shortened(other);
  return shortened(one).some((name) => others.includes(name));
}

/** Whether one has all the words of the other, as WEIR_DELAY_MS has WEIR_DELAY's. */
function sharesWords(one: string, other: string): boolean {
  const [these, those] = [one.split("_"), other.split("_")];
  return these.every((word) => those.includes(word)) || those.every((word) => these.includes(word));
}
