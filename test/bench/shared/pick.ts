/** The choices that a flag lists with commas, or all of them if it was not given. */
export function pick<Choice extends string>(
  flag: string,
  given: string | undefined,
  choices: Choice[],
): Choice[] {
  const picked = given?.split(",").map((word) => {
    const choice = choices.find((name) => name.toLowerCase() === word.trim().toLowerCase());
    if (!choice) throw new RangeError(`${flag} takes ${choices.join(", ")}, not "${word}"`);
    return choice;
  });
  return [...new Set(picked ?? choices)];
}
