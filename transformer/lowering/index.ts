export { Emitter } from "./emitter.js";
export { planFile } from "./plan.js";
export { signatureOf } from "./signature.js";
