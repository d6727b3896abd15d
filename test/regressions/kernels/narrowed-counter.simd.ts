import { i32, type int } from "lanegen/intrinsics";

export function number(values: Int32Array, first: int): void {
  for (let i = values.length - 1; i >= first; i--) values[i] = i32(i);
}
