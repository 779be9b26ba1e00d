import { expect, test } from "vitest";
import { parseTrace } from "./parse-trace.ts";

test.each([
  "0\n7\n7\n12\n",
  "0\r\n7\r\n7\r\n12",
  "0\r7\r7\r12\r",
  "\ufeff0\n\n  7\t\r\n \n7\u00a0\n012\n\n",
  "# a drive\n0\n7 # twice\n7\n12\n",
])("reads %j", (text) => {
  expect(parseTrace(text)).toEqual([0, 7, 7, 12]);
});

test.each([
  ["1\r\n\r\n1.000\r\n", 'line 3: "1.000" is not a whole number of milliseconds'],
  ["1\n2 3\n", 'line 2: "2 3" is not a whole number'],
  ["1\n#N/A\n", 'line 2: "#N/A" is not a whole number'],
  ["-1\n", 'line 1: "-1" is not a whole number'],
  ["1\u200b\n", 'line 1: "1\\u200b" is not'],
  ["9\n8\n", 'line 2: "8" is less than the 9 before it'],
  ["1700000000000\n", "is more than a day"],
  ["9".repeat(400), `line 1: "${"9".repeat(24)}..." is more than a day`],
  ["0\n0\n\n", "line 2: the last time is where the trace loops"],
  ["\n \n", "it has no times"],
])("refuses bad text %#", (text, message) => {
  expect(() => parseTrace(text)).toThrow(message);
});
