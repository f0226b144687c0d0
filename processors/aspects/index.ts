export { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "./annotations.js";
export { aspectOf, weave, type JoinPoint } from "./weave.js";
