import { expect, test } from "vitest";
import { downmix, Resampler } from "./stereo.ts";

const wave = (rate: number, index: number) => Math.sin((2 * Math.PI * 1000 * index) / rate);

test.each([8000, 44_100, 96_000])("a tone at %i Hz keeps its pitch and phase across packets", (rate) => {
  const resampler = new Resampler(rate);
  const output = [0, 1, 2, 3].flatMap((packet) => [
    ...resampler.push(
      downmix([Float32Array.from({ length: 1001 }, (_, index) => wave(rate, 1001 * packet + index))]),
    ),
  ]);
  expect(Math.abs((output.length / 2 / 48_000) * rate - 4004)).toBeLessThan(20);
  const errors = output.map((sample, at) => Math.abs(sample - wave(48_000, at >> 1)));
  expect(Math.max(...errors.slice(400))).toBeLessThan(0.005);
});

test("5.1 keeps its centre on both sides and its surrounds on their own, and cannot clip", () => {
  const mix = (...levels: number[]) =>
    [...downmix(levels.map((level) => Float32Array.of(level)))].map((x) => x.toFixed(2));
  expect(mix(0, 0, 1, 0, 0, 0)).toEqual(["0.29", "0.29"]);
  expect(mix(0, 0, 0, 1, 0, 1)).toEqual(["0.00", "0.29"]);
  expect(mix(1, 1, 1, 1, 1, 1)).toEqual(["1.00", "1.00"]);
});
