import { f32, type int, type u32 } from "lanegen/intrinsics";

export function downmix(mono: Int16Array, stereo: Int16Array): void {
  for (let i = 0; i < mono.length; i++) mono[i] = (stereo[2 * i] + stereo[2 * i + 1]) >> 1;
}

export function followEnvelope(out: Float32Array, input: Float32Array, attack: f32, release: f32): void {
  let level: f32 = 0;
  for (let i = 0; i < input.length; i++) {
    const size = Math.abs(input[i]);
    level += (size > level ? attack : release) * (size - level);
    out[i] = level;
  }
}

export function feedbackEcho(out: Float32Array, input: Float32Array, delay: int, gain: f32): void {
  for (let i = 0; i < delay; i++) out[i] = input[i];
  for (let i = delay; i < input.length; i++) out[i] = input[i] + gain * out[i - delay];
}

export function readPcm24(out: Int32Array, bytes: Uint8Array): void {
  for (let i = 0; i < out.length; i++)
    out[i] = (bytes[3 * i] | (bytes[3 * i + 1] << 8) | (bytes[3 * i + 2] << 16)) - ((bytes[3 * i + 2] & 128) << 17);
}

export function toDecibels(out: Float32Array, power: Float32Array): void {
  for (let i = 0; i < power.length; i++) out[i] = 4.342944819032518 * Math.log(power[i]);
}

export function wavetable(out: Float32Array, table: Float32Array, step: u32): void {
  let phase: u32 = 0;
  for (let i = 0; i < out.length; i++) {
    const at = phase >>> 22;
    const fraction = f32(phase & 0x3fffff) / 4194304;
    out[i] = table[at] + fraction * (table[at + 1] - table[at]);
    phase += step;
  }
}
