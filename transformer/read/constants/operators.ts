import type { Primitive } from "../../model/annotations.js";
import { LIMITS } from "../../model/limits.js";

// Operands are typed as numbers only to satisfy the compiler: JavaScript's own operators decide every result.
type Binary = (left: number, right: number) => Primitive;

export const BINARY: Readonly<Record<string, Binary | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
};

export const UNARY: Readonly<Record<string, ((operand: number) => Primitive) | undefined>> = {
  "+": (a) => +a,
  "-": (a) => -a,
  "~": (a) => ~a,
  "!": (a) => !a,
};

const digitsOf = (value: bigint) => value.toString(16).length * Math.log10(16);

export const sizeOf = (value: Primitive): number =>
  typeof value === "string" ? value.length : typeof value === "bigint" ? digitsOf(value) : 1;

/** Whether a bigint operation would take long only to give a result that is too large. */
export function wouldOverflow(operator: string, left: Primitive, right: Primitive): boolean {
  if (typeof left !== "bigint" || typeof right !== "bigint") return false;
  if (operator === "**")
    return (left > 1n || left < -1n) && (digitsOf(left) - 1) * Number(right) > LIMITS.valueSize / 5;
  const shift = operator === "<<" ? right : operator === ">>" ? -right : 0n;
  return Number(shift) * Math.log10(2) > LIMITS.valueSize;
}
