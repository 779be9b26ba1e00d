import * as v from "valibot";

export function numberBetween(least: number, most: number): v.GenericSchema<number> {
  const message = (issue: v.BaseIssue<unknown>): string =>
    `must be a number from ${least} to ${most}, not ${issue.received}`;
  return v.pipe(v.number(message), v.minValue(least, message), v.maxValue(most, message));
}

/** An object with no keys but these, so that a misspelt setting is an error. */
export function settingsOf<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, (issue: v.StrictObjectIssue) => string> {
  return v.strictObject(entries, (issue) => {
    if (issue.expected === "Object") return `must be an object, not ${issue.received}`;
    if (issue.expected !== "never") return "is missing";
    return `is not a setting; there are ${Object.keys(entries).join(", ")}`;
  });
}

/** Throws a RangeError that names the faulty setting within `name`. */
export function check<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  name: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new RangeError(`${[name, v.getDotPath(issue)].filter(Boolean).join(".")} ${issue.message}`);
}
